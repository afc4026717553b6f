"""Takes the nodes of a diagram out of oxidd, as arrays."""

from contextlib import suppress
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from oxidd.bdd import BDDFunction, BDDManager

from app.methods.insight.model import Ints

FALSE, TRUE = 0, 1
_DUMPED_FROM = 20_000


class Nodes(NamedTuple):
    levels: Ints
    children: Ints
    """A row for each node: its child on failing, and on working."""
    roots: list[int]


def as_arrays(manager: BDDManager, roots: list[BDDFunction]) -> Nodes:
    """FALSE, TRUE, and then the others from the bottom level up."""
    nodes = None
    if manager.num_inner_nodes() >= _DUMPED_FROM:
        # oxidd dumps only to a file. Where none can be written, the slower way needs none.
        with suppress(OSError):
            nodes = _dumped(manager, roots)
    levels, children, numbers = nodes or _walked(manager, roots)
    order = np.argsort(-levels, kind="stable")
    renumbered = order.argsort()
    return Nodes(levels[order], renumbered[children[order]], renumbered[numbers].tolist())


def _walked(manager: BDDManager, roots: list[BDDFunction]) -> Nodes:
    met = {manager.false(): FALSE, manager.true(): TRUE}
    found = [met.setdefault(root, len(met)) for root in roots]
    nodes, levels, children = list(met), [manager.num_vars()] * 2, [FALSE, FALSE, TRUE, TRUE]
    for node in islice(nodes, 2, None):
        levels.append(node.node_level() or 0)
        for child in node.cofactors() or ():
            children.append(number := met.setdefault(child, len(nodes)))
            if number == len(nodes):
                nodes.append(child)
    return Nodes(np.array(levels), np.reshape(children, (-1, 2)), found)


def _dumped(manager: BDDManager, roots: list[BDDFunction]) -> Nodes:
    """By way of the DDDMP format. It numbers the nodes from 1, the two ends first, and counts only levels in use."""
    with TemporaryDirectory(prefix="silroom-") as folder:
        path = Path(folder, "diagram")
        manager.export_dddmp(path, [manager.false(), manager.true(), *roots], ascii=True)
        head, _, body = path.read_text().partition("\n.nodes\n")
    if not body.endswith(".end\n"):
        raise OSError("The dump is cut short.")
    fields = {key: values for key, *values in map(str.split, head.splitlines())}
    rows = np.fromstring(body.split("\n", 2)[2].removesuffix(".end\n"), dtype=np.int64, sep=" ").reshape(-1, 4)
    false, true, *numbers = map(int, fields[".rootids"])
    ours = np.arange(-1, len(rows) + 2)
    ours[[false, true]] = FALSE, TRUE
    levels = np.array(fields[".permids"], dtype=np.int64)[rows[:, 1]]
    return Nodes(
        np.concatenate([[manager.num_vars()] * 2, levels]),
        np.concatenate([[[FALSE, FALSE], [TRUE, TRUE]], ours[rows[:, 2:]]]),
        ours[numbers].tolist(),
    )
