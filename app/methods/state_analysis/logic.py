"""The F matrix and the rules with the numbers left out: all that decides a diagram's shape."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from app.methods.state_analysis.conditions import (
    NEVER,
    OTHERWISE,
    AtLeast,
    B,
    Clause,
    Condition,
    Not,
    Works,
    at_least,
    classify,
    functions_in,
    outline,
)
from app.methods.state_analysis.ends import key_prefix
from app.methods.state_analysis.rules import Circumstance, RuleError, Vocabulary, read_rule
from app.methods.state_analysis.variables import variables
from app.model.criteria import Criteria
from app.model.mitigation import Mitigation, Rule


class Node(NamedTuple):
    """It works while none of its variables has failed, and `least` of its children work."""

    needs: frozenset[int]
    least: int = 0
    children: tuple[int, ...] = ()


@dataclass(frozen=True)
class Logic:
    nodes: tuple[Node, ...]
    """The functions, then the branches, then the questions about size, then each subsystem that is an alternative."""
    clauses: tuple[Clause, ...]

    @cached_property
    def used(self) -> list[int]:
        """The nodes that the rules depend on, each after its children."""
        return self.under(index for clause in self.clauses for index in functions_in(clause.condition))

    def under(self, tops: Iterable[int]) -> list[int]:
        """Depth first, each after its children. A chain of functions may be too deep for recursion."""
        found: dict[int, None] = {}
        waiting = [(top, False) for top in tops][::-1]
        while waiting:
            index, has_children_done = waiting.pop()
            if has_children_done:
                found[index] = None
            elif index not in found:
                waiting += [(index, True), *((child, False) for child in reversed(self.nodes[index].children))]
        return list(found)

    def working(self, order: Iterable[int], none_failed: Callable[[frozenset[int]], B], true: B) -> list[B]:
        """Where each node in `order` works, in any algebra."""
        works = [true] * len(self.nodes)
        for index in order:
            node = self.nodes[index]
            works[index] = none_failed(node.needs)
            if node.children:
                works[index] &= at_least(node.least, [works[child] for child in node.children], true)
        return works

    def outline(self, severities: Sequence[str]) -> object:
        """As plain data, with places in place of names, so that a rename changes nothing."""
        rules = [[severities.index(clause.severity), outline(clause.condition, severities)] for clause in self.clauses]
        nodes = [
            [*sorted(node.needs), *([[node.least, *node.children]] if node.children else [])] for node in self.nodes
        ]
        return nodes, rules

    @cached_property
    def _every_node(self) -> list[int]:
        return self.under(range(len(self.nodes)))

    def outcome(self, failed: Collection[int]) -> tuple[list[bool], list[int]]:
        """Which nodes work in one state, and the indexes of the rules that take it, one at most in each category."""
        true: np.bool_ = np.True_
        works = self.working(self._every_node, lambda needs: np.bool_(needs.isdisjoint(failed)), true)
        takes = classify(self.clauses, works, true).takes
        return list(map(bool, works)), [index for index, taken in enumerate(takes) if taken]


def read_nodes(mitigation: Mitigation) -> tuple[Node, ...]:
    own: dict[str, set[int]] = {}
    for index, variable in enumerate(variables(mitigation)):
        own.setdefault(variable.row.id, set()).add(index)
    subsystems = {row.tag: frozenset(own[row.id]) for row in mitigation.subsystems}
    places = {row.tag: index for index, row in enumerate(mitigation.functions)}
    questions = [row.id for row in mitigation.branches] + [row.id for row in mitigation.sizes[:-1]]
    alone: dict[str, int] = {}
    nodes = []
    for function in mitigation.functions:
        needs = frozenset(own.get(function.id, ()))
        children = [places[tag] for tag in function.needs if tag not in subsystems]
        direct = [tag for tag in function.needs if tag in subsystems]
        if function.has_alternatives:
            children += [alone.setdefault(tag, len(places) + len(questions) + len(alone)) for tag in direct]
            nodes.append(Node(needs, function.at_least or 0, tuple(children)))
        else:
            nodes.append(Node(needs.union(*(subsystems[tag] for tag in direct)), len(children), tuple(children)))
    return (*nodes, *(Node(frozenset(own[row])) for row in questions), *(Node(subsystems[tag]) for tag in alone))


def circumstances(mitigation: Mitigation, size: str = "") -> tuple[Circumstance, ...]:
    """When each branch and size holds. Given the tag of a size, every event is of that size."""
    first = len(mitigation.functions)
    found = [Circumstance(row.noun, row.tag, Not(Works(first + at))) for at, row in enumerate(mitigation.branches)]
    questions = [Works(first + len(found) + at) for at in range(len(mitigation.sizes) - 1)]
    for at, row in enumerate(mitigation.sizes):
        answers: list[Condition] = [*questions[:at], *map(Not, questions[at : at + 1])]
        given = OTHERWISE if row.tag == size else NEVER
        found.append(Circumstance(row.noun, row.tag, given if size else AtLeast(len(answers), tuple(answers))))
    return tuple(found)


def vocabulary(mitigation: Mitigation, size: str = "") -> Vocabulary:
    """With no severities yet, since they depend on the rule."""
    functions, subsystems = (tuple(row.tag for row in rows) for rows in (mitigation.functions, mitigation.subsystems))
    return Vocabulary(functions, subsystems, (), (), circumstances(mitigation, size))


def _for_rule(names: Vocabulary, mitigation: Mitigation, criteria: Criteria, name: str, at: int) -> Vocabulary:
    category = criteria.category(name)
    earlier = (rule for rule in mitigation.rules[:at] if rule.severity and mitigation.category_of(rule) == name)
    return replace(
        names,
        severities=tuple(severity.name for severity in category.severities) if category else (),
        earlier_severities=tuple(rule.severity for rule in earlier),
        key_prefix=key_prefix(mitigation, name),
    )


def read_logic(mitigation: Mitigation, criteria: Criteria, size: str = "") -> tuple[Logic | None, dict[str, RuleError]]:
    """The logic, if every rule can be read and has a severity, and the errors by rule id."""
    clauses, errors, names = [], {}, vocabulary(mitigation, size)
    for index, rule in enumerate(mitigation.rules):
        category = mitigation.category_of(rule)
        known = _for_rule(names, mitigation, criteria, category, index)
        try:
            condition = read_rule(rule.when, known)
            clauses.append(Clause(known.key_prefix + rule.severity, condition, category if known.key_prefix else ""))
        except RuleError as error:
            errors[rule.id] = error.with_traceback(None)
    if errors or not all(rule.severity for rule in mitigation.rules):
        return None, errors
    return Logic(read_nodes(mitigation), tuple(clauses)), errors


def rule_error(
    mitigation: Mitigation, criteria: Criteria, rule_id: str, text: str, category: str = ""
) -> RuleError | None:
    """What would be wrong if a rule said `text`. An unknown id stands for a new last rule, in `category`."""
    rules = [*mitigation.rules, Rule(id=rule_id, category=category)]
    index = next(at for at, rule in enumerate(rules) if rule.id == rule_id)
    try:
        name = mitigation.category_of(rules[index])
        read_rule(text, _for_rule(vocabulary(mitigation), mitigation, criteria, name, index))
    except RuleError as error:
        return error
    return None
