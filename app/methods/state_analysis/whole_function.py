"""The failure of one function as a whole, and the figure that a SIF's budgets for it come to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.methods.insight.model import Floats
from app.methods.state_analysis.conditions import Clause, Not, Works
from app.methods.state_analysis.diagram import Diagram, build_diagram
from app.methods.state_analysis.logic import Logic, read_nodes
from app.methods.state_analysis.polynomial import largest_within
from app.methods.state_analysis.variables import variables
from app.model.mitigation import Mitigation

FAILS = "fails"


@dataclass(frozen=True, eq=False)
class WholeFunction:
    logic: Logic
    entered: dict[str, float]
    """The chance of every variable of the model, by its label."""
    subsystems: list[str]
    """Those that it needs, at any depth."""
    has_alternatives: bool
    """At any depth. The sum of its budgets is then not its PFD."""

    @classmethod
    def of(cls, mitigation: Mitigation, tag: str) -> "WholeFunction":
        place = [function.tag for function in mitigation.functions].index(tag)
        return cls(
            Logic(read_nodes(mitigation), (Clause(FAILS, Not(Works(place))),)),
            {variable.label: variable.chance for variable in variables(mitigation)},
            [row.tag for row in mitigation.subsystems_under(tag)],
            any(function.has_alternatives for function in mitigation.functions_under([tag])),
        )

    @cached_property
    def labels(self) -> list[str]:
        """Of the variables that it depends on."""
        places = {index for node in self.logic.used for index in self.logic.nodes[node].needs}
        return [label for index, label in enumerate(self.entered) if index in places]

    @cached_property
    def is_too_tangled(self) -> bool:
        return self.has_alternatives and build_diagram(self.logic) is None

    @cached_property
    def diagram(self) -> Diagram:
        diagram = build_diagram(self.logic)
        assert diagram
        return diagram

    def pfds(self, columns: Floats) -> Floats:
        """For each column, which has a chance for every variable."""
        diagram = self.diagram
        roots = [diagram.root(FAILS)]
        return np.asarray(
            diagram.at_roots(lambda some: diagram.probabilities(columns[:, some]), roots, columns.shape[1])[0]
        )

    def pfd(self, budgets: Mapping[str, float]) -> float:
        """With these budgets, and all else as entered."""
        if self.has_alternatives:
            column = [budgets.get(label, chance) for label, chance in self.entered.items()]
            return float(self.pfds(np.array(column)[:, None])[0])
        pfds = [budgets.get(label, self.entered[label]) for label in self.labels]
        return 1.0 if 1 in pfds else abs(math.expm1(sum(math.log1p(-pfd) for pfd in pfds)))

    def target(self, budgets: Mapping[str, float]) -> float:
        """Their sum. With alternatives, the chance that the function fails at these budgets with all else perfect."""
        if not self.has_alternatives:
            return min(sum(budgets.values()), 1.0)
        return self.pfd(dict.fromkeys(self.entered, 0.0) | dict(budgets))

    def target_curve(self, parts: Mapping[str, float]) -> list[float]:
        """With alternatives, `target` in rising powers of p, where each budget is its part × p."""
        by_index = {index: np.array([parts[label]]) for index, label in enumerate(self.entered) if label in parts}
        curves = self.diagram.polynomials(np.zeros((len(self.entered), 1)), by_index)
        return [float(term) for term in curves[self.diagram.root(FAILS), :, 0]]

    def p_for(self, shares: Mapping[str, float], target: float) -> float:
        """The largest p at which budgets of share × p come to no more than this target."""
        if not self.has_alternatives:
            return target
        return largest_within(self.target_curve(shares), target, 1.0)
