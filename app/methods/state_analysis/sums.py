"""A mitigation model with its numbers in: severity frequencies for any PFDs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from app.methods.insight.model import Floats
from app.methods.state_analysis.diagram import Diagram, build_diagram
from app.methods.state_analysis.ends import End, categories_of, ends_of
from app.methods.state_analysis.gaps import branches_in_rules, number_gaps
from app.methods.state_analysis.logic import Logic, read_logic
from app.methods.state_analysis.variables import Variable, variables
from app.model.criteria import Category, Criteria
from app.model.mitigation import Mitigation

Overrides = Mapping[str, float]
"""PFDs to use in place of those entered, by subsystem tag."""


@dataclass(frozen=True)
class Sums:
    """The frequency, and the PFD of every needed subsystem, must be filled in."""

    mitigation: Mitigation
    categories: list[Category]
    """The model's own first."""
    logic: Logic
    diagram: Diagram
    held: Overrides = field(default_factory=dict)
    """Budgets that stand in for the PFDs entered."""

    @classmethod
    def of(cls, mitigation: Mitigation, criteria: Criteria, size: str = "") -> "Sums | None":
        """None while an input is missing. Given the tag of a size, every event is of that size."""
        categories = categories_of(mitigation, criteria)
        logic, _ = read_logic(mitigation, criteria, size)
        if not (logic and categories) or any(number_gaps(mitigation)) or not (diagram := build_diagram(logic)):
            return None
        return cls(mitigation, categories, logic, diagram)

    @cached_property
    def frequency(self) -> float:
        return float(self.mitigation.frequency.known)

    @cached_property
    def variables(self) -> list[Variable]:
        return variables(self.mitigation)

    @cached_property
    def pfds(self) -> dict[str, float]:
        """Every variable's chance, by its label."""
        return {variable.label: variable.chance for variable in self.variables} | dict(self.held)

    @cached_property
    def bearing(self) -> list[str]:
        """The labels of the variables that can be said to drive a result. A size's is only a link in a chain."""
        needed, named = self.mitigation.needed, {row.id for row in branches_in_rules(self.mitigation)}
        return [
            variable.label
            for variable in self.variables
            if variable.kind == "effectiveness"
            or (variable.row.tag in needed if variable.is_failure else variable.row.id in named)
        ]

    @cached_property
    def ends(self) -> list[End]:
        return ends_of(self.mitigation, self.categories)

    @cached_property
    def names(self) -> list[str]:
        return [end.key for end in self.ends]

    def by_category(self, frequencies: Mapping[str, float]) -> dict[str, dict[str, float]]:
        found: dict[str, dict[str, float]] = {category.name: {} for category in self.categories}
        for end in self.ends:
            found[end.category.name][end.severity.name] = frequencies[end.key]
        return found

    @cached_property
    def roots(self) -> list[int]:
        return [self.diagram.root(name) for name in self.names]

    def columns(self, *trials: Overrides) -> Floats:
        pfds = np.array([list((self.pfds | dict(trial)).values()) for trial in trials])
        return pfds.reshape(len(trials), len(self.pfds)).T.copy()

    def chances(self, pfds: Floats) -> Floats:
        """Of each severity at one event, for each column of PFDs."""
        return self.diagram.at_roots(lambda some: self.diagram.probabilities(pfds[:, some]), self.roots, pfds.shape[1])

    def polynomials(self, pfds: Floats, shares: Mapping[str, Floats]) -> Floats:
        """The same in rising powers of the SIF's PFD. The axes are the severity, the power and the column."""
        by_index = {index: shares[tag] for index, tag in enumerate(self.pfds) if tag in shares}

        def sums(some: slice) -> Floats:
            return self.diagram.polynomials(pfds[:, some], {index: share[some] for index, share in by_index.items()})

        return self.diagram.at_roots(sums, self.roots, pfds.shape[1], len(shares) + 1)

    def frequencies(self, *trials: Overrides) -> list[dict[str, float]]:
        """w_h = w_HE × Σ P(state) over the states that end in severity h, for each trial (equation 19)."""
        found = self.chances(self.columns(*trials)).T * self.frequency
        return [dict(zip(self.names, trial, strict=True)) for trial in found.tolist()]

    def curves(self, shares: Mapping[str, float]) -> dict[str, list[float]]:
        chances = self.chance_curves(shares)
        return {name: [term * self.frequency for term in curve] for name, curve in chances.items()}

    def chance_curves(self, shares: Mapping[str, float]) -> dict[str, list[float]]:
        places = tuple((index, shares[tag]) for index, tag in enumerate(self.pfds) if tag in shares)
        found = _chance_curves(self.diagram, tuple(self.roots), tuple(self.pfds.values()), places)
        return dict(zip(self.names, found.tolist(), strict=True))


@lru_cache(maxsize=16)
def _chance_curves(
    diagram: Diagram, roots: tuple[int, ...], pfds: tuple[float, ...], shares: tuple[tuple[int, float], ...]
) -> Floats:
    """Kept, since the study and the assessment's own result ask for the same ones."""
    by_index = {index: np.array([share]) for index, share in shares}
    return diagram.polynomials(np.array(pfds)[:, None], by_index)[list(roots), :, 0]
