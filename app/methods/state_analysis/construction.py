"""Builds the logic in oxidd. Several orders of the variables race, and the first to finish is kept."""

import heapq
import os
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from app.methods.state_analysis.gates import Circuit
from app.methods.state_analysis.logic import Logic
from app.methods.state_analysis.modules import Group

# oxidd would reserve a gigabyte of stack for each diagram, which fails under a memory cap. Ours are far less deep.
os.environ.setdefault("OXIDD_STACK_SIZE", str(16 * 1024**2))

_HEAD_START = 60_000
"""Nodes that the leading order may make before the next one joins, for each that has joined already."""
_LAST_STEP = 0.02
"""The part of the work that is taken to be left when the gates are all made."""

T = TypeVar("T")


class _Progress(NamedTuple):
    nodes: int
    left: float
    """The part of the steps that is still to take."""


@dataclass(frozen=True)
class Functions:
    manager: BDDManager
    groups: list[Group]
    works: list[BDDFunction]
    """Where each node of the logic works. Only those that the rules name are sure to be filled in."""


def race(
    logic: Logic,
    circuit: Circuit | None,
    orders: Iterable[list[Group]],
    capacity: int,
    finish: Callable[[Functions], T],
) -> T | None:
    """What `finish` makes of the first order to get there, or None if every order passes the capacity.

    A poor order grows without bound, so the next step always goes to the order that has come furthest on the fewest
    nodes. Nodes are counted, and not seconds, so that the same order wins on every machine.
    """
    waiting, joined = iter(orders), 0
    runners: list[tuple[float, int, int, Generator[_Progress, None, T]]] = []
    while True:
        if (not runners or runners[0][1] > joined * _HEAD_START) and (groups := next(waiting, None)) is not None:
            heapq.heappush(runners, (0, 0, joined, _run(logic, circuit, groups, capacity, finish)))
            joined += 1
        if not runners:
            return None
        *_, place, runner = heapq.heappop(runners)
        try:
            nodes, left = next(runner)
            heapq.heappush(runners, (nodes * (left + _LAST_STEP), nodes, place, runner))
        except StopIteration as end:
            result: T = end.value
            return result
        except DDMemoryError:
            # Only a full diagram says that the model is too large. A machine out of memory says nothing about it.
            continue


def _run(
    logic: Logic, circuit: Circuit | None, groups: list[Group], capacity: int, finish: Callable[[Functions], T]
) -> Generator[_Progress, None, T]:
    manager = BDDManager(capacity, capacity // 4, 1)
    manager.add_vars(len(groups))
    level_of = {index: level for level, group in enumerate(groups) for index in group}

    def none_failed(needs: frozenset[int]) -> BDDFunction:
        available = manager.true()
        for level in sorted({level_of[index] for index in needs}, reverse=True):
            available = manager.not_var(level) & available
        return available

    if circuit is None:
        return finish(Functions(manager, groups, logic.working(logic.used, none_failed, manager.true())))
    made = {~index: manager.not_var(level) for index, level in level_of.items()}
    last_user = {part: number for number, gate in circuit.gates.items() for part in gate.inputs}
    last_user |= dict.fromkeys(circuit.outputs.values(), -1)
    left = steps = sum(len(gate.inputs) for gate in circuit.gates.values())
    for number, gate in circuit.gates.items():
        made[number] = manager.true()
        for so_far in _taken_in(gate.least, [made[part] for part in gate.inputs], manager):
            made[number], left = so_far, left - 1
            yield _Progress(manager.num_inner_nodes(), left / steps)
        # So that oxidd can use their nodes again.
        for part in (part for part in set(gate.inputs) if last_user[part] == number):
            del made[part]
    works = [manager.true()] * len(logic.nodes)
    for index, output in circuit.outputs.items():
        works[index] = made[output]
    return finish(Functions(manager, groups, works))


def _taken_in(least: int, inputs: list[BDDFunction], manager: BDDManager) -> Iterator[BDDFunction]:
    """Where at least `least` of the inputs so far work. Each step takes in one, from the bottom of the diagram up."""
    inputs = sorted(inputs, key=lambda part: part.node_level() or 0)
    never, reached = manager.false(), {0: manager.true()}
    for taken in range(1, len(inputs) + 1):
        works = inputs.pop()
        # Only the counts from which `least` can still be reached.
        reached = {
            count: works.ite(reached[count - 1], reached.get(count, never)) if count else reached[0]
            for count in range(max(least - len(inputs), 0), min(taken, least) + 1)
        }
        yield reached.get(least, never)
