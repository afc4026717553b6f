"""Chooses a diagram's variables and their order, which decides whether it has thousands of nodes or millions."""

from collections.abc import Iterator

import numpy as np

from app.methods.state_analysis.conditions import AtLeast, functions_in, walk
from app.methods.state_analysis.logic import Logic

Group = tuple[int, ...]
"""Variables that the same nodes need. They act as one, which fails when any of them does."""

_FORCE_ROUNDS = 30


def candidate_orders(logic: Logic) -> Iterator[list[Group]]:
    """Orders to try, the most promising first. Subsystems that no rule depends on are left out."""
    used, parents = logic.used, dict[int, list[int]]()
    for node in used:
        for variable in sorted(logic.nodes[node].needs):
            parents.setdefault(variable, []).append(node)
    rows: dict[frozenset[int], list[int]] = {}
    for variable, nodes in parents.items():
        rows.setdefault(frozenset(nodes), []).append(variable)
    if any(logic.nodes[node].children for node in used):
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
        rest = [row for row in rows if row not in widely_shared]
        yield [tuple(rows[row]) for row in widely_shared + _force(rest, edges)]


def _force(rows: list[frozenset[int]], edges: list[set[int]]) -> list[frozenset[int]]:
    """FORCE (Aloul, Markov and Sakallah): pull each variable toward the centres of the edges it is on."""
    if not rows:
        return rows
    member = np.array([[not row.isdisjoint(edge) for row in rows] for edge in edges], dtype=float)
    member = member[member.any(axis=1)]
    sizes = member.sum(axis=1)
    pull = member / sizes[:, None]
    rank = np.arange(len(rows))
    for _ in range(_FORCE_ROUNDS):
        wanted = ((pull * rank).sum(axis=1)[:, None] * pull).sum(axis=0) / pull.sum(axis=0)
        previous, rank = rank, wanted.argsort(kind="stable").argsort()
        if (rank == previous).all():
            break
    return [rows[index] for index in rank.argsort()]
