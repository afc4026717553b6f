"""A rule's condition as a tree, and its truth in any algebra: one state's booleans, or a whole diagram."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_
from typing import Generic, Protocol, Self, TypeVar


@dataclass(frozen=True, slots=True)
class Works:
    function: int


@dataclass(frozen=True, slots=True)
class EndedIn:
    severity: str


@dataclass(frozen=True, slots=True)
class Not:
    operand: "Condition"


@dataclass(frozen=True, slots=True)
class AtLeast:
    """Also `or` (one of them), `and` (all of them), `otherwise` (none of none) and `never` (one of none)."""

    count: int
    operands: tuple["Condition", ...]


Condition = Works | EndedIn | Not | AtLeast
OTHERWISE = AtLeast(0, ())
NEVER = AtLeast(1, ())


@dataclass(frozen=True, slots=True)
class Clause:
    severity: str
    condition: Condition


class Boolean(Protocol):
    def __and__(self, other: Self, /) -> Self: ...
    def __or__(self, other: Self, /) -> Self: ...
    def __invert__(self) -> Self: ...


B = TypeVar("B", bound=Boolean)


@dataclass(frozen=True)
class Classification(Generic[B]):
    holds: list[B]
    """Where each rule's condition is true."""
    takes: list[B]
    """Where each rule is the first that is true."""
    ended: dict[str, B]
    unclassified: B


def classify(clauses: Sequence[Clause], works: Sequence[B], true: B) -> Classification[B]:
    """Try the rules in order. The first that holds wins, so no state counts twice."""
    holds, takes, remaining = [], [], true
    ended: dict[str, B] = {}
    for clause in clauses:
        holds.append(_truth(clause.condition, works, ended, true))
        takes.append(holds[-1] & remaining)
        remaining = remaining & ~holds[-1]
        ended[clause.severity] = ended.get(clause.severity, ~true) | takes[-1]
    return Classification(holds, takes, ended, remaining)


def _truth(condition: Condition, works: Sequence[B], ended: Mapping[str, B], true: B) -> B:
    match condition:
        case Works(function):
            return works[function]
        case EndedIn(severity):
            return ended[severity]
        case Not(operand):
            return ~_truth(operand, works, ended, true)
        case AtLeast(count, operands):
            return _at_least(count, [_truth(operand, works, ended, true) for operand in operands], true)


def _at_least(count: int, values: list[B], true: B) -> B:
    if count == len(values):
        return reduce(and_, values, true)
    if count == 1:
        return reduce(or_, values, ~true)
    reached = [true] + [~true] * count
    for value in values:
        reached[1:] = [reached[so_many] | (reached[so_many - 1] & value) for so_many in range(1, count + 1)]
    return reached[count]


def walk(condition: Condition) -> Iterator[Condition]:
    yield condition
    if isinstance(condition, Not):
        yield from walk(condition.operand)
    elif isinstance(condition, AtLeast):
        for operand in condition.operands:
            yield from walk(operand)


def functions_in(condition: Condition) -> list[int]:
    return list(dict.fromkeys(part.function for part in walk(condition) if isinstance(part, Works)))


def outline(condition: Condition, severities: Sequence[str]) -> object:
    match condition:
        case Works(function):
            return function
        case EndedIn(severity):
            return ["ended", severities.index(severity)]
        case Not(operand):
            return ["not", outline(operand, severities)]
        case AtLeast(count, operands):
            return [count, *(outline(operand, severities) for operand in operands)]
