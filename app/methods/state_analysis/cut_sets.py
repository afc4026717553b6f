"""Minimal cut sets: the least sets of failed subsystems that lead to a severity or a worse one.

They are kept as a zero-suppressed diagram (Rauzy, 1993), so billions can be counted and the likeliest listed.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice

from oxidd.bdd import BDDFunction, BDDManager

from app.methods.insight.reasons import CutSet, CutSets
from app.methods.state_analysis.diagram import FALSE, TRUE, Diagram, build_diagram
from app.methods.state_analysis.states import IMPOSSIBLE
from app.methods.state_analysis.sums import Sums

_MOST_STEPS = 3_000_000


class _TooTangledError(Exception):
    pass


@dataclass(frozen=True)
class _OrWorse:
    """For each severity, the states that end in it or a worse one; and those, with any more failures."""

    worst_first: tuple[str, ...]

    def __call__(self, manager: BDDManager, ended: dict[str, BDDFunction]) -> dict[str, BDDFunction]:
        roots: dict[str, BDDFunction] = {}
        states = manager.false()
        for name in self.worst_first:
            states = closure = states | ended.get(name, manager.false())
            for level in range(manager.num_vars()):
                closure = closure | (closure & manager.not_var(level)).exists(manager.var(level))
            roots |= {f"exactly {name}": states, f"closure {name}": closure}
        return roots


def cut_sets(sums: Sums, most: int) -> dict[str, CutSets]:
    """By severity, with at most `most` listed."""
    worst_first, tags = sums.category.worst_first, list(sums.pfds)
    ranks = {rule: worst_first.index(clause.severity) for rule, clause in enumerate(sums.logic.clauses)}
    at_rest, *alone = (ranks[sums.logic.outcome(failed)[1] or 0] for failed in [(), *zip(range(len(tags)))])
    diagram = build_diagram(sums.logic, _OrWorse(tuple(worst_first)))
    families, found = diagram and _Families(diagram, list(sums.pfds.values())), {}
    for rank, name in enumerate(worst_first):
        singles = [tag for tag, ends in zip(tags, alone, strict=True) if ends <= rank < at_rest]
        singles.sort(key=lambda tag: -sums.pfds[tag])
        found[name] = CutSets(likeliest=[], count=None, single_points=singles, monotone=None)
        if diagram and families:
            found[name].monotone = diagram.root(f"exactly {name}") == diagram.root(f"closure {name}")
            try:
                family = families.minimal(diagram.root(f"closure {name}"))
            except _TooTangledError:
                continue
            found[name].count = families.counts[family]
            for indexes in islice(families.likeliest(family), most):
                failed = [tags[index] for index in sorted(indexes)]
                frequency = sums.frequency * math.prod(sums.pfds[tag] for tag in failed)
                found[name].likeliest.append(CutSet(failed=failed, frequency=frequency))
    return {name: found[name] for name in sums.names}


class _Families:
    """A family of sets is a number: FALSE has no set, TRUE only the empty one. The diagram must be monotone."""

    def __init__(self, diagram: Diagram, pfds: list[float]) -> None:
        self.groups = diagram.groups
        self.diagram = list(
            zip(diagram.level.tolist(), diagram.if_works.tolist(), diagram.if_fails.tolist(), strict=True)
        )
        self.costs = [-math.log(pfd) if pfd > 0 else IMPOSSIBLE for pfd in pfds]
        self.least = [min(self.costs[index] for index in group) for group in self.groups]
        self.nodes = [(len(self.groups), FALSE, FALSE), (len(self.groups), TRUE, TRUE)]
        """The level, the sets without its group, and the sets with it."""
        self.counts, self.cheapest = [0, 1], [math.inf, 0.0]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._minimal = {FALSE: FALSE, TRUE: TRUE}
        self._outside: dict[tuple[int, int], int] = {}

    def _family(self, level: int, without: int, with_it: int) -> int:
        node = (level, without, with_it)
        if with_it != FALSE and node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            self.counts.append(self.counts[without] + len(self.groups[level]) * self.counts[with_it])
            self.cheapest.append(min(self.cheapest[without], self.least[level] + self.cheapest[with_it]))
        return self._numbers.get(node, without)

    def minimal(self, node: int) -> int:
        if node not in self._minimal:
            level, on_works, on_fails = self.diagram[node]
            needing = self.outside(self.minimal(on_fails), on_works)
            self._minimal[node] = self._family(level, self.minimal(on_works), needing)
        return self._minimal[node]

    def outside(self, family: int, node: int) -> int:
        """The sets whose failure does not satisfy the node."""
        level, without, with_it = self.nodes[family]
        while self.diagram[node][0] < level:
            node = self.diagram[node][1]
        if family == FALSE or node <= TRUE:
            return family if node == FALSE else FALSE
        if (family, node) not in self._outside:
            if len(self._outside) > _MOST_STEPS:
                raise _TooTangledError
            _, on_works, on_fails = self.diagram[node] if self.diagram[node][0] == level else (0, node, node)
            kept = self._family(level, self.outside(without, on_works), self.outside(with_it, on_fails))
            self._outside[family, node] = kept
        return self._outside[family, node]

    def likeliest(self, family: int) -> Iterator[tuple[int, ...]]:
        """Best first. Each set is followed to its end, and the turnings not taken wait in a heap."""
        tiebreak = count()
        waiting: list[tuple[float, int, float, int, tuple[int, ...]]] = (
            [(0, 0, 0, family, ())] if family != FALSE else []
        )
        while waiting:
            _, _, spent, family, failed = heapq.heappop(waiting)
            while family != TRUE:
                level, without, with_it = self.nodes[family]
                turnings = [(spent + self.costs[index], with_it, (*failed, index)) for index in self.groups[level]]
                turnings += [(spent, without, failed)] if without != FALSE else []
                best, *others = sorted((turn[0] + self.cheapest[turn[1]], next(tiebreak), *turn) for turn in turnings)
                for other in others:
                    heapq.heappush(waiting, other)
                _, _, spent, family, failed = best
            yield failed
