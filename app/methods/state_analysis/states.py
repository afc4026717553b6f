"""Single states: the most frequent ones, and any that the team asks about."""

import heapq
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from app.methods.state_analysis.diagram import FALSE, TRUE
from app.methods.state_analysis.gaps import number_gaps
from app.methods.state_analysis.logic import Logic, read_logic
from app.methods.state_analysis.sums import Sums
from app.model.criteria import Criteria
from app.model.mitigation import Mitigation

# Stands for −log 0: a state that cannot occur is listed last, not left out.
IMPOSSIBLE = 1e5


@dataclass(frozen=True)
class State:
    failed: list[str]
    lost: list[str]
    rule: int | None
    """The index of the rule that takes it."""
    severity: str | None
    frequency: float | None
    """Of exactly this state: these subsystems failed and all others working."""
    frequency_or_more: float | None
    """Of these subsystems being failed, whatever the others do."""


def describe(mitigation: Mitigation, logic: Logic, failed: Collection[int]) -> State:
    """One state. Its frequency is w_HE × Π PFD of the failed subsystems × Π(1 − PFD) of the others."""
    works, rule = logic.outcome(failed)
    # A subsystem that is neither needed nor given a PFD is no part of the model yet.
    pfds = {index: float(row.pfd.known) for index, row in enumerate(mitigation.subsystems) if row.pfd.filled}
    or_more = exactly = None
    if not any(number_gaps(mitigation)) and all(index in pfds for index in failed):
        or_more = float(mitigation.frequency.known) * math.prod(pfds[index] for index in failed)
        exactly = or_more * math.prod(1 - pfd for index, pfd in pfds.items() if index not in failed)
    return State(
        failed=[mitigation.subsystems[index].tag for index in sorted(failed)],
        lost=[function.tag for function, fine in zip(mitigation.functions, works, strict=True) if not fine],
        rule=rule,
        severity=None if rule is None else logic.clauses[rule].severity,
        frequency=exactly,
        frequency_or_more=or_more,
    )


def what_if(mitigation: Mitigation, criteria: Criteria, failed_ids: Collection[str]) -> State | None:
    """The state with these subsystems failed, or None while a rule cannot be read."""
    logic, _ = read_logic(mitigation, criteria.category(mitigation.category))
    failed = {index for index, row in enumerate(mitigation.subsystems) if row.id in failed_ids}
    return describe(mitigation, logic, failed) if logic else None


class StateTable:
    """The states of one severity, or of all, most frequent first, without enumerating the rest."""

    def __init__(self, sums: Sums, root: int) -> None:
        self.sums, self.root = sums, root
        pfds = {index: pfd for index, pfd in enumerate(sums.pfds.values()) if not math.isnan(pfd)}
        self.subsystems = [sums.mitigation.subsystems[index] for index in pfds]
        grouped = {index for group in sums.diagram.groups for index in group}
        self._groups = [*sums.diagram.groups, tuple(index for index in pfds if index not in grouped)]
        self._costs = {index: _costs(pfd) for index, pfd in pfds.items()}

    @classmethod
    def of(cls, mitigation: Mitigation, criteria: Criteria, severity: str | None) -> "StateTable | None":
        """None while an input is missing. A `severity` of "" asks for the unclassified states."""
        if not (sums := Sums.of(mitigation, criteria)):
            return None
        diagram = sums.diagram
        return cls(sums, TRUE if severity is None else diagram.root(severity) if severity else diagram.unclassified)

    def count(self) -> float:
        """Exact up to about 2^40."""
        halves = np.full((len(self.sums.pfds), 1), 0.5)
        return float(np.rint(self.sums.diagram.probabilities(halves)[self.root, 0] * 2.0 ** len(self.subsystems)))

    def describe(self, failed: Collection[int]) -> State:
        return describe(self.sums.mitigation, self.sums.logic, failed)

    def failure_sets(self) -> Iterator[frozenset[int]]:
        """Best-first search. The cheapest way to finish from any node is known, so no step is wasted."""
        diagram = self.sums.diagram
        steps = [(level, group, at) for level, group in enumerate(self._groups) for at in range(len(group))]
        tails = [self._group_costs(group[at + 1 :]) for _, group, at in steps]
        finish = self._cheapest_finish()
        tiebreak = count()

        def branches(step: int, node: int, down: bool) -> Iterator[tuple[float, bool, int]]:
            """For working and failing here: the cheapest total from here on, and the node that follows."""
            level, group, at = steps[step]
            all_work, some_fail = tails[step]
            for fails, cost in zip((False, True), self._costs[group[at]], strict=True):
                if node <= TRUE or diagram.level[node] != level:
                    yield cost + finish[node], fails, node
                    continue
                on_works, on_fails = int(diagram.if_works[node]), int(diagram.if_fails[node])
                if down or fails:
                    rest, following = finish[on_fails], on_fails
                else:
                    rest, following = min(all_work + finish[on_works], some_fail + finish[on_fails]), on_works
                yield cost + rest, fails, following if at == len(group) - 1 else node

        waiting: list[tuple[float, int, float, int, int, tuple[int, ...]]] = []
        if self.root != FALSE:
            waiting.append((0.0, next(tiebreak), 0.0, 0, self.root, ()))
        while waiting:
            _, _, spent, start, node, failed = heapq.heappop(waiting)
            for step in range(start, len(steps)):
                _, group, at = steps[step]
                costs = self._costs[group[at]]
                best, other = sorted(branches(step, node, down=bool(failed) and failed[-1] in group))
                if other[0] < math.inf:
                    so_far = (*failed, group[at]) if other[1] else failed
                    entry = (
                        spent + other[0],
                        next(tiebreak),
                        spent + costs[other[1]],
                        step + 1,
                        other[2],
                        so_far,
                    )
                    heapq.heappush(waiting, entry)
                _, fails, node = best
                spent, failed = spent + costs[fails], (*failed, group[at]) if fails else failed
            yield frozenset(failed)

    def _group_costs(self, group: tuple[int, ...]) -> tuple[float, float]:
        """The cost of all of a group working, and the least cost of some of it failing."""
        costs = [self._costs[index] for index in group]
        return sum(works for works, _ in costs), min((fails for _, fails in costs), default=math.inf)

    def _cheapest_finish(self) -> list[float]:
        diagram = self.sums.diagram
        finish = np.zeros(len(diagram.level))
        finish[FALSE] = math.inf
        for group, span in zip(reversed(diagram.groups), reversed(diagram.spans), strict=True):
            works, fails = self._group_costs(group)
            finish[span] = np.minimum(works + finish[diagram.if_works[span]], fails + finish[diagram.if_fails[span]])
        cheapest: list[float] = finish.tolist()
        return cheapest


def _costs(pfd: float) -> tuple[float, float]:
    """−log probability of working and of failing, less that of the likelier one."""
    works, fails = (-math.log(chance) if chance else IMPOSSIBLE for chance in (1 - pfd, pfd))
    return works - min(works, fails), fails - min(works, fails)
