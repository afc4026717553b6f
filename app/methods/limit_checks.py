"""Doubts about the tolerable frequencies themselves."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from app.methods.result import Finding
from app.model.criteria import Category, Criteria, Severity
from app.model.figures import figure, how_often


def limit_findings(criteria: Criteria, categories: Iterable[str]) -> Iterator[Finding]:
    for category in filter(None, map(criteria.category, dict.fromkeys(categories))):
        rows, most = _worst_first(category), criteria.thresholds.value("worst_limit")
        limits = [row.tolerable_frequency for row in rows]
        if rows and limits[0].known > most:
            message = (
                f"{category.name}: {rows[0].name} is the worst severity, but its limit is "
                f"{how_often(limits[0].known)}. Check it in the risk criteria: a minus sign may be missing."
            )
            yield Finding.about([category, rows[0]], "limit-implausible", message, limits[0], most)
        for worse, milder in pairwise(rows):
            pair = worse.tolerable_frequency, milder.tolerable_frequency
            if pair[0].known > pair[1].known:
                message = (
                    f"{category.name}: {worse.name} is tolerated more often ({figure(pair[0].known)} a year) than the "
                    f"milder {milder.name} ({figure(pair[1].known)}). In the risk criteria, correct the limit or put "
                    "the worst severity first."
                )
                yield Finding.about([category, worse, milder], "limit-implausible", message, pair)


def _worst_first(category: Category) -> list[Severity]:
    """By weight, or else as listed. It cannot go by the limits, which are what is in doubt."""
    rows = [row for row in category.severities if row.tolerable_frequency.filled]
    if all(row.weight.filled for row in rows):
        return sorted(rows, key=lambda row: (-row.weight.known, row.tolerable_frequency.known))
    limits = [row.tolerable_frequency.known for row in rows]
    is_mildest_first = len(rows) > 2 and all(first > second for first, second in pairwise(limits))
    return rows[::-1] if is_mildest_first else rows
