"""A mitigation model with its numbers in: severity frequencies for any PFDs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.methods.state_analysis.diagram import Diagram
from app.methods.state_analysis.logic import Logic
from app.model.criteria import Category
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

    @cached_property
    def frequency(self) -> float:
        return float(self.mitigation.frequency.known)

    @cached_property
    def pfds(self) -> dict[str, float]:
        """NaN stands for a blank, so that using one by mistake could never give a number."""
        exact = {row.tag: row.pfd.exact for row in self.mitigation.subsystems}
        return {tag: math.nan if pfd is None else float(pfd) for tag, pfd in exact.items()}

    def frequencies(self, *trials: Overrides) -> list[dict[str, float]]:
        """w_h = w_HE × Σ P(state) over the states that end in severity h, for each trial (equation 19)."""
        pfds = np.array([[trial.get(tag, pfd) for trial in trials] for tag, pfd in self.pfds.items()])
        pfds = pfds.reshape(len(self.pfds), len(trials))
        names = [severity.name for severity in self.category.severities]
        roots = [self.diagram.root(name) for name in names]
        # A few trials at a time, as each holds a value for every node.
        batches = [self.diagram.probabilities(pfds[:, at : at + 16])[roots] for at in range(0, len(trials), 16)]
        return [dict(zip(names, trial, strict=True)) for trial in (np.hstack(batches).T * self.frequency).tolist()]

    def curves(self, shares: Mapping[str, float]) -> dict[str, list[float]]:
        by_index = {index: shares[tag] for index, tag in enumerate(self.pfds) if tag in shares}
        values = self.diagram.polynomials(list(self.pfds.values()), by_index)
        return {
            severity.name: (values[self.diagram.root(severity.name)] * self.frequency).tolist()
            for severity in self.category.severities
        }

    def function_pfd(self, function: Function, overrides: Overrides) -> float:
        """1 − Π(1 − PFD) over what the function needs."""
        pfds = [overrides.get(tag, self.pfds[tag]) for tag in function.needs]
        return 1.0 if 1 in pfds else abs(math.expm1(sum(math.log1p(-pfd) for pfd in pfds)))
