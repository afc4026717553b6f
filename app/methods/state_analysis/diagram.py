"""A binary decision diagram of the logic, as arrays, and exact sums over all its states."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice

import numpy as np
from numpy.typing import NDArray
from oxidd.bdd import BDDFunction, BDDManager

from app.methods.state_analysis.conditions import OTHERWISE, Classification, classify
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.ordering import Group, candidate_orders

Floats = NDArray[np.float64]

MAX_NODES = 2_000_000
_QUICK_NODES = 150_000
FALSE, TRUE = 0, 1

# Shares sum to 1, so the coefficient of p^n is at most 2^n/n!, which is below 1e-27 past this degree.
_MAX_DEGREE = 32


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are FALSE and TRUE. The others are numbered from the bottom level up."""

    groups: list[Group]
    spans: list[slice]
    level: NDArray[np.intp]
    if_works: NDArray[np.intp]
    if_fails: NDArray[np.intp]
    roots: dict[str, int]
    """For each severity that has a rule, the states that end in it."""
    unclassified: int
    idle_rules: list[int]
    overlaps: list[tuple[int, int]]
    """Pairs of rules where the first takes states that the second would."""

    def root(self, severity: str) -> int:
        return self.roots.get(severity, FALSE)

    def probabilities(self, pfds: Floats) -> Floats:
        """Every node's probability, with one column for each column of PFDs.

        Only products and sums of non-negative terms, so a rare event keeps its full precision.
        """
        with np.errstate(divide="ignore"):
            log_works = np.log1p(-pfds)
        values = np.zeros((len(self.level), pfds.shape[1]))
        values[TRUE] = 1
        for group, span in zip(reversed(self.groups), reversed(self.spans), strict=True):
            log = log_works[list(group)].sum(axis=0)
            values[span] = values[self.if_works[span]] * np.exp(log) - values[self.if_fails[span]] * np.expm1(log)
        return values

    def polynomials(self, pfds: Sequence[float], shares: Mapping[int, float]) -> Floats:
        """Every node's probability in rising powers of p, where subsystem i has PFD `shares[i]` × p."""
        size = min(len(shares), _MAX_DEGREE) + 1
        values = np.zeros((len(self.level), size))
        values[TRUE, 0] = 1
        for group, span in zip(reversed(self.groups), reversed(self.spans), strict=True):
            with np.errstate(divide="ignore"):
                log = np.log1p([-pfds[index] for index in group if index not in shares]).sum()
            works = np.exp([log])
            for index in group:
                if index in shares:
                    works = np.convolve(works, [1, -shares[index]])[:size]
            on_works, on_fails = values[self.if_works[span]], values[self.if_fails[span]]
            values[span] = on_works * works[0] - on_fails * np.expm1(log)
            for power in range(1, len(works)):
                values[span, power:] += works[power] * (on_works - on_fails)[:, :-power]
        return values

    def example(self, node: int) -> list[int]:
        """The failed subsystems of one state under `node`, failing none that need not."""
        failed = []
        while node > TRUE:
            if self.if_works[node] == FALSE:
                failed.append(self.groups[self.level[node]][0])
                node = int(self.if_fails[node])
            else:
                node = int(self.if_works[node])
        return sorted(failed)


@lru_cache(maxsize=64)
def build_diagram(logic: Logic) -> Diagram | None:
    """The diagram, or None if it passes MAX_NODES. Cached, so a change of PFD rebuilds nothing."""
    # A poor order grows without bound, so each gets a small budget before the best two get the whole.
    for capacity, tries in ((min(_QUICK_NODES, MAX_NODES), None), (MAX_NODES, 2)):
        for groups in islice(candidate_orders(logic), tries):
            with suppress(MemoryError):
                return _build(logic, groups, capacity)
    return None


def _build(logic: Logic, groups: list[Group], capacity: int) -> Diagram:
    manager = BDDManager(capacity, capacity // 4, 1)
    manager.add_vars(len(groups))
    works = []
    for needs in logic.needs:
        available = manager.true()
        for level in reversed(range(len(groups))):
            if groups[level][0] in needs:
                available = manager.not_var(level) & available
        works.append(available)
    states = classify(logic.clauses, works, manager.true())

    number = {manager.false(): FALSE, manager.true(): TRUE}
    edges = [(FALSE, FALSE), (TRUE, TRUE)]
    spans = []
    for nodes in reversed(_nodes_by_level([*states.ended.values(), states.unclassified], len(groups))):
        spans.append(slice(len(edges), len(edges) + len(nodes)))
        number.update(zip(nodes, range(len(edges), len(edges) + len(nodes)), strict=True))
        edges += [(number[on_works], number[on_fails]) for on_fails, on_works in nodes.values()]
    if_works, if_fails = np.array(edges, dtype=np.intp).T.copy()
    return Diagram(
        groups=groups,
        spans=spans[::-1],
        level=np.repeat(np.arange(len(groups), -1, -1), [2, *(span.stop - span.start for span in spans)]),
        if_works=if_works,
        if_fails=if_fails,
        roots={severity: number[root] for severity, root in states.ended.items()},
        unclassified=number[states.unclassified],
        idle_rules=[index for index, taken in enumerate(states.takes) if not taken.satisfiable()],
        overlaps=_overlaps(logic, states),
    )


def _nodes_by_level(roots: list[BDDFunction], levels: int) -> list[dict[BDDFunction, tuple[BDDFunction, BDDFunction]]]:
    found: list[dict[BDDFunction, tuple[BDDFunction, BDDFunction]]] = [{} for _ in range(levels)]
    waiting = list(roots)
    while waiting:
        node = waiting.pop()
        level = node.node_level()
        if level is not None and node not in found[level] and (children := node.cofactors()):
            found[level][node] = children
            waiting += children
    return found


def _overlaps(logic: Logic, states: Classification[BDDFunction]) -> list[tuple[int, int]]:
    return [
        (first, later)
        for first, later in combinations(range(len(logic.clauses)), 2)
        if logic.clauses[later].condition != OTHERWISE
        and logic.clauses[first].severity != logic.clauses[later].severity
        and (states.takes[first] & states.holds[later]).satisfiable()
    ]
