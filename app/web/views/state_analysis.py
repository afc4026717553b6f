"""For the worksheet of a state analysis, its what-if view and its table of states."""

from app.methods.state_analysis.states import State, StateTable
from app.model import rule_words
from app.model.criteria import Criteria
from app.model.mitigation import Mitigation
from app.model.text import listed
from app.web.views.options import Option

UNCLASSIFIED = Option("unclassified", "Unclassified")


def severity_names(mitigation: Mitigation, criteria: Criteria) -> list[str]:
    category = criteria.category(mitigation.category)
    return [severity.name for severity in category.severities] if category else []


def completions(mitigation: Mitigation, criteria: Criteria) -> list[str]:
    """The names that the rule editor offers, as a rule must write them."""
    names = [*(row.tag for row in mitigation.named_in_rules), *severity_names(mitigation, criteria)]
    return [rule_words.written(name) for name in names]


def severity_filters(table: StateTable, are_all_classified: bool | None) -> list[Option]:
    options = [Option(end.severity.id, end.key) for end in table.sums.ends]
    return options if are_all_classified else [*options, UNCLASSIFIED]


def what_if_heading(state: State) -> str:
    if not state.failed:
        return "If every subsystem works"
    return f"If {listed(state.failed)} {'fails' if len(state.failed) == 1 else 'fail'}"
