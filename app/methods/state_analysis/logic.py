"""The F matrix and the rules with the numbers left out: all that decides a diagram's shape."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.methods.state_analysis.conditions import Clause, classify, outline
from app.methods.state_analysis.rules import RuleError, Vocabulary, read_rule
from app.model.criteria import Category
from app.model.mitigation import Mitigation


@dataclass(frozen=True)
class Logic:
    needs: tuple[frozenset[int], ...]
    clauses: tuple[Clause, ...]

    def outline(self, severities: Sequence[str]) -> object:
        """As plain data, with places in place of names, so that a rename changes nothing."""
        rules = [[severities.index(clause.severity), outline(clause.condition, severities)] for clause in self.clauses]
        return [sorted(needs) for needs in self.needs], rules

    def outcome(self, failed: Collection[int]) -> tuple[list[bool], int | None]:
        """Which functions work in one state, and the index of the rule that takes it."""
        works = [needs.isdisjoint(failed) for needs in self.needs]
        takes = classify(self.clauses, [np.bool_(value) for value in works], np.True_).takes
        return works, next((index for index, taken in enumerate(takes) if taken), None)


def vocabulary(mitigation: Mitigation, category: Category | None, rule_index: int) -> Vocabulary:
    return Vocabulary(
        functions=tuple(function.tag for function in mitigation.functions),
        subsystems=tuple(subsystem.tag for subsystem in mitigation.subsystems),
        severities=tuple(severity.name for severity in category.severities) if category else (),
        earlier_severities=_severities_before(mitigation, rule_index),
    )


def _severities_before(mitigation: Mitigation, rule_index: int) -> tuple[str, ...]:
    return tuple(rule.severity for rule in mitigation.rules[:rule_index] if rule.severity)


def read_logic(mitigation: Mitigation, category: Category | None) -> tuple[Logic | None, dict[str, RuleError]]:
    """The logic, if every rule can be read and has a severity, and the errors by rule id."""
    clauses, errors, names = [], {}, vocabulary(mitigation, category, 0)
    for index, rule in enumerate(mitigation.rules):
        known = replace(names, earlier_severities=_severities_before(mitigation, index))
        try:
            clauses.append(Clause(rule.severity, read_rule(rule.when, known)))
        except RuleError as error:
            errors[rule.id] = error.with_traceback(None)
    if errors or not all(clause.severity for clause in clauses):
        return None, errors
    place = {subsystem.tag: index for index, subsystem in enumerate(mitigation.subsystems)}
    needs = tuple(frozenset(place[tag] for tag in function.needs) for function in mitigation.functions)
    return Logic(needs, tuple(clauses)), errors


def rule_error(mitigation: Mitigation, category: Category | None, rule_id: str, text: str) -> RuleError | None:
    """What would be wrong if a rule said `text`. An unknown id stands for a new last rule."""
    index = next((at for at, rule in enumerate(mitigation.rules) if rule.id == rule_id), len(mitigation.rules))
    try:
        read_rule(text, vocabulary(mitigation, category, index))
    except RuleError as error:
        return error
    return None
