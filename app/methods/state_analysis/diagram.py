"""A binary decision diagram of the logic, as arrays, and exact sums over all its states."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, islice, pairwise

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from app.methods.insight.model import Floats, Ints
from app.methods.state_analysis.conditions import OTHERWISE, Classification, classify
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.variable_order import Group, candidate_orders

Derive = Callable[[BDDManager, list[Group], dict[str, BDDFunction]], dict[str, BDDFunction]]
"""Makes other roots from the states that end in each severity."""

# oxidd would reserve a gigabyte of stack for each diagram, which fails under a memory cap. Ours are far less deep.
os.environ.setdefault("OXIDD_STACK_SIZE", str(16 * 1024**2))

MAX_NODES = 2_000_000
_QUICK_NODES = 150_000
_CELLS_AT_ONCE = 1_000_000
FALSE, TRUE = 0, 1

# Shares sum to 1, so the coefficient of p^n is at most 2^n/n!, which is below 1e-27 past this degree.
_MAX_DEGREE = 32


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are FALSE and TRUE. The others are numbered from the bottom level up."""

    groups: list[Group]
    spans: list[slice]
    level: Ints
    if_works: Ints
    if_fails: Ints
    roots: dict[str, int]
    """For each severity that has a rule, the states that end in it."""
    unclassified: int
    idle_rules: list[int]
    overlaps: list[tuple[int, int]]
    """Pairs of rules where the first takes states that the second would."""

    def root(self, severity: str) -> int:
        return self.roots.get(severity, FALSE)

    def probabilities(self, pfds: Floats, misses: Sequence[int] = ()) -> Floats:
        """Every node's probability, with one column for each column of PFDs. Those in `misses` get its complement.

        Only products and sums of non-negative terms, so a rare event keeps its full precision.
        """
        values = np.zeros((len(self.level), pfds.shape[1]))
        values[TRUE] = 1
        values[:2, list(misses)] = [[1], [0]]
        for span, works, fails in self.upward(pfds):
            values[span] = values.take(self.if_works[span], 0) * works + values.take(self.if_fails[span], 0) * fails
        return values

    def upward(self, pfds: Floats) -> Iterator[tuple[slice, Floats, Floats]]:
        """Each level from the bottom, with the chance that its group works and that it fails."""
        if not self.groups:
            return iter(())
        members = [index for group in reversed(self.groups) for index in group]
        starts = np.cumsum([0, *map(len, self.groups[:0:-1])])
        with np.errstate(divide="ignore"):
            logs = np.add.reduceat(np.log1p(-pfds[members]), starts)
        return zip(reversed(self.spans), np.exp(logs), -np.expm1(logs), strict=True)

    def polynomials(self, pfds: Floats, shares: Mapping[int, Floats]) -> Floats:
        """Every node's probability in rising powers of p, where subsystem i has PFD `shares[i]` × p.

        The axes are the node, the power and the column of PFDs.
        """
        size, others = min(len(shares), _MAX_DEGREE) + 1, pfds.copy()
        others[list(shares)] = 0
        values, used = np.zeros((len(self.level), size, pfds.shape[1])), 1
        values[TRUE, 0] = 1
        for group, (span, works, fails) in zip(reversed(self.groups), self.upward(others), strict=True):
            on_works, on_fails = values[self.if_works[span], :used], values[self.if_fails[span], :used]
            values[span, :used] = on_works * works + on_fails * fails
            if own := [shares[index] for index in group if index in shares]:
                factors = np.zeros((len(own) + 1, len(works)))
                factors[0] = works
                for share in own:
                    factors[1:] = factors[1:] - factors[:-1] * share
                for power, factor in enumerate(factors[1:size], 1):
                    values[span, power : power + used] += factor * (on_works - on_fails)[:, : size - power]
                used = min(used + len(own), size)
        return values

    def at_roots(self, sums: Callable[[slice], Floats], roots: list[int], columns: int, width: int = 1) -> Floats:
        """`sums` gives every node's values for some columns. A few at a time, to bound the memory."""
        step = max(_CELLS_AT_ONCE // (len(self.level) * width), 1)
        return np.concatenate([sums(slice(at, at + step))[roots] for at in range(0, columns, step)], axis=-1)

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
def build_diagram(logic: Logic, derive: Derive | None = None) -> Diagram | None:
    """The diagram, or None if it passes MAX_NODES. Cached, so a change of PFD rebuilds nothing."""
    # A poor order grows without bound, so each gets a small budget before the best two get the whole.
    for capacity, tries in ((min(_QUICK_NODES, MAX_NODES), None), (MAX_NODES, 2)):
        for groups in islice(candidate_orders(logic), tries):
            # Only a full diagram says that the model is too large. A machine out of memory says nothing about it.
            with suppress(DDMemoryError):
                return _build(logic, groups, capacity, derive)
    return None


def _build(logic: Logic, groups: list[Group], capacity: int, derive: Derive | None) -> Diagram:
    manager = BDDManager(capacity, capacity // 4, 1)
    manager.add_vars(len(groups))
    level_of = {index: level for level, group in enumerate(groups) for index in group}

    def none_failed(needs: frozenset[int]) -> BDDFunction:
        available = manager.true()
        for level in sorted({level_of[index] for index in needs}, reverse=True):
            available = manager.not_var(level) & available
        return available

    works = logic.working(logic.used, none_failed, manager.true())
    states = classify(logic.clauses, works, manager.true())

    roots = derive(manager, groups, states.ended) if derive else states.ended
    levels, children, (unclassified, *numbers) = _as_arrays(manager, [states.unclassified, *roots.values()])
    ends = np.searchsorted(-levels, -np.arange(len(groups) + 1), side="right").tolist()
    return Diagram(
        groups=groups,
        spans=[slice(start, stop) for stop, start in pairwise(ends)],
        level=levels,
        if_works=children[1],
        if_fails=children[0],
        roots=dict(zip(roots, numbers, strict=True)),
        unclassified=unclassified,
        idle_rules=[index for index, taken in enumerate(states.takes) if not taken.satisfiable()],
        overlaps=_overlaps(logic, states),
    )


def _as_arrays(manager: BDDManager, roots: list[BDDFunction]) -> tuple[Ints, Ints, list[int]]:
    """Each node's level, its children on failing and on working, and the roots' numbers."""
    met = {manager.false(): FALSE, manager.true(): TRUE}
    found = [met.setdefault(root, len(met)) for root in roots]
    nodes, levels, children = list(met), [manager.num_vars()] * 2, [FALSE, FALSE, TRUE, TRUE]
    for node in islice(nodes, 2, None):
        levels.append(node.node_level() or 0)
        for child in node.cofactors() or ():
            children.append(number := met.setdefault(child, len(nodes)))
            if number == len(nodes):
                nodes.append(child)
    order = np.argsort(-np.array(levels), kind="stable")
    renumbered = order.argsort()
    return (
        np.array(levels)[order],
        renumbered[np.reshape(children, (-1, 2))[order]].T.copy(),
        renumbered[found].tolist(),
    )


def _overlaps(logic: Logic, states: Classification[BDDFunction]) -> list[tuple[int, int]]:
    return [
        (first, later)
        for first, later in combinations(range(len(logic.clauses)), 2)
        if logic.clauses[later].condition != OTHERWISE
        and logic.clauses[first].category == logic.clauses[later].category
        and logic.clauses[first].severity != logic.clauses[later].severity
        and (states.takes[first] & states.holds[later]).satisfiable()
    ]
