"""The proof's own arithmetic for a mitigation model. Only the decision diagram, which is logic, is the solver's too."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from app.methods.state_analysis.conditions import Clause, Not, Works
from app.methods.state_analysis.diagram import TRUE, build_diagram
from app.methods.state_analysis.ends import categories_of, ends_of
from app.methods.state_analysis.logic import Logic, read_logic, read_nodes
from app.methods.state_analysis.variables import variables
from app.model.criteria import Criteria
from app.model.mitigation import Branch, Function, Mitigation, Subsystem


class ForwardModel:
    def __init__(self, mitigation: Mitigation, criteria: Criteria) -> None:
        self.mitigation, self.criteria = mitigation, criteria

    @cached_property
    def entered(self) -> dict[str, float]:
        """Each subsystem's PFD, with its vote."""
        return {row.tag: _voted(row) for row in self.mitigation.subsystems}

    def severities(self, pfds: Mapping[str, float]) -> dict[tuple[str, str], float]:
        """The chance of each category's severities, with every subsystem at these PFDs."""
        logic, _ = read_logic(self.mitigation, self.criteria)
        assert logic
        ends = ends_of(self.mitigation, categories_of(self.mitigation, self.criteria))
        chances = _pushed_down(logic, [end.key for end in ends], self._variables(pfds))
        return {(end.category.name, end.severity.name): chance for end, chance in zip(ends, chances, strict=True)}

    def function_fails(self, tag: str, pfds: Mapping[str, float]) -> float:
        return self._fails(tag, self._variables(pfds))

    def budgets_for(self, tag: str, parts: Mapping[str, float], target: float) -> dict[str, float]:
        """Those that a function's target stands for, where none were adopted with it."""
        if not any(function.has_alternatives for function in self.mitigation.functions_under([tag])):
            return {name: part * target for name, part in parts.items()}
        perfect, good, bad = (
            [0.0] * (len(variables(self.mitigation)) - len(self.entered)),
            1e-30,
            1 / max(parts.values()),
        )
        for _ in range(64):
            middle = math.sqrt(good * bad)
            is_met = self._fails(tag, [parts.get(name, 0) * middle for name in self.entered] + perfect) <= target
            good, bad = (middle, bad) if is_met else (good, middle)
        return {name: part * good for name, part in parts.items()}

    def _fails(self, tag: str, chances: list[float]) -> float:
        place = [function.tag for function in self.mitigation.functions].index(tag)
        return _pushed_down(
            Logic(read_nodes(self.mitigation), (Clause("fails", Not(Works(place))),)), ["fails"], chances
        )[0]

    def _variables(self, pfds: Mapping[str, float]) -> list[float]:
        found, shares = [], [float(row.share.exact or 0) for row in self.mitigation.sizes]
        for variable in variables(self.mitigation):
            row = variable.row
            if isinstance(row, Subsystem):
                found.append(float(1 - row.coverage.known) if variable.kind == "coverage" else pfds[row.tag])
            elif isinstance(row, Function):
                found.append(float(1 - row.effectiveness.known))
            elif isinstance(row, Branch):
                found.append(float(row.probability.exact or 0))
            else:
                found.append(shares[0] / math.fsum(shares) if shares[0] else 0.0)
                shares.pop(0)
        return found


def _voted(row: Subsystem) -> float:
    pfd = float(row.pfd.exact or 0)
    if not row.vote:
        return pfd
    needed, channels = map(int, row.vote.split("oo"))
    together = float(row.beta.exact or 0) * pfd
    by_number_lost = np.ones(1)
    for _ in range(channels):
        by_number_lost = np.convolve(by_number_lost, [1 - (pfd - together), pfd - together])
    return together + (1 - together) * float(by_number_lost[channels - needed + 1 :].sum())


def _pushed_down(logic: Logic, names: list[str], chances: list[float]) -> list[float]:
    """Pushes each root's probability from the top of the diagram down. The solver sums from the bottom up."""
    diagram = build_diagram(logic)
    assert diagram
    reached = np.zeros((len(diagram.level), len(names)))
    reached[[diagram.root(name) for name in names], range(len(names))] = 1
    for members, span in zip(diagram.groups, diagram.spans, strict=True):
        works, fails = 1.0, 0.0
        for index in members:
            works, fails = works * (1 - chances[index]), fails + works * chances[index]
        np.add.at(reached, diagram.if_works[span], reached[span] * works)
        np.add.at(reached, diagram.if_fails[span], reached[span] * fails)
    return [float(chance) for chance in reached[TRUE]]
