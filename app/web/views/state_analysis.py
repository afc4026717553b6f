"""For the worksheet of a state analysis, its what-if view and its table of states."""

from typing import NamedTuple

from app.methods.state_analysis.ends import ends_of, key_prefix
from app.methods.state_analysis.states import State, StateTable
from app.methods.state_analysis.variables import Variable, variables
from app.model import rule_words
from app.model.criteria import Criteria
from app.model.figures import figure
from app.model.mitigation import Mitigation, Rule
from app.model.text import listed
from app.web.views.options import Option

UNCLASSIFIED = Option("unclassified", "Unclassified")
_MOST_COUNTED = 500


def severity_names(mitigation: Mitigation, criteria: Criteria) -> list[str]:
    category = criteria.category(mitigation.category)
    return [severity.name for severity in category.severities] if category else []


class RuleEnd(NamedTuple):
    key: str
    category: str
    """As a rule holds it: blank for the model's own."""
    severity: str

    def is_of(self, rule: Rule, mitigation: Mitigation) -> bool:
        return (mitigation.category_of(rule), rule.severity) == (self.category or mitigation.category, self.severity)


def rule_ends(mitigation: Mitigation, criteria: Criteria) -> list[RuleEnd]:
    """What a rule may lead to, the model's own category first. None where there is no other category to choose."""
    if not mitigation.category or len(criteria.categories) < 2:
        return []
    categories = sorted(criteria.categories, key=lambda category: category.name != mitigation.category)
    return [
        RuleEnd(end.key, "" if end.category is categories[0] else end.category.name, end.severity.name)
        for end in ends_of(mitigation, categories)
    ]


def shareable(mitigation: Mitigation, function: str) -> set[str]:
    return {row.tag for row in mitigation.subsystems_under(function)}


def state_count(mitigation: Mitigation) -> str:
    """Blank where it would say little: with branches and the like, or beyond any count that a reader can picture."""
    is_plain = len(variables(mitigation)) == len(mitigation.subsystems) <= _MOST_COUNTED
    return figure(mitigation.state_count) if is_plain else ""


def switches(mitigation: Mitigation) -> list[Variable]:
    """What the what-if view can set, beyond the subsystems."""
    return [variable for variable in variables(mitigation) if variable.kind not in ("subsystem", "size")]


def completions(mitigation: Mitigation, criteria: Criteria) -> list[str]:
    """The names that the rule editor offers, as a rule must write them."""
    names = [*(row.tag for row in mitigation.named_in_rules), *severity_names(mitigation, criteria)]
    return [rule_words.written(name) for name in names]


def severity_filters(table: StateTable, are_all_classified: bool | None) -> list[Option]:
    options = [Option(end.severity.id, end.key) for end in table.sums.ends]
    return options if are_all_classified else [*options, UNCLASSIFIED]


def what_if_heading(state: State) -> str:
    given = f", with {listed(state.happened)}" if state.happened else ""
    if not state.failed:
        return f"If every subsystem works{given}"
    return f"If {listed(state.failed)} {'fails' if len(state.failed) == 1 else 'fail'}{given}"


def state_ends(state: State, mitigation: Mitigation) -> list[tuple[str, int | None]]:
    """For each category, the key of the state's end and the index of its rule. With no rule, the key is a prefix."""
    return [
        (key_prefix(mitigation, name) + state.severities.get(name, ""), state.rules.get(name))
        for name in mitigation.categories or [""]
    ]
