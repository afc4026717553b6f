"""The team's probabilities. The event's frequency, category and sizes are the hazard's."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Literal, NamedTuple

from pydantic import Field, field_validator

from app.model.assessment import Assessment
from app.model.criteria import category_name, severity_name
from app.model.mitigation import Mitigation, Size, size_name
from app.model.parts import Part, Path, Reference
from app.model.quantities import Share, Shares, total
from app.model.text import Tag


class Estimate(Part):
    """How one event ends, in one category. A blank is 0, which is safe because they must sum to 1."""

    severities: Shares = Field(default={}, title="probability")
    no_harm: Share = Field(default=Share(), title="probability of no harm")
    """That it ends in none of the category's severities."""

    def probability(self, severity: str) -> Share:
        return self.severities.get(severity, Share())

    @property
    def total(self) -> Fraction:
        return total([*self.severities.values(), self.no_harm])


class Column(NamedTuple):
    """The estimate for one size of event or, with no size, for all events."""

    size: Size | None
    estimate: Estimate
    path: Path

    @property
    def share(self) -> Fraction:
        return self.size.share.known if self.size else Fraction(1)

    @property
    def for_size(self) -> str:
        """To follow a noun."""
        return f" for {self.size.tag}" if self.size else ""


def _without_blanks(estimates: dict[str, Estimate]) -> dict[str, Estimate]:
    return {category: estimate for category, estimate in estimates.items() if estimate != Estimate()}


class SeverityProbabilities(Assessment):
    criterion: Literal["each-segment", "collective"] = "each-segment"
    estimates: dict[Tag, Estimate] = Field(default={}, title="estimate")
    """By category, so that trying another loses nothing. They are used while the hazard has no sizes."""
    sizes: dict[Tag, dict[Tag, Estimate]] = Field(default={}, title="estimate")
    """By size, and then by category."""

    @field_validator("estimates")
    @classmethod
    def _drop_blanks(cls, estimates: dict[str, Estimate]) -> dict[str, Estimate]:
        return _without_blanks(estimates)

    @field_validator("sizes")
    @classmethod
    def _drop_blank_sizes(cls, sizes: dict[str, dict[str, Estimate]]) -> dict[str, dict[str, Estimate]]:
        return {tag: kept for tag, estimates in sizes.items() if (kept := _without_blanks(estimates))}

    def columns(self, mitigation: Mitigation) -> list[Column]:
        category = mitigation.category
        return [
            Column(size, self.sizes.get(size.tag, {}).get(category, Estimate()), ("sizes", size.tag, category))
            for size in mitigation.sizes
        ] or [Column(None, self.estimates.get(category, Estimate()), ("estimates", category))]

    def references(self) -> Iterator[Reference]:
        # Inner keys come first, since their paths go through the outer ones that a rename changes.
        yield from super().references()
        yield from _references(("estimates",), self.estimates)
        for tag, estimates in self.sizes.items():
            yield from _references(("sizes", tag), estimates)
            yield Reference(("sizes", tag), size_name(self.hazard, tag), "key")


def _references(path: Path, estimates: dict[str, Estimate]) -> Iterator[Reference]:
    for category, estimate in estimates.items():
        for name in estimate.severities:
            yield Reference((*path, category, "severities", name), severity_name(category, name), "key")
        yield Reference((*path, category), category_name(category), "key")
