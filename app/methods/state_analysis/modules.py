"""Splits gates into modules: parts that share no variable with the rest, and so can each be put in order alone.

A module's variables stay together in the diagram. To the gates above it, it is one variable.
"""

from collections.abc import Callable
from dataclasses import dataclass

from app.methods.state_analysis.gates import Circuit, Gate, Gates, coalesced, parents_of

Group = tuple[int, ...]
"""Variables that the same gates need. They act as one, which fails when any of them does."""

Ordering = Callable[[Gates], list[int]]
"""Puts the leaves of some gates in order. The last gate is the top, and a leaf is any input that is not among them."""


@dataclass(frozen=True)
class Modules:
    top: int
    groups: dict[int, Group]
    """By the leaf that stands for each."""
    parts: dict[int, list[Gates]]
    """For each module, its parts that share no leaf, the smallest first. A leaf is a group or another module."""

    @classmethod
    def of(cls, circuit: Circuit) -> "Modules":
        # The rules stand as one gate over all that they name. It is of no kind, so nothing is merged with it.
        top = max(circuit.gates, default=0) + 1
        gates = circuit.gates | {top: Gate(-1, tuple(dict.fromkeys(circuit.outputs.values())))}
        groups = _groups(gates)
        merged = {~index for group in groups.values() for index in group[1:]}
        return cls(top, groups, _split(_bundled(_without(gates, merged))))

    def order(self, ordering: Ordering) -> list[Group]:
        found, waiting = [], [self.top]
        while waiting:
            if (leaf := waiting.pop()) in self.groups:
                found.append(self.groups[leaf])
                continue
            for part in reversed(self.parts[leaf]):
                waiting += reversed(ordering(part) if len(part) > 1 else dict.fromkeys(part[leaf].inputs))
        return found


def _groups(gates: Gates) -> dict[int, Group]:
    alike: dict[object, list[int]] = {}
    for leaf, parents in parents_of(gates).items():
        if leaf < 0:
            is_needed = all(gates[parent].kind == "all" for parent in parents)
            alike.setdefault(tuple(parents) if is_needed else leaf, []).append(~leaf)
    return {~min(indexes): tuple(sorted(indexes)) for indexes in alike.values()}


def _without(gates: Gates, leaves: set[int]) -> Gates:
    """A gate that is left with one input gives way to it."""
    found: Gates = {}
    same: dict[int, int] = {}
    for number, gate in gates.items():
        gate = gate.with_inputs(same.get(part, part) for part in gate.inputs if part not in leaves)
        if len(gate.inputs) == gate.least == 1:
            same[number] = gate.inputs[0]
        else:
            found[number] = gate
    return coalesced(found, [])


def _bundled(gates: Gates) -> Gates:
    """Modules and variables that the same gates use in the same way go under a new gate, which is a module."""
    modules, alike = _modules(gates), dict[tuple[int, ...], list[int]]()
    for part, parents in parents_of(gates).items():
        if (part < 0 or part in modules) and {gates[parent].kind for parent in parents} in ({"all"}, {"any"}):
            alike.setdefault(tuple(parents), []).append(part)
    bundles = {number: parts for number, parts in enumerate(alike.values(), max(gates) + 1) if len(parts) > 1}
    within = {part: number for number, parts in bundles.items() for part in parts}
    found: Gates = {}
    for number, gate in gates.items():
        for bundle in (within[part] for part in gate.inputs if part in within):
            if bundle not in found:
                found[bundle] = gate.with_inputs(bundles[bundle])
        found[number] = gate.with_inputs(within.get(part, part) for part in gate.inputs)
    return found


def _modules(gates: Gates) -> set[int]:
    """The gates that are the only way to all that is under them."""
    users: dict[int, int] = {}
    for number, gate in gates.items():
        for part in gate.inputs:
            users[part] = users.get(part, 0) | 1 << number
    # As bits: each gate with the gates under it, and the gates that use anything under it.
    under: dict[int, int] = {}
    reaching: dict[int, int] = {}
    for number, gate in gates.items():
        under[number], reaching[number] = 1 << number, 0
        for part in gate.inputs:
            under[number] |= under.get(part, 0)
            reaching[number] |= reaching.get(part, 0) | users[part]
    return {number for number in gates if not reaching[number] & ~under[number]}


def _split(gates: Gates) -> dict[int, list[Gates]]:
    modules, places = _modules(gates), {number: at for at, number in enumerate(gates)}
    sizes: dict[int, int] = {}
    found = {}
    for number in (number for number in gates if number in modules):
        parts = []
        for inputs, reached in _connected(gates[number], gates, modules):
            inner = sorted((part for part in reached if part >= 0 and part not in modules), key=places.__getitem__)
            size = sum(sizes.get(part, 1) for part in reached)
            parts.append((size, {part: gates[part] for part in inner} | {number: gates[number].with_inputs(inputs)}))
        sizes[number] = sum(size for size, _ in parts)
        # Joining two parts copies the upper one, so the small ones go on top.
        found[number] = [part for _, part in sorted(parts, key=lambda sized: sized[0])]
    return found


def _connected(top: Gate, gates: Gates, modules: set[int]) -> list[tuple[list[int], list[int]]]:
    """The top's inputs in sets that share nothing, each with all that it reaches short of the inside of a module."""
    owners: dict[int, int] = {}
    joined = list(range(len(top.inputs)))

    def leader(at: int) -> int:
        while joined[at] != at:
            joined[at] = joined[joined[at]]
            at = joined[at]
        return at

    for at, first in enumerate(top.inputs):
        waiting = [first]
        while waiting:
            if (part := waiting.pop()) in owners:
                joined[leader(owners[part])] = leader(at)
            else:
                owners[part] = at
                waiting += gates[part].inputs if part >= 0 and part not in modules else ()
    found: dict[int, tuple[list[int], list[int]]] = {}
    for at, first in enumerate(top.inputs):
        found.setdefault(leader(at), ([], []))[0].append(first)
    for part, at in owners.items():
        found[leader(at)][1].append(part)
    return list(found.values())
