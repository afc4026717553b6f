"""The result of a state analysis, and the curves that it was read from."""

from dataclasses import dataclass

from pydantic import Field, field_serializer

from app.methods.result import Result
from app.methods.state_analysis.polynomial import exceeds, value_at
from app.methods.state_analysis.rules import RuleError
from app.model.figures import figure, figure_beside
from app.model.text import capitalised

COLLECTIVE = "collective"


@dataclass(frozen=True)
class Limit:
    """A weighted sum of severity frequencies and what it may reach: one severity, or the collective risk."""

    name: str
    weights: dict[str, float]
    tolerable: float
    is_collective: bool = False

    def level(self, frequencies: dict[str, float]) -> float:
        return sum(weight * frequencies[severity] for severity, weight in self.weights.items())

    def broken_by(self, frequencies: dict[str, float]) -> bool:
        return exceeds(self.level(frequencies), self.tolerable)

    @property
    def label(self) -> str:
        return capitalised(f"{self.name} risk") if self.is_collective else self.name


class StateResult(Result, arbitrary_types_allowed=True):
    frequencies: dict[str, float] | None = None
    """By the key of each end. As JSON, it has the model's own category only, like the others of its kind."""
    frequencies_by_category: dict[str, dict[str, float]] | None = None
    frequencies_at_target_by_category: dict[str, dict[str, float]] | None = None
    tolerable: bool | None = None
    limiting: list[str] = []
    frequencies_at_target: dict[str, float] | None = None
    pfds_at_target: dict[str, float] | None = None
    """The part of the target for each subsystem with a share."""
    channel_pfds_at_target: dict[str, float] = {}
    """For those of them that vote, the PFD of one channel that meets it."""
    p: float | None = None
    """What the shares are multiplied by. It is the target, unless the function has alternatives."""
    has_alternatives: bool = False
    other_budgets: dict[str, float] = {}
    """The subsystems that count at another SIF's budget, in all but the figures as entered."""
    function_pfd: float | None = None
    function_pfd_at_target: float | None = None
    floor: dict[str, float] | None = None
    """The frequencies with a perfect SIF."""
    blockers: list[str] = []
    """When unreachable, the subsystems that set the floor, the most telling first."""

    limits: list[Limit] = Field(default=[], exclude=True)
    severity_limits: list[Limit] = Field(default=[], exclude=True)
    curves: dict[str, list[float]] = Field(default={}, exclude=True)
    """Each severity's frequency as a polynomial in p."""
    band_edges: list[float] = Field(default=[], exclude=True)
    """The values of p at which the SIL changes, which depend on the demand mode."""
    rule_errors: dict[str, RuleError] = Field(default={}, exclude=True)
    classified: bool | None = Field(default=None, exclude=True)
    """Whether every state has a severity. None while the rules cannot be read."""

    @field_serializer("frequencies", "frequencies_at_target", "floor")
    def _own_category(self, frequencies: dict[str, float] | None) -> dict[str, float] | None:
        own = next(iter((self.frequencies_by_category or {}).values()), None)
        return {name: frequencies[name] for name in own} if frequencies and own else frequencies

    def frequencies_at(self, pfd: float) -> dict[str, float]:
        return {severity: max(value_at(curve, pfd), 0.0) for severity, curve in self.curves.items()}

    def curve_of(self, limit: Limit) -> list[float]:
        by_power = zip(*self.curves.values(), strict=True)
        return [limit.level(dict(zip(self.curves, coefficients, strict=True))) for coefficients in by_power]

    def levels_at(self, limit: Limit, pfds: list[float]) -> list[float]:
        curve = self.curve_of(limit)
        return [value_at(curve, pfd) for pfd in pfds]

    def broken_at(self, pfd: float) -> list[Limit]:
        frequencies = self.frequencies_at(pfd)
        return [limit for limit in self.limits if limit.broken_by(frequencies)]

    @property
    def shown_limits(self) -> list[Limit]:
        return self.severity_limits + [limit for limit in self.limits if limit not in self.severity_limits]

    def table(self) -> list[list[str]]:
        columns = {
            "As entered": self.frequencies,
            "At target": self.frequencies_at_target,
            "With a perfect SIF": self.floor,
        }
        known = {heading: frequencies for heading, frequencies in columns.items() if frequencies}
        rows = [
            [limit.label, figure(limit.tolerable)]
            + [
                figure_beside(limit.level(frequencies), limit.tolerable)
                + (" over" if limit.broken_by(frequencies) else "")
                for frequencies in known.values()
            ]
            for limit in self.shown_limits
        ]
        return [["Per year", "Limit", *known], *rows] if rows else []
