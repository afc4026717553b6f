"""Sorting and filtering the read-through view."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from app.model.text import fold
from app.study.scenarios import Scenario

EVERY_CONSEQUENCE = "*"
ORDERS: dict[str, tuple[str, Callable[[Scenario], Any]]] = {
    "consequence": (
        "Consequence",
        lambda row: (row.limit or 0, row.path.outcome, fold(row.path.consequence.description)),
    ),
    "cause": ("Cause", lambda row: fold(row.path.cause.name)),
    "frequency": ("Per year", lambda row: -(row.path.cause.rate or 0)),
    "left": ("Without the SIF", lambda row: -(row.frequency or 0)),
    "target": ("Target", lambda row: (-(sil.rank if (sil := row.target.shown.sil) else 99), row.target.pfd or 1)),
}


def chosen(scenarios: Iterable[Scenario], query: Mapping[str, str]) -> list[Scenario]:
    category, words = query.get("category", ""), fold(query.get("search", "")).split()
    rows = [
        row
        for row in scenarios
        if (category in (EVERY_CONSEQUENCE, row.path.consequence.category) if category else row.governs)
        and (not words or all(word in _text(row) for word in words))
    ]
    return sorted(rows, key=ORDERS[query["sort"]][1]) if query.get("sort") in ORDERS else rows


def _text(row: Scenario) -> str:
    case, path = row.case, row.path
    layers = [*path.layers, *(layer for layer, _ in row.not_credited)]
    texts = [case.hazard.node, path.cause.name, path.consequence.description, *path.outcome, row.target.shown.level]
    texts += [f"{item.tag} {item.name}" for item in (case.sif, case.hazard)]
    return fold(
        " ".join([*texts, *(f"{layer.tag} {layer.name}" for layer in layers), *(own.name for own in row.factors)])
    )


def repeats(row: Scenario, before: Scenario | None) -> bool:
    """It has the same worksheet and consequence as the line above."""
    return before is not None and before.case is row.case and before.path.consequence is row.path.consequence
