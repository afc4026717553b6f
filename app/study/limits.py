"""What the solver must keep: limits on sums of views, and caps on single SIFs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from app.methods.lopa.paths import Outcome
from app.methods.result import as_float
from app.model.criteria import Category, Criteria
from app.study.targets import SetBy
from app.study.trial import Structure, Trial
from app.study.views import Claim, Model, ModelView, PathView, View


class Limit(NamedTuple):
    """A weighted sum of frequencies, and what it may reach."""

    label: str
    weights: tuple[tuple[Outcome, float], ...]
    tolerable: float

    @classmethod
    def of(cls, criteria: Criteria, outcome: Outcome) -> "Limit":
        return cls(": ".join(outcome), ((outcome, 1.0),), as_float(criteria.limit(*outcome).known))

    @classmethod
    def collective(cls, category: Category) -> "Limit":
        weights = tuple(((category.name, row.name), float(row.weight.known)) for row in category.severities)
        return cls(f"{category.name}: collective risk", weights, as_float(category.collective_limit))

    def level(self, view: View, trial: Trial) -> float:
        return sum(weight * view.frequency(outcome, trial) for outcome, weight in self.weights)

    def chance(self, model: Model, chances: Mapping[str, float]) -> float:
        """Its level at one event a year."""
        return sum(weight * chances[model.keys[outcome]] for outcome, weight in self.weights)


class Cap(NamedTuple):
    value: float
    set_by: SetBy


@dataclass(eq=False)
class Constraint:
    limit: Limit
    parts: list[list[View]]
    """For each hazard, its views. They are views of one risk, so the largest counts."""
    structure: Structure
    owner: str = ""
    claim: SetBy | None = None
    """Given where the limit is a claim on a whole function."""

    def level(self, trial: Trial) -> float:
        if len(self.parts) > 1 and any(row.is_entered for row in self.structure.by_sif.get(self.owner, ())):
            # Each hazard is tolerable as entered, so only scaling down can bring their sum within the limit.
            trial = Trial(self.structure, trial.values, self.owner)
        return sum(max(self.limit.level(view, trial) for view in views) for views in self.parts)

    def ratio(self, values: Mapping[str, float]) -> float:
        return self.level(Trial(self.structure, values)) / self.limit.tolerable

    @property
    def views(self) -> list[View]:
        return [view for views in self.parts for view in views]

    @cached_property
    def named(self) -> set[str]:
        """The SIFs that stand in it as unknowns."""
        return {sif for view in self.views for outcome, _ in self.limit.weights for sif in view.unknowns(outcome)}

    @cached_property
    def sifs(self) -> list[str]:
        """All whose values it reads."""
        models = [view.hazard for view in self.views if isinstance(view, ModelView)]
        allocated = {row.sif for hazard in models for row in self.structure.by_hazard.get(hazard, ())}
        return sorted(allocated.union(*map(self.structure.behind, self.named)))

    @property
    def claims(self) -> Iterable[Claim]:
        return dict.fromkeys(
            claim for view in self.views for outcome, _ in self.limit.weights for claim in view.claims(outcome)
        )

    @cached_property
    def only_rises(self) -> bool:
        """A milder severity of a mitigation model can fall as a PFD rises."""
        return not any(isinstance(view, ModelView) for view in self.views)

    @cached_property
    def is_plain(self) -> bool:
        """A sum of products of PFDs, which rises with every SIF in it."""
        has_budgets = any(sif in self.structure.by_sif or sif in self.structure.hourly for sif in self.sifs)
        return not has_budgets and all(len(views) == 1 and isinstance(views[0], PathView) for views in self.parts)
