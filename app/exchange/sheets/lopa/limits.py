"""Tolerable frequencies that stand outside the worksheet's table: above its header, or in a table of their own."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

from app.exchange.sheets.cells import is_number, number_or_text
from app.exchange.sheets.grid import Grid
from app.exchange.sheets.lopa.headings import meaning_of
from app.exchange.sheets.lopa.phrases import category_in
from app.exchange.sheets.units import as_rate
from app.model.quantities import TolerableFrequency
from app.model.text import fold

_MOST_ROWS = 60


class Limits:
    def __init__(self, titles: Sequence[list[str]] = (), others: Sequence[Grid] = ()) -> None:
        """`titles` are the rows above the header, and `others` the file's other sheets."""
        self._found: dict[tuple[str, str], list[TolerableFrequency]] = {}
        for rows in (titles, *(grid.rows[:_MOST_ROWS] for grid in others if not grid.is_hidden)):
            self._read_table(rows)
        for row in titles:
            cells = [part.strip() for text in row for part in re.split("[:=]", text) if part.strip()]
            for label, text in pairwise(cells):
                if _is_limit(label):
                    self._add(category_in(label), "", text, label)

    def of(self, category: str, severity: str) -> TolerableFrequency:
        """The lowest that fits, or a blank."""
        kind = category_in(category) or fold(category)
        for name in (fold(severity), ""):
            fitting = [
                limit
                for (own, label), limits in self._found.items()
                if label == name and (own == kind or not own or not kind)
                for limit in limits
            ]
            if fitting:
                return min(fitting, key=lambda limit: limit.known)
        return TolerableFrequency()

    def _read_table(self, rows: Sequence[list[str]]) -> None:
        for at, header in enumerate(rows):
            meanings = [meaning_of(text, "words") for text in header]
            limits = [column for column, text in enumerate(header) if _is_limit(text)]
            named = [role for role in ("severity", "consequence", "category") if role in meanings]
            if not (limits and named) or "cause" in meanings:
                continue
            for row in rows[at + 1 :]:
                cells = dict(zip(reversed(meanings), reversed((row + [""] * len(header))[: len(header)]), strict=True))
                category = cells.get("category", "") if named[0] != "category" else ""
                for column in (column for column in limits if column < len(row) and cells[named[0]]):
                    kind = category_in(header[column]) or category_in(category) or fold(category)
                    self._add(kind, fold(cells[named[0]]), row[column], header[column])
            return

    def _add(self, category: str, severity: str, text: str, heading: str) -> None:
        with suppress(ValueError):
            typed = as_rate(text, heading, is_limit=True) if re.fullmatch(r"[\d.,eE+-]+", text) else text
            if is_number(text) and (limit := TolerableFrequency(value=number_or_text(typed))).known < 1:
                self._found.setdefault((category, severity), []).append(limit)


def _is_limit(heading: str) -> bool:
    return meaning_of(heading, "numbers") == "tolerable"
