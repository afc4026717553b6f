"""Minimal cut sets: the least sets of failed subsystems that lead to a severity or a worse one.

They are kept as a zero-suppressed diagram (Rauzy, 1993), so billions can be counted and the likeliest listed.
"""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager

from app.methods.insight.model import Floats
from app.methods.insight.reasons import CutSet, CutSets
from app.methods.state_analysis.conditions import AtLeast, Condition, Not, Works
from app.methods.state_analysis.diagram import FALSE, TRUE, Diagram, build_diagram
from app.methods.state_analysis.ends import worst_first
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.modules import Group
from app.methods.state_analysis.states import IMPOSSIBLE
from app.methods.state_analysis.sums import Sums

_MOST_STEPS = 3_000_000


class _TooTangledError(Exception):
    pass


@dataclass(frozen=True)
class _OrWorse:
    """For each severity, the states that end in it or a worse one; those, with any more failures; and those again,
    in any circumstances.
    """

    worst_first: tuple[tuple[str, ...], ...]
    """For each category."""
    circumstances: frozenset[int]
    is_monotone: bool
    """Known from the rules alone. More failures then add no state, and looking for them is the slow part."""

    def __call__(
        self, manager: BDDManager, groups: list[Group], ended: dict[str, BDDFunction]
    ) -> dict[str, BDDFunction]:
        roots: dict[str, BDDFunction] = {}
        given = [level for level, group in enumerate(groups) if group[0] in self.circumstances]
        failures = [] if self.is_monotone else [level for level in range(len(groups)) if level not in given]
        for names in self.worst_first:
            states = manager.false()
            for name in names:
                states = closure = states | ended.get(name, manager.false())
                for level in failures:
                    closure = closure | (closure & manager.not_var(level)).exists(manager.var(level))
                possible = closure
                for level in given:
                    possible = possible.exists(manager.var(level))
                roots |= {f"exactly {name}": states, f"closure {name}": closure, f"possible {name}": possible}
        return roots


def cut_sets(sums: Sums, most: int) -> dict[str, CutSets]:
    """By severity, with at most `most` listed. A branch or a size is in none, but its chance is in the frequency."""
    orders, labels = [worst_first(sums.mitigation, category) for category in sums.categories], list(sums.pfds)
    given = frozenset(index for index, variable in enumerate(sums.variables) if not variable.is_failure)
    derive = _OrWorse(tuple(map(tuple, orders)), given, _is_plainly_monotone(sums.logic, orders))
    diagram = build_diagram(sums.logic, derive)
    families, singles, found = diagram and _Families(diagram, list(sums.pfds.values())), _singles(sums, orders), {}
    for name in sums.names:
        found[name] = CutSets(likeliest=[], count=None, single_points=singles[name], monotone=None)
        if diagram and families:
            found[name].monotone = diagram.root(f"exactly {name}") == diagram.root(f"closure {name}")
            try:
                family = families.minimal(diagram.root(f"possible {name}"))
            except (_TooTangledError, RecursionError):
                continue
            found[name].count = families.counts[family]
            sets = [sorted(indexes) for indexes in islice(families.likeliest(family, most), most)]
            follows = [1.0] * len(sets)
            if given and sets:
                follows = _follows(diagram, [diagram.root(f"closure {name}")], _only(sums, sets))[0].tolist()
            for indexes, chance in zip(sets, follows, strict=True):
                failed = [labels[index] for index in indexes]
                frequency = sums.frequency * math.prod(sums.pfds[label] for label in failed) * chance
                found[name].likeliest.append(CutSet(failed=failed, frequency=frequency))
            if given:
                found[name].likeliest.sort(key=lambda cut_set: -cut_set.frequency)
    return found


def _is_plainly_monotone(logic: Logic, orders: list[list[str]]) -> bool:
    """Each category's rules come worst first, and ask only for failures."""
    ranks = [[names.index(clause.severity) for clause in logic.clauses if clause.severity in names] for names in orders]
    is_worst_first = all(rank == sorted(rank) for rank in ranks)
    return is_worst_first and all(_asks_for_failures(clause.condition) for clause in logic.clauses)


def _asks_for_failures(condition: Condition, is_negated: bool = False) -> bool:
    match condition:
        case Not(operand):
            return _asks_for_failures(operand, not is_negated)
        case AtLeast(_, operands):
            return all(_asks_for_failures(operand, is_negated) for operand in operands)
    return is_negated and isinstance(condition, Works)


def _only(sums: Sums, sets: Sequence[Sequence[int]]) -> Floats:
    """A column for each set, in which it has failed and nothing else has."""
    chances = [0 if variable.is_failure else variable.chance for variable in sums.variables]
    columns = np.repeat(np.nan_to_num(chances)[:, None], len(sets), axis=1).astype(float)
    for at, indexes in enumerate(sets):
        columns[list(indexes), at] = 1
    return columns


def _follows(diagram: Diagram, roots: list[int], columns: Floats) -> Floats:
    return diagram.at_roots(lambda some: diagram.probabilities(columns[:, some]), roots, columns.shape[1])


def _singles(sums: Sums, orders: list[list[str]]) -> dict[str, list[str]]:
    """By severity, the failures that alone can lead to it or worse, unless that needs no failure at all."""
    diagram, at_rest = sums.diagram, _only(sums, [()])
    is_possible = diagram.probabilities(at_rest)[:, 0] > 0
    levels = list(zip(diagram.groups, list(diagram.upward(at_rest))[::-1], strict=True))
    found = {}
    for names in orders:
        # The nodes that are reached with nothing failed, from this severity's root or a worse one's.
        is_reached, needs_none = np.zeros(len(diagram.level), dtype=bool), False
        for name in names:
            alone: list[int] = []
            is_reached[diagram.root(name)] = True
            needs_none |= bool(is_possible[diagram.root(name)])
            for group, (span, works, fails) in levels:
                here = is_reached[span]
                on_works, on_fails = diagram.if_works[span][here], diagram.if_fails[span][here]
                is_reached[on_works] |= bool(works[0])
                is_reached[on_fails] |= bool(fails[0])
                alone += group if is_possible[on_fails].any() else ()
            labels = [sums.variables[index].label for index in sorted(alone) if sums.variables[index].is_failure]
            found[name] = [] if needs_none else sorted(labels, key=lambda label: -sums.pfds[label])
    return found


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

    def minimal(self, root: int) -> int:
        """From the bottom up, since a diagram may be too deep for recursion."""
        waiting = [root]
        while waiting:
            level, on_works, on_fails = self.diagram[node := waiting.pop()]
            if node in self._minimal:
                continue
            if below := [child for child in (on_works, on_fails) if child not in self._minimal]:
                waiting += [node, *below]
            else:
                needing = self.outside(self._minimal[on_fails], on_works)
                self._minimal[node] = self._family(level, self._minimal[on_works], needing)
        return self._minimal[root]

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

    def likeliest(self, family: int, most: int) -> Iterator[tuple[int, ...]]:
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
            # Each turning leads to a set, so those past the best `most` are never taken.
            if len(waiting) > 4 * most:
                waiting = heapq.nsmallest(most, waiting)
