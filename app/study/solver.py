"""Loosens all the SIFs of a group together from perfect, and stops each at the first limit that it bears on."""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass, field

from app.methods.insight.model import SLACK
from app.methods.state_analysis import polynomial
from app.study.limits import Constraint
from app.study.roots import first_crossing
from app.study.views import ModelView


@dataclass
class Solution:
    values: dict[str, float] = field(default_factory=dict)
    stopped_by: dict[str, Constraint] = field(default_factory=dict)
    """The others reached their ceilings."""
    kept: list[Constraint] = field(default_factory=list)
    out_of_reach: list[Constraint] = field(default_factory=list)


def solve(constraints: list[Constraint], gaps: Mapping[str, float], ceilings: Mapping[str, float]) -> Solution:
    """The laxest value of each SIF in a group at which every limit that can be met is met.

    Equation, as t grows from 0:
        value of a SIF = min(t / G, its ceiling)
        G = the largest (frequency / limit) ^ (1 / n), over the paths that the SIF guards

    Here n counts the SIFs on the path that have no claim, and the frequency gives them no credit. When a limit is
    reached, the SIFs that bear on it stop, and the others go on.

    Units: a value is a PFD in low demand, and otherwise dangerous failures per year. G and t have no unit.

    Source: Silroom's own rule, which docs/study.md gives under "Solving".

    Example, by hand: two trips guard a cause of 0.1 a year, and the limit is 1e-5 a year. Each has
    G = √(0.1 / 1e-5) = 100. The limit is reached when 0.1 × (t / 100)² = 1e-5, so t = 1 and each PFD is 0.01.

    >>> from app.exchange.examples.worked import two_trips
    >>> from app.methods.registry import evaluate
    >>> from app.study.groups import groups_of
    >>> from app.study.problem import Problem
    >>> [group] = groups_of(two_trips())
    >>> limits = Problem.of(group, evaluate).constraints(with_sums=False)
    >>> values = solve(limits, gaps={"TZ": 100, "PZ": 100}, ceilings={"TZ": 1, "PZ": 1}).values
    >>> round(values["TZ"], 9), round(values["PZ"], 9)
    (0.01, 0.01)

    If TZ may be no laxer than 0.002, it stops there. PZ goes on to 1e-5 / (0.1 × 0.002) = 0.05.

    >>> values = solve(limits, gaps={"TZ": 100, "PZ": 100}, ceilings={"TZ": 0.002, "PZ": 1}).values
    >>> round(values["TZ"], 9), round(values["PZ"], 9)
    (0.002, 0.05)
    """
    return _Solver(gaps, ceilings).run(constraints)


class _Solver:
    def __init__(self, gaps: Mapping[str, float], ceilings: Mapping[str, float]) -> None:
        self.gaps, self.ceilings, self.solution = gaps, ceilings, Solution()
        self.now = 0.0

    def run(self, constraints: list[Constraint]) -> Solution:
        solution = self.solution
        for constraint in constraints:
            (solution.out_of_reach if self._is_out_of_reach(constraint) else solution.kept).append(constraint)
        may_fall: dict[str, list[int]] = {}
        queue: list[tuple[float, int, int]] = []

        def plan(index: int) -> None:
            constraint = solution.kept[index]
            if (crossing := self._crossing(constraint)) is not None:
                heapq.heappush(queue, (crossing, index, len(self._moving(constraint))))

        for index, constraint in enumerate(solution.kept):
            plan(index)
            for sif in () if constraint.only_rises else constraint.sifs:
                may_fall.setdefault(sif, []).append(index)
        while queue:
            crossing, index, moving = heapq.heappop(queue)
            constraint = solution.kept[index]
            if moving != len(self._moving(constraint)):
                # A SIF in it has stopped since. If it only rises, that can only have put its crossing later.
                if constraint.only_rises:
                    plan(index)
                continue
            self.now = max(self.now, crossing)
            stopped = self._stop(constraint)
            for other in sorted({index, *(other for sif in stopped for other in may_fall.get(sif, ()))}):
                plan(other)
        solution.values = dict(self.ceilings) | solution.values
        return solution

    def _moving(self, constraint: Constraint) -> list[str]:
        return [sif for sif in constraint.sifs if sif not in self.solution.values]

    def _at(self, constraint: Constraint, t: float) -> dict[str, float]:
        stopped, gaps, ceilings = self.solution.values, self.gaps, self.ceilings
        return {sif: stopped[sif] if sif in stopped else min(t / gaps[sif], ceilings[sif]) for sif in constraint.sifs}

    def _is_out_of_reach(self, constraint: Constraint) -> bool:
        """Over its limit with every SIF perfect, or on it with no room for any SIF to fail."""
        ratio = constraint.ratio(self._at(constraint, 0))
        if abs(ratio - 1) > SLACK - 1:
            return ratio > 1
        if constraint.only_rises:
            return constraint.ratio(self.ceilings) > SLACK
        return constraint.ratio({sif: min(self.ceilings[sif], 1e-3) for sif in constraint.sifs}) > SLACK

    def _crossing(self, constraint: Constraint) -> float | None:
        ends = [self.ceilings[sif] * self.gaps[sif] for sif in self._moving(constraint)]
        if not ends or max(ends) <= self.now:
            return None
        view, *others = constraint.views
        if isinstance(view, ModelView) and view.model.curves and not others and len(constraint.sifs) == 1:
            return self._crossing_of_one(constraint, view, view.model.curves)
        scan_from = None if constraint.only_rises else min(ends) / 1e3
        return first_crossing(lambda t: constraint.ratio(self._at(constraint, t)), self.now, max(ends), scan_from)

    def _crossing_of_one(self, constraint: Constraint, view: ModelView, curves: dict[str, list[float]]) -> float | None:
        """One SIF in one model is a polynomial, so no excursion over the limit is missed."""
        [sif], structure, events = constraint.sifs, constraint.structure, sum(term.demand for term in view.events)
        keys, weights = view.model.keys, constraint.limit.weights
        weighted = [[events * weight * term for term in curves[keys[outcome]]] for outcome, weight in weights]
        p = polynomial.first_crossing(list(map(sum, zip(*weighted, strict=True))), constraint.limit.tolerable)
        if p is None:
            return None
        value = p / structure.half_interval[sif] if sif in structure.hourly else p
        return value * self.gaps[sif] if value < self.ceilings[sif] else None

    def _stop(self, constraint: Constraint) -> list[str]:
        values, moving = self._at(constraint, self.now), self._moving(constraint)
        bearing = [sif for sif in moving if values[sif] * SLACK < self.ceilings[sif]]
        if not constraint.is_plain and len(bearing) > 1:
            ratio = constraint.ratio(values) * (1 + 1e-14)
            # Where two SIFs hold one subsystem alike, neither raises the level alone.
            bearing = [
                sif for sif in bearing if constraint.ratio(values | {sif: values[sif] * 1.001}) > ratio
            ] or bearing
        for sif in bearing:
            self.solution.stopped_by[sif] = constraint
        for sif in bearing or moving:
            self.solution.values[sif] = values[sif] if bearing else self.ceilings[sif]
        return bearing or moving
