"""A mitigation model with its numbers in: severity frequencies for any PFDs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np

from app.methods.insight.model import Floats
from app.methods.state_analysis.diagram import Diagram, build_diagram
from app.methods.state_analysis.gaps import number_gaps
from app.methods.state_analysis.logic import Logic, read_logic
from app.model.criteria import Category, Criteria
from app.model.mitigation import Function, Mitigation

Overrides = Mapping[str, float]
"""PFDs to use in place of those entered, by subsystem tag."""


@dataclass(frozen=True)
class Sums:
    """The frequency, and the PFD of every needed subsystem, must be filled in."""

    mitigation: Mitigation
    category: Category
    logic: Logic
    diagram: Diagram
    held: Overrides = field(default_factory=dict)
    """Budgets that stand in for the PFDs entered."""

    @classmethod
    def of(cls, mitigation: Mitigation, criteria: Criteria) -> "Sums | None":
        """None while an input is missing."""
        category = criteria.category(mitigation.category)
        logic, _ = read_logic(mitigation, category)
        if not (logic and category) or any(number_gaps(mitigation)) or not (diagram := build_diagram(logic)):
            return None
        return cls(mitigation, category, logic, diagram)

    @cached_property
    def frequency(self) -> float:
        return float(self.mitigation.frequency.known)

    @cached_property
    def pfds(self) -> dict[str, float]:
        """NaN stands for a blank, so that using one by mistake could never give a number."""
        exact = {row.tag: row.pfd.exact for row in self.mitigation.subsystems}
        return {tag: math.nan if pfd is None else float(pfd) for tag, pfd in exact.items()} | dict(self.held)

    @cached_property
    def names(self) -> list[str]:
        return [severity.name for severity in self.category.severities]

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

    def function_pfd(self, function: Function, overrides: Overrides) -> float:
        """1 − Π(1 − PFD) over what the function needs."""
        pfds = [overrides.get(tag, self.pfds[tag]) for tag in function.needs]
        return 1.0 if 1 in pfds else abs(math.expm1(sum(math.log1p(-pfd) for pfd in pfds)))


@lru_cache(maxsize=16)
def _chance_curves(
    diagram: Diagram, roots: tuple[int, ...], pfds: tuple[float, ...], shares: tuple[tuple[int, float], ...]
) -> Floats:
    """Kept, since the study and the assessment's own result ask for the same ones."""
    by_index = {index: np.array([share]) for index, share in shares}
    return diagram.polynomials(np.array(pfds)[:, None], by_index)[list(roots), :, 0]
