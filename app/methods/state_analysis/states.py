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
from app.methods.state_analysis.variables import variables
from app.model.criteria import Criteria
from app.model.mitigation import Mitigation, Size

# Stands for −log 0: a state that cannot occur is listed last, not left out.
IMPOSSIBLE = 1e5


@dataclass(frozen=True)
class State:
    failed: list[str]
    """The labels of its failures: subsystems, and any coverage or effectiveness."""
    happened: list[str]
    """The tags of the branches that hold."""
    lost: list[str]
    rules: dict[str, int]
    """By category, the index of the rule that takes it, where one does."""
    severities: dict[str, str]
    """By category too."""
    frequency: float | None
    """Of exactly this state: these failed and all others working."""
    frequency_or_more: float | None
    """Of these being failed, whatever the others do."""


def describe(mitigation: Mitigation, logic: Logic, failed: Collection[int], size: Size | None = None) -> State:
    """One state. Its frequency is w_HE × Π PFD of the failed subsystems × Π(1 − PFD) of the others."""
    works, taken = logic.outcome(failed)
    known, pfds = variables(mitigation), _chances(mitigation)
    or_more = exactly = None
    if not any(number_gaps(mitigation)) and all(index in pfds for index in failed):
        events = mitigation.frequency.known * (size.share.known if size else 1)
        or_more = float(events) * math.prod(pfds[index] for index in failed)
        exactly = or_more * math.prod(1 - pfd for index, pfd in pfds.items() if index not in failed)
    rules = {mitigation.category_of(mitigation.rules[index]): index for index in taken}
    return State(
        failed=[known[index].label for index in sorted(failed) if known[index].is_failure],
        happened=[known[index].row.tag for index in sorted(failed) if not known[index].is_failure],
        lost=[function.tag for function, fine in zip(mitigation.functions, works, strict=False) if not fine],
        rules=rules,
        severities={category: mitigation.rules[index].severity for category, index in rules.items()},
        frequency=exactly,
        frequency_or_more=or_more,
    )


def _chances(mitigation: Mitigation) -> dict[int, float]:
    """By variable. One that has no number and that nothing needs is no part of the model yet, and a size is given."""
    known = enumerate(variables(mitigation))
    return {
        index: variable.chance for index, variable in known if variable.exact is not None and variable.kind != "size"
    }


def chosen_size(mitigation: Mitigation, size_id: str) -> Size | None:
    """Where events come in sizes, a state is of one: this one, or else the first."""
    return next((row for row in mitigation.sizes if row.id == size_id), next(iter(mitigation.sizes), None))


def what_if(mitigation: Mitigation, criteria: Criteria, failed_ids: Collection[str], size_id: str = "") -> State | None:
    """The state in which the variables with these ids have failed or happened, or None while a rule cannot be read."""
    size = chosen_size(mitigation, size_id)
    logic, _ = read_logic(mitigation, criteria, size.tag if size else "")
    known = enumerate(variables(mitigation))
    failed = {index for index, variable in known if variable.id in failed_ids and variable.kind != "size"}
    return describe(mitigation, logic, failed, size) if logic else None


class StateTable:
    """The states of one severity, or of all, most frequent first, without enumerating the rest."""

    def __init__(self, sums: Sums, root: int, size: Size | None = None) -> None:
        self.sums, self.root, self.size = sums, root, size
        pfds = _chances(sums.mitigation)
        self.variables = [sums.variables[index] for index in pfds]
        grouped = {index for group in sums.diagram.groups for index in group}
        self._groups = [*sums.diagram.groups, tuple(index for index in pfds if index not in grouped)]
        self._costs = {index: _costs(pfd) for index, pfd in pfds.items()}

    @classmethod
    def of(
        cls, mitigation: Mitigation, criteria: Criteria, severity: str | None, size_id: str = ""
    ) -> "StateTable | None":
        """None while an input is missing. `severity` is the key of an end, or "" for the unclassified states."""
        size = chosen_size(mitigation, size_id)
        if not (sums := Sums.of(mitigation, criteria, size.tag if size else "")):
            return None
        diagram = sums.diagram
        root = TRUE if severity is None else diagram.root(severity) if severity else diagram.unclassified
        return cls(sums, root, size)

    def count(self) -> float:
        """Exact up to about 2^40. It stops at 2^1000, near the largest float."""
        part = self.sums.diagram.probabilities(np.full((len(self.sums.pfds), 1), 0.5))[self.root, 0]
        fraction, power = math.frexp(part)
        return float(np.rint(math.ldexp(fraction, min(power + len(self.variables), 1_000))))

    def describe(self, failed: Collection[int]) -> State:
        return describe(self.sums.mitigation, self.sums.logic, failed, self.size)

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
