"""A binary decision diagram of the logic, as arrays, and exact sums over all its states."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import chain, combinations, islice, pairwise

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager

from app.methods.insight.model import Floats, Ints
from app.methods.state_analysis.conditions import OTHERWISE, Classification, classify
from app.methods.state_analysis.construction import Functions, race
from app.methods.state_analysis.gates import Circuit
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.modules import Group
from app.methods.state_analysis.node_arrays import FALSE as FALSE
from app.methods.state_analysis.node_arrays import TRUE as TRUE
from app.methods.state_analysis.node_arrays import as_arrays
from app.methods.state_analysis.variable_order import gate_orders, matrix_orders

Derive = Callable[[BDDManager, list[Group], dict[str, BDDFunction]], dict[str, BDDFunction]]
"""Makes other roots from the states that end in each severity."""

MAX_NODES = 2_000_000
_QUICK_NODES = 150_000
_FEW_FUNCTIONS = 8
"""With no more than these named in the rules, it is the nesting that decides a diagram's size."""
_CELLS_AT_ONCE = 1_000_000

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
    finish = partial(_finished, logic, derive)
    circuit = Circuit.of(logic) if any(logic.nodes[node].children for node in logic.used) else None
    if circuit and derive:
        plain = build_diagram(logic)
        return race(logic, circuit, [plain.groups], MAX_NODES, finish) if plain else None
    if circuit and len(circuit.outputs) <= _FEW_FUNCTIONS:
        return race(logic, circuit, gate_orders(circuit), MAX_NODES, finish)
    # The rules are taken in one step, which no race can cut short. So each order gets a small budget first.
    quick = race(logic, circuit, matrix_orders(logic), min(_QUICK_NODES, MAX_NODES), finish)
    best = chain(islice(matrix_orders(logic), 2), islice(gate_orders(circuit), 2) if circuit else ())
    return quick or race(logic, circuit, best, MAX_NODES, finish)


def _finished(logic: Logic, derive: Derive | None, functions: Functions) -> Diagram:
    manager, groups = functions.manager, functions.groups
    states = classify(logic.clauses, functions.works, manager.true())
    roots = derive(manager, groups, states.ended) if derive else states.ended
    levels, children, (unclassified, *numbers) = as_arrays(manager, [states.unclassified, *roots.values()])
    ends = np.searchsorted(-levels, -np.arange(len(groups) + 1), side="right").tolist()
    return Diagram(
        groups=groups,
        spans=[slice(start, stop) for stop, start in pairwise(ends)],
        level=levels,
        if_works=children[:, 1].copy(),
        if_fails=children[:, 0].copy(),
        roots=dict(zip(roots, numbers, strict=True)),
        unclassified=unclassified,
        idle_rules=[index for index, taken in enumerate(states.takes) if not taken.satisfiable()],
        overlaps=_overlaps(logic, states),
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
