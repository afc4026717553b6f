"""Chooses a diagram's variables and their order, which decides whether it has thousands of nodes or millions."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from app.methods.state_analysis.conditions import AtLeast, functions_in, walk
from app.methods.state_analysis.gates import Circuit
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.module_orders import by_weight, depth_first
from app.methods.state_analysis.modules import Group, Modules, Ordering

_FORCE_ROUNDS = 30
_ORDERINGS: tuple[Ordering, ...] = (
    partial(by_weight, loyalty=5),
    partial(depth_first, by_repeats=True),
    partial(by_weight, loyalty=30),
    partial(depth_first, by_repeats=False),
    partial(by_weight, loyalty=1),
)


def gate_orders(circuit: Circuit) -> Iterator[list[Group]]:
    """Orders that follow the nesting of the functions, the most promising first."""
    modules, tried = Modules.of(circuit), []
    for order in map(modules.order, _ORDERINGS):
        if order not in tried:
            tried.append(order)
            yield order


def matrix_orders(logic: Logic) -> Iterator[list[Group]]:
    """Orders that follow the F matrix and the rules, the most promising first. What no rule depends on is left out."""
    used, parents = logic.used, dict[int, list[int]]()
    for node in used:
        for variable in sorted(logic.nodes[node].needs):
            parents.setdefault(variable, []).append(node)
    rows: dict[frozenset[int], list[int]] = {}
    for variable, nodes in parents.items():
        rows.setdefault(frozenset(nodes), []).append(variable)
    if any(logic.nodes[node].children for node in used):
        # Depth first, as the rules name the functions.
        yield [tuple(group) for group in rows.values()]
    terms = [
        set(functions_in(part))
        for clause in logic.clauses
        for part in walk(clause.condition)
        if isinstance(part, AtLeast) and len(part.operands) > 1
    ]
    terms += [{node, *logic.nodes[node].children} for node in used if logic.nodes[node].children]
    edges = [{function} for function in used] + [term for term in terms if len(term) <= len(used) / 2]
    by_sharing = sorted(rows, key=len, reverse=True)
    typical = float(np.median([len(row) for row in rows])) if rows else 0
    # How many functions make a subsystem "widely shared" is a guess, so there are several.
    thresholds = (max(2 * typical + 1, len(used) / 5), 2, len(used), 0)
    for leading in dict.fromkeys(sum(len(row) > threshold for row in rows) for threshold in thresholds):
        widely_shared = by_sharing[:leading]
        rest = [row for row in rows if len(row) < len(widely_shared[-1])] if leading else list(rows)
        yield [tuple(rows[row]) for row in widely_shared + _force(rest, edges)]


def _force(rows: list[frozenset[int]], edges: list[set[int]]) -> list[frozenset[int]]:
    """FORCE (Aloul, Markov and Sakallah): pull each variable toward the centres of the edges it is on."""
    if not rows:
        return rows
    needs: dict[int, list[int]] = {}
    for at, row in enumerate(rows):
        for node in row:
            needs.setdefault(node, []).append(at)
    members = [found for edge in edges if (found := sorted({at for node in edge for at in needs.get(node, ())}))]
    sizes = np.array([len(found) for found in members])
    edge_of, row_of = np.repeat(np.arange(len(members)), sizes), np.concatenate(members)
    pull = 1 / sizes[edge_of]
    rank = np.arange(len(rows))
    for _ in range(_FORCE_ROUNDS):
        centres = np.bincount(edge_of, pull * rank[row_of])
        wanted = np.bincount(row_of, centres[edge_of] * pull) / np.bincount(row_of, pull)
        previous, rank = rank, wanted.argsort(kind="stable").argsort()
        if (rank == previous).all():
            break
    return [rows[index] for index in rank.argsort()]
