"""A rule's condition as a tree, and its truth in any algebra: one state's booleans, or a whole diagram."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_, or_
from typing import Generic, Protocol, Self, TypeVar


@dataclass(frozen=True, slots=True)
class Works:
    function: int
    """The index of a node of the logic. The functions come first."""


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
    """The key of its end."""
    condition: Condition
    category: str = ""
    """Blank for the model's own."""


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
    """Try each category's rules in order. The first that holds wins, so no state counts twice in a category."""
    holds, takes, remaining = [], [], {"": true}
    ended: dict[str, B] = {}
    for clause in clauses:
        left = remaining.get(clause.category, true)
        holds.append(truth(clause.condition, works, ended, true))
        takes.append(holds[-1] & left)
        remaining[clause.category] = left & ~holds[-1]
        ended[clause.severity] = ended.get(clause.severity, ~true) | takes[-1]
    return Classification(holds, takes, ended, reduce(or_, remaining.values()))


def truth(condition: Condition, works: Sequence[B], ended: Mapping[str, B], true: B) -> B:
    match condition:
        case Works(function):
            return works[function]
        case EndedIn(severity):
            return ended[severity]
        case Not(operand):
            return ~truth(operand, works, ended, true)
        case AtLeast(count, operands):
            return at_least(count, [truth(operand, works, ended, true) for operand in operands], true)


def at_least(count: int, values: list[B], true: B) -> B:
    """Where at least `count` of the values are true."""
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
