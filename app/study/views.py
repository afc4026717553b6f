"""One assessment's view of a hazard's risk, as a function of the SIFs' values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import NamedTuple, Protocol

from app.methods.lopa.paths import Outcome
from app.methods.state_analysis.polynomial import value_at
from app.methods.state_analysis.sums import Sums
from app.study.trial import OUTRIGHT, Allocation, Structure, Trial


class Claim(NamedTuple):
    sif: str
    layer: str
    pfd: float


class Term(NamedTuple):
    """A path, with all that is known multiplied in."""

    cause: str
    consequence: str
    demand: float
    chance: float
    sifs: tuple[str, ...]
    """The SIFs in low demand whose PFDs are unknown."""
    leader: str
    """The one that is not in low demand, if there is one."""
    claims: tuple[Claim, ...]

    def passed(self, trial: Trial) -> float:
        return prod(map(trial.failure, self.sifs), start=self.chance)


class View(Protocol):
    hazard: str
    assessment: str
    """Blank for a hazard that has none."""
    owner: str

    def frequency(self, outcome: Outcome, trial: Trial) -> float: ...

    def unknowns(self, outcome: Outcome) -> set[str]:
        """The SIFs that stand in the sum themselves."""

    def claims(self, outcome: Outcome) -> Iterable[Claim]: ...


@dataclass(eq=False)
class PathView:
    hazard: str
    assessment: str
    owner: str
    terms: Mapping[Outcome, list[Term]]
    is_continuous: bool = False
    cause_name: str = ""
    """Of its one path, where the limit applies to each cause."""

    def frequency(self, outcome: Outcome, trial: Trial) -> float:
        terms = self.terms.get(outcome, ())
        frequency = sum(term.demand * term.passed(trial) for term in terms if not term.leader)
        if trial.structure.hourly:
            frequency += sum(self.past(leader, outcome, trial) for leader in {term.leader for term in terms} - {""})
        return frequency

    def past(self, leader: str, outcome: Outcome, trial: Trial) -> float:
        """x × min(largest k, Σ k × min(1, d·τ)), and never more than with no SIF. In continuous mode, x × largest k."""
        years, revealed, unaided = trial.structure.exposure[leader], 0.0, 0.0
        by_cause: dict[str, float] = {}
        for term in (term for term in self.terms[outcome] if term.leader == leader):
            chance = term.passed(trial)
            by_cause[term.cause] = by_cause.get(term.cause, 0.0) + chance
            revealed += chance * min(1.0, term.demand * years)
            unaided += chance * term.demand
        if not (largest := max(by_cause.values())):
            return 0.0
        if self.is_continuous and leader == self.owner:
            return trial.rate(leader) * largest
        return min(trial.rate(leader) * min(largest, revealed), unaided) if revealed else 0.0

    def unknowns(self, outcome: Outcome) -> set[str]:
        return {sif for term in self.terms.get(outcome, ()) for sif in (*term.sifs, term.leader)} - {""}

    def claims(self, outcome: Outcome) -> Iterable[Claim]:
        return (claim for term in self.terms.get(outcome, ()) for claim in term.claims)


@dataclass(eq=False)
class Model:
    """A mitigation model's chance of each severity. The views of one hazard share it."""

    hazard: str
    sums: Sums
    structure: Structure
    _known: dict[tuple[float, ...], dict[str, float]] = field(default_factory=dict)

    @cached_property
    def allocations(self) -> list[Allocation]:
        return [row for row in self.structure.by_hazard.get(self.hazard, ()) if not row.is_entered]

    @cached_property
    def keys(self) -> dict[Outcome, str]:
        """What its sums call each outcome."""
        return {(end.category.name, end.severity.name): end.key for end in self.sums.ends}

    @cached_property
    def curves(self) -> dict[str, list[float]] | None:
        """Each chance as a polynomial in p, where one SIF's shares are all that varies."""
        rows = self.structure.by_hazard.get(self.hazard, [])
        if not self.allocations or any((row.sif, row.shares) != (rows[0].sif, rows[0].shares) for row in rows):
            return None
        return self.sums.chance_curves(rows[0].shares)

    def chances(self, trial: Trial) -> dict[str, float]:
        pfds = trial.in_model(self.hazard)
        if (key := tuple(pfds.values())) not in self._known:
            if self.curves and trial.values[self.allocations[0].sif] != OUTRIGHT:
                p = sum(key) / sum(self.allocations[0].shares.values())
                self._known[key] = {name: value_at(curve, p) for name, curve in self.curves.items()}
            else:
                self._known[key] = self.chances_with(pfds)
        return self._known[key]

    def chances_with(self, pfds: Mapping[str, float]) -> dict[str, float]:
        return dict(zip(self.sums.names, self.sums.chances(self.sums.columns(pfds))[:, 0].tolist(), strict=True))


@dataclass(eq=False)
class ModelView:
    hazard: str
    assessment: str
    owner: str
    model: Model
    events: list[Term]
    """The ways to the hazardous event."""

    def frequency(self, outcome: Outcome, trial: Trial) -> float:
        if not (key := self.model.keys.get(outcome)):
            return 0.0
        return sum(term.demand * term.passed(trial) for term in self.events) * self.model.chances(trial)[key]

    def unknowns(self, outcome: Outcome) -> set[str]:
        return self.sifs if outcome in self.model.keys else set()

    @property
    def sifs(self) -> set[str]:
        return {*self.upstream, *(allocation.sif for allocation in self.model.allocations)}

    @property
    def upstream(self) -> set[str]:
        return {sif for term in self.events for sif in term.sifs}

    def claims(self, outcome: Outcome) -> Iterable[Claim]:
        return (claim for term in self.events for claim in term.claims if outcome in self.model.keys)


@dataclass(eq=False)
class FunctionView:
    """What a claim on a SIF with budgets applies to: the failure of its whole function."""

    owner: str
    hazard: str = ""
    assessment: str = ""

    def frequency(self, outcome: Outcome, trial: Trial) -> float:
        if self.owner in trial.structure.hourly:
            return max(trial.rate(self.owner) * trial.structure.exposure[self.owner], trial.failure(self.owner))
        return trial.failure(self.owner)

    def unknowns(self, outcome: Outcome) -> set[str]:
        return {self.owner}

    def claims(self, outcome: Outcome) -> Iterable[Claim]:
        return ()
