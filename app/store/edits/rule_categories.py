"""Keeps each category's rules in that category when a model's own category is changed."""

from app.model.text import fold
from app.store.canonical import Document


def keep_rule_categories(mitigation: Document, new: str) -> None:
    """With one category the rules follow the model. With several, they would be judged by another's limits."""
    old, rules = mitigation["category"], mitigation["rules"]
    if old and any(rule["category"] not in ("", old) for rule in rules):
        for rule in rules:
            own = rule["category"] or old
            rule["category"] = "" if fold(own) == fold(new) else own
