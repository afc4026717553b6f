"""The working of an expected degree of failure."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from app.methods.result import Step
from app.methods.working import carried, digits_needed, multiplied, paired, repeated, worked
from app.model.figures import figure
from app.model.mitigation import Function

_MOST_FACTORS = 12


def success(degrees: Sequence[Fraction]) -> Fraction:
    """s = Π(1 − q)."""
    return multiplied([1 - degree for degree in degrees])


class Mitigating(NamedTuple):
    """The consequence's range, and the functions that bring it down, each with its contribution."""

    low: Fraction
    high: Fraction
    functions: Sequence[tuple[Function, Fraction]]

    def steps(self, degrees: Mapping[str, Fraction]) -> Iterator[Step]:
        """A success is near 1, so it gets as many digits as the consequence needs of it."""
        digits = digits_needed(self._terms(degrees), _consequence)
        for function, _ in self.functions:
            label, own = f"Success of {function.tag}", [degrees[tag] for tag in function.needs]
            if 0 < len(own) <= _MOST_FACTORS:
                pattern = repeated("(1 − {})", "×", len(own))
                yield worked(label, pattern, own, success, show=lambda value: figure(value, digits))
            else:
                yield Step(label, f"Π(1 − q) over its {len(own)} subsystems", figure(success(own), digits))
        yield self.consequence("Expected consequence", degrees)

    def consequence(self, label: str, degrees: Mapping[str, Fraction]) -> Step:
        pattern = "{} − {} × (" + repeated("{} × {}", "+", len(self.functions)) + ")"
        return worked(label, pattern, self._terms(degrees), _consequence)

    def scaling(self, own: Function, degrees: Mapping[str, Fraction], scale: float, allowed: Fraction) -> list[Step]:
        """The scale is found by search, so the second step puts it back into the sum."""
        scaled = {tag: Fraction(f"{min(float(degrees[tag]) * scale, 1):.15g}") for tag in own.needs}
        until = "a degree reaches 1" if 1 in scaled.values() else f"the expected consequence reaches {carried(allowed)}"
        return [
            Step(f"Scale k of the degrees of {own.tag}", f"each q × k, until {until}", carried(scale)),
            self.consequence("Expected consequence at that scale", {**degrees, **scaled}),
        ]

    def _terms(self, degrees: Mapping[str, Fraction]) -> list[Fraction]:
        pairs = ((weight, success([degrees[tag] for tag in function.needs])) for function, weight in self.functions)
        return [self.high, self.high - self.low, *(value for pair in pairs for value in pair)]


def _consequence(terms: Sequence[Fraction]) -> Fraction:
    return terms[0] - terms[1] * paired(terms[2:])
