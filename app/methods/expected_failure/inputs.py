"""What this method adds to the hazard's subsystems and F matrix."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from pydantic import Field, field_validator, model_validator

from app.model.assessment import Assessment
from app.model.mitigation import Mitigation, Subsystem, function_name, size_name, subsystem_name
from app.model.parts import Part, Reference, Row
from app.model.prevention import Factor, Factors
from app.model.quantities import Count, Pfd, Probability, Quantity, Seconds, Share, Shares, total
from app.model.text import Choice, Tag


class Point(Row):
    degree: Probability = Probability()
    probability: Probability = Probability()

    noun = "point"


class Degree(Part):
    """How a subsystem fails. The fields of other kinds are kept, so that trying one loses nothing."""

    kind: Literal["pfd", "number", "response-time", "modules", "distribution"]
    degree: Probability = Field(default=Probability(), title="expected degree")
    expected: Seconds = Field(default=Seconds(), title="expected response time")
    maximum: Seconds = Field(default=Seconds(), title="longest useful response time")
    count: Count = Field(default=Count(), title="number of modules")
    pfd: Pfd = Field(default=Pfd(), title="PFD of one module")
    points: list[Point] = Field(default=[], max_length=50)

    @model_validator(mode="before")
    @classmethod
    def _accept_quantity(cls, data: Any) -> Any:
        if isinstance(data, Degree) or (isinstance(data, dict) and not data.keys() <= Quantity.model_fields.keys()):
            return data
        return {"kind": "pfd"} if data in (None, "", {}) else {"kind": "number", "degree": data}

    def needed(self, subsystem: Subsystem) -> dict[str, Quantity]:
        """The same as `by_name`, by what a sentence calls them."""
        return {f"the {name}": number for name, number in self.by_name(subsystem).items()}

    def by_name(self, subsystem: Subsystem) -> dict[str, Quantity]:
        """The numbers that this kind uses."""
        points = self.points or [Point()]
        by_kind: dict[str, dict[str, Quantity]] = {
            "pfd": {"PFD of one channel" if subsystem.vote else "PFD": subsystem.pfd},
            "number": {"expected degree of failure": self.degree},
            "response-time": {"expected response time": self.expected, "longest useful time": self.maximum},
            "modules": {"number of modules": self.count, "PFD of one module": self.pfd},
            "distribution": {
                f"{field} of point {number}": getattr(point, field)
                for number, point in enumerate(points, 1)
                for field in ("degree", "probability")
            },
        }
        return {f"{name} of {subsystem.tag}": number for name, number in by_kind[self.kind].items()}

    def mean(self, subsystem: Subsystem) -> Fraction:
        """E[q], before coverage. For modules the count drops out: a binomial's mean share is the PFD of one."""
        match self.kind:
            case "pfd":
                return subsystem.whole_pfd or Fraction(0)
            case "number":
                return self.degree.known
            case "response-time":
                return self.expected.known / self.maximum.known
            case "modules":
                return self.pfd.known
        return sum((point.degree.known * point.probability.known for point in self.points), Fraction(0))


BINARY = Degree(kind="pfd")


class SizeConsequences(Part):
    """A blank one is the assessment's."""

    consequence_min: Quantity = Field(default=Quantity(), title="least consequence")
    consequence_max: Quantity = Field(default=Quantity(), title="greatest consequence")


class Span(NamedTuple):
    """The range of the consequence for one size of event. With a blank size, it is for all events."""

    size: str
    share: Fraction
    least: Quantity
    greatest: Quantity


class ExpectedFailure(Assessment):
    function: Choice = ""
    contributions: Shares = Field(default={}, title="contribution")
    degrees: dict[Tag, Degree] = Field(default={}, title="failure")
    consequence_min: Quantity = Field(default=Quantity(), title="least consequence")
    consequence_max: Quantity = Field(default=Quantity(), title="greatest consequence")
    tolerable_risk: Quantity = Quantity()
    modifiers: Factors = []
    sizes: dict[Tag, SizeConsequences] = Field(default={}, title="range")

    @field_validator("sizes")
    @classmethod
    def _drop_blanks(cls, sizes: dict[str, SizeConsequences]) -> dict[str, SizeConsequences]:
        return {tag: own for tag, own in sizes.items() if own != SizeConsequences()}

    @field_validator("modifiers")
    @classmethod
    def _none_shared(cls, modifiers: list[Factor]) -> list[Factor]:
        if any(modifier.shared for modifier in modifiers):
            raise ValueError("Only the modifiers of a hazard's causes and consequences can use a shared value.")
        return modifiers

    @field_validator("degrees")
    @classmethod
    def _drop_defaults(cls, degrees: dict[str, Degree]) -> dict[str, Degree]:
        return {tag: degree for tag, degree in degrees.items() if degree != BINARY}

    def degree(self, subsystem: str) -> Degree:
        return self.degrees.get(subsystem, BINARY)

    def votes(self, subsystem: Subsystem) -> bool:
        """Only a binary subsystem does."""
        return bool(subsystem.vote) and self.degree(subsystem.tag).kind == "pfd"

    def size(self, tag: str) -> SizeConsequences:
        return self.sizes.get(tag, SizeConsequences())

    def spans(self, mitigation: Mitigation) -> list[Span]:
        """One for all events, unless a size has a consequence of its own."""
        if not any(own.consequence_min.filled or own.consequence_max.filled for own in self.sizes.values()):
            return [Span("", Fraction(1), self.consequence_min, self.consequence_max)]
        whole = total(row.share for row in mitigation.sizes) or 1
        return [
            Span(
                row.tag,
                (row.share.exact or Fraction(0)) / whole,
                own.consequence_min if own.consequence_min.filled else self.consequence_min,
                own.consequence_max if own.consequence_max.filled else self.consequence_max,
            )
            for row in mitigation.sizes
            for own in [self.size(row.tag)]
        ]

    def consequences(self, mitigation: Mitigation) -> tuple[Fraction, Fraction]:
        """The least and the greatest, each weighted by the shares of the sizes."""
        spans = self.spans(mitigation)
        least = sum((span.share * span.least.known for span in spans), Fraction(0))
        return least, sum((span.share * span.greatest.known for span in spans), Fraction(0))

    def contribution(self, function: str) -> Share:
        return self.contributions.get(function, Share())

    @property
    def contribution_total(self) -> Fraction:
        return total(self.contributions.values())

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.function:
            yield Reference(("function",), function_name(self.hazard, self.function))
        for tag in self.contributions:
            yield Reference(("contributions", tag), function_name(self.hazard, tag), "key")
        for tag in self.degrees:
            yield Reference(("degrees", tag), subsystem_name(self.hazard, tag), "key")
        for tag in self.sizes:
            yield Reference(("sizes", tag), size_name(self.hazard, tag), "key")
