"""A scenario is one cause, one consequence, and the credits between them."""

from dataclasses import dataclass
from fractions import Fraction
from math import prod

from app.exchange.sheets.ledger import Place
from app.exchange.sheets.lopa.credits import Credit
from app.exchange.sheets.table import Line
from app.model.quantities import Quantity
from app.model.text import fold


@dataclass(eq=False)
class SheetCause:
    line: Line
    name: str
    frequency: Quantity
    count: Quantity
    per_operation: Quantity


@dataclass(eq=False)
class SheetConsequence:
    place: Place
    category: str
    severity: str
    limit: Quantity
    description: str

    @property
    def outcome(self) -> tuple[str, str, Fraction | None]:
        return fold(self.category), fold(self.severity), self.limit.exact


@dataclass
class Scenario:
    line: Line
    cause: SheetCause | None
    consequence: SheetConsequence
    credits: list[Credit]

    def frequency(self, *families: str, with_uncredited: bool = False) -> Fraction | None:
        """A year, after the credits of these families, or of all. None if a number is missing."""
        if not self.cause or not self.cause.frequency.filled:
            return None
        credits = [credit for credit in self.credits if not families or credit.slot.family in families]
        numbers = [
            credit.value
            for credit in credits
            if credit.verdict == "credited" or (with_uncredited and credit.value.filled)
        ]
        numbers += [number for number in (self.cause.count, self.cause.per_operation) if number.filled]
        is_complete = all(number.filled for number in numbers)
        return prod((number.known for number in numbers), start=self.cause.frequency.known) if is_complete else None


def largest_gap(scenarios: list[Scenario]) -> Fraction | None:
    """The risk reduction that these scenarios need. Those with one outcome are summed."""
    gaps: dict[object, Fraction] = {}
    for scenario in scenarios:
        frequency, consequence = scenario.frequency(), scenario.consequence
        if frequency is None or not consequence.limit.filled:
            return None
        gaps[consequence.outcome] = gaps.get(consequence.outcome, Fraction(0)) + frequency / consequence.limit.known
    return max(gaps.values(), default=None)
