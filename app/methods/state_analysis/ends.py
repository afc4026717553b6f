"""Where a state can end: a severity in one of a model's categories."""

from typing import NamedTuple

from app.model.criteria import Category, Criteria, Severity
from app.model.mitigation import Mitigation


class End(NamedTuple):
    key: str
    """What results call it: the severity's name, after its category's unless that is the model's own."""
    category: Category
    severity: Severity


def key_prefix(mitigation: Mitigation, category: str) -> str:
    return "" if category == mitigation.category else f"{category}: "


def categories_of(mitigation: Mitigation, criteria: Criteria) -> list[Category]:
    """The model's own first. There are none until that is chosen."""
    return list(filter(None, map(criteria.category, mitigation.categories))) if mitigation.category else []


def ends_of(mitigation: Mitigation, categories: list[Category]) -> list[End]:
    return [
        End(key_prefix(mitigation, category.name) + severity.name, category, severity)
        for category in categories
        for severity in category.severities
    ]


def worst_first(mitigation: Mitigation, category: Category) -> list[str]:
    """The keys of one category's ends."""
    return [key_prefix(mitigation, category.name) + name for name in category.worst_first]
