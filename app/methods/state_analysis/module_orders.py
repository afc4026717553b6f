"""Ways to put the leaves of one module in order. None suits every tree, so the diagram tries several."""

from app.methods.state_analysis.gates import Gates, parents_of

_MOST_WEIGHINGS = 400_000
"""Inputs weighed for one order. Past this, several leaves are placed at each round."""
_MOST_COMPARED = 50


def by_weight(gates: Gates, loyalty: float) -> list[int]:
    """Dynamic weights (Minato, Ishiura and Yajima, 1990): the leaf with the most say in the top comes next.

    The top's weight of 1 is shared out downward, among the inputs that still have a leaf to place. A gate that has been
    started takes `loyalty` times the share of another, which draws the order toward depth first.
    """
    parents, top = parents_of(gates), next(reversed(gates))
    left = {number: dict.fromkeys(gate.inputs, 1.0) for number, gate in reversed(gates.items())}
    leaves = [part for part in parents if part not in gates]
    at_once = 1 + len(leaves) * sum(map(len, left.values())) // (2 * _MOST_WEIGHINGS)
    started: set[int] = set()
    order: list[int] = []
    while leaves:
        weights = dict.fromkeys(parents, 0.0)
        weights[top] = 1.0
        for number, inputs in left.items():
            unit = weights[number] / sum(inputs.values())
            for part, share in inputs.items():
                weights[part] += unit * share
        ranked = sorted(leaves, key=weights.__getitem__, reverse=True)
        placed, leaves = ranked[:at_once], ranked[at_once:]
        order += placed
        waiting = list(placed)
        while waiting:
            for parent in parents.get(part := waiting.pop(), ()):
                if part in started:
                    left[parent][part] = loyalty
                if parent not in started:
                    started.add(parent)
                    waiting.append(parent)
        while placed:
            for parent in dict.fromkeys(parents.get(part := placed.pop(), ())):
                del left[parent][part]
                if not left[parent]:
                    del left[parent]
                    placed.append(parent)
    return order


def depth_first(gates: Gates, by_repeats: bool) -> list[int]:
    """Takes next the input that adds the fewest new leaves: in all, or for each time that it names a leaf."""
    parents = parents_of(gates)
    leaves = {leaf: 1 << at for at, leaf in enumerate(part for part in parents if part not in gates)}
    mentions, unplaced = dict.fromkeys(leaves, 1), (1 << len(leaves)) - 1
    for number, gate in gates.items():
        leaves[number], mentions[number] = 0, sum(mentions[part] for part in gate.inputs)
        for part in gate.inputs:
            leaves[number] |= leaves[part]

    def cost(part: int) -> tuple[float, int]:
        return (leaves[part] & unplaced).bit_count() / (mentions[part] if by_repeats else 1), -len(parents[part])

    order, path = [], [sorted(gates[next(reversed(gates))].inputs, key=cost)]
    while path:
        if not (inputs := path[-1]):
            path.pop()
            continue
        inputs.remove(part := min(inputs[:_MOST_COMPARED], key=cost))
        if leaves[part] & unplaced:
            if part in gates:
                path.append(sorted(gates[part].inputs, key=cost))
            else:
                order.append(part)
                unplaced ^= leaves[part]
    return order
