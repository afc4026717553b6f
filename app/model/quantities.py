"""Quantities keep what was typed and its source, and give the exact value."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from app.model import typed_numbers
from app.model.figures import figure
from app.model.parts import Part
from app.model.text import Choice, Line, Tag

_Scalar = str | int | float | None


def _typed(value: object) -> _Scalar:
    if isinstance(value, bool) or not isinstance(value, _Scalar):
        raise ValueError("This must be a number, or a number as text.")
    if len(str(value)) > 100:
        raise ValueError("This is too long to be a number.")
    return value.strip() or None if isinstance(value, str) else value


Typed = Annotated[_Scalar, PlainValidator(_typed, json_schema_input_type=_Scalar)]


def as_typed(value: object) -> str:
    """The text that a field shows for a stored value."""
    if isinstance(value, list):
        return ", ".join(map(as_typed, value))
    if isinstance(value, float):
        return re.sub(r"e([+-])0*", r"e\1", repr(value)).removesuffix(".0")
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


class Quantity(Part):
    """A number of zero or more. Blank means not known yet, and is never read as 0 or 1."""

    value: Typed = None
    source: Line = ""
    rationale: Line = ""
    document: Choice = ""
    """The number of the document that its source cites."""
    error_factor: Typed = None
    """The 95th percentile over the median, which is the value."""
    low: Typed = Field(default=None, title="low end")
    high: Typed = Field(default=None, title="high end")
    """The 5th and 95th percentiles. A range changes no target; only Monte Carlo reads it."""

    examples: ClassVar[str] = "2.5, 1e-3 or 1/4"
    unit: ClassVar[str] = ""
    allows_zero: ClassVar[bool] = True

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_value(cls, data: Any) -> Any:
        return data if isinstance(data, dict | Quantity) else {"value": data}

    @model_validator(mode="after")
    def _must_be_readable(self) -> Self:
        _ = self.exact
        if self.has_range:
            factor, low, high = self.range
            if factor and (low or high):
                raise ValueError("Give an error factor, or low and high, but not both.")
            if factor and factor < 1:
                raise ValueError("An error factor is 1 or more: 3 means from a third to three times the value.")
            if 0 in (low, high):
                raise ValueError("A range is on a scale of ratios, so its ends must be more than zero.")
            if low and high and low > high:
                raise ValueError("The low end is above the high end.")
        return self

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_number(text)

    @property
    def text(self) -> str:
        return as_typed(self.value)

    @property
    def exact(self) -> Fraction | None:
        return None if self.value is None else _exact(type(self), self.value)

    @property
    def filled(self) -> bool:
        return self.value is not None

    @property
    def lacks_source(self) -> bool:
        return self.filled and not (self.source or self.document)

    @property
    def has_range(self) -> bool:
        return not (self.error_factor is self.low is self.high is None)

    @property
    def range(self) -> tuple[Fraction | None, Fraction | None, Fraction | None]:
        """The error factor, the low end and the high end."""
        kinds = ((Positive, self.error_factor), (type(self), self.low), (type(self), self.high))
        factor, low, high = (None if typed is None else _exact(kind, typed) for kind, typed in kinds)
        return factor, low, high

    @property
    def range_text(self) -> str:
        if self.error_factor is not None:
            return f"error factor {as_typed(self.error_factor)}"
        return f"{as_typed(self.low) or '?'} to {as_typed(self.high) or '?'}" if self.has_range else ""

    @property
    def known(self) -> Fraction:
        """The value, for use once blanks have been ruled out."""
        if (exact := self.exact) is None:
            raise LookupError("A blank was used as a number.")
        return exact

    @property
    def reading(self) -> str:
        """How the text was read, where that is not obvious from the text itself."""
        if self.exact is None or re.fullmatch(r"[0-9]*\.?[0-9]+|[1-9](\.[0-9]+)?[eE][+-]?[0-9]+", self.text):
            return ""
        return figure(self.exact) + self.unit


@lru_cache(maxsize=16_384, typed=True)
def _exact(kind: type[Quantity], typed: _Scalar) -> Fraction:
    text = as_typed(typed)
    try:
        value = kind.read(text)
    except typed_numbers.UnreadableError:
        shown = text.encode(errors="replace").decode()
        raise ValueError(f"“{shown}” cannot be read as a number. Try a form like {kind.examples}.") from None
    if value == 0 and not kind.allows_zero:
        raise ValueError("This must be more than zero.")
    if value > 1 and issubclass(kind, Probability):
        raise ValueError(f"{text} is above 1, and {kind.noun} lies between 0 and 1.{kind.hint(text, value)}")
    return value


class Positive(Quantity):
    allows_zero = False


class Probability(Quantity):
    examples = "0.1, 1e-3, 10% or 1 in 100"
    noun: ClassVar[str] = "a probability"

    @classmethod
    def hint(cls, text: str, value: Fraction) -> str:
        return f" For a percentage, type {text}%." if text.isdecimal() and value <= 100 else ""


class Percentage(Probability):
    """A probability that is usually typed in per cent, which then needs no explaining."""

    examples = "0.05 or 5%"

    @property
    def reading(self) -> str:
        return "" if self.text.endswith("%") else super().reading


class Share(Percentage):
    examples = "0.25, 25% or 1/4"
    noun = "a share"


Shares = Annotated[
    dict[Tag, Share], AfterValidator(lambda shares: {tag: share for tag, share in shares.items() if share != Share()})
]


def total(quantities: Iterable[Quantity]) -> Fraction:
    """Of those that are filled in."""
    return sum((quantity.known for quantity in quantities if quantity.filled), Fraction(0))


class Portion(Share):
    allows_zero = False


class Count(Positive):
    examples = "10"

    @classmethod
    def read(cls, text: str) -> Fraction:
        count = typed_numbers.read_number(text)
        if count.denominator != 1 or count > 1000:
            raise ValueError("This must be a whole number, up to 1000.")
        return count


class ItemCount(Positive):
    examples = "4"

    @classmethod
    def read(cls, text: str) -> Fraction:
        count = typed_numbers.read_number(text)
        if count.denominator != 1:
            raise ValueError("This must be a whole number of items.")
        return count


class Pfd(Probability):
    examples = "0.001, 1e-3, 0.1%, 1 in 1000 or RRF 1000"
    noun = "a PFD"

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_pfd(text)

    @classmethod
    def hint(cls, text: str, value: Fraction) -> str:
        return f" For a risk reduction factor, type RRF {text}." if text.isdecimal() else ""


class Frequency(Quantity):
    """Events a year."""

    examples = "0.1, once in 10 years, 2/month or 1e-5/h"
    unit = "/yr"

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_rate(text)


class DerivedFrequency(Frequency):
    """Worked out from other inputs, and never stored."""

    worked_out: Fraction | None = None

    @property
    def exact(self) -> Fraction | None:
        return self.worked_out

    @property
    def reading(self) -> str:
        return ""


class DerivedPfd(Pfd):
    """What the study gives a SIF or a subsystem in place of a typed value. It is never stored."""

    worked_out: Fraction | None = None

    @classmethod
    def of(cls, exact: Fraction, source: str) -> "DerivedPfd":
        return cls.model_construct(value=figure(exact, 6), source=source, worked_out=exact)

    @property
    def exact(self) -> Fraction | None:
        return self.worked_out

    @property
    def reading(self) -> str:
        return ""


class TolerableFrequency(Frequency):
    allows_zero = False


class Hours(Positive):
    examples = "8760, 6 months or 1 year"
    unit = " h"

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_time(text, "h")


class Seconds(Quantity):
    examples = "30, 500 ms or 2 min"
    unit = " s"

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_time(text, "s")


class HourlyRate(Quantity):
    examples = "1e-9, 2/h or once in 10 years"
    unit = "/h"

    @classmethod
    def read(cls, text: str) -> Fraction:
        return typed_numbers.read_rate(text, per_hours=1)
