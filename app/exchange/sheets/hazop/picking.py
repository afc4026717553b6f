"""The rows of a HAZOP that go on to SIL determination."""

import re
from collections.abc import Iterable
from itertools import groupby

from app.exchange.sheets.grid import MAX_ROWS
from app.model.problems import invalid
from app.model.text import shortened

NONE = "none"


def picked_rows(text: str) -> set[int] | None:
    """Counted from 0. None means all.

    >>> sorted(picked_rows("5-7, 12"))
    [4, 5, 6, 11]
    """
    if not text.strip():
        return None
    spans = []
    for part in () if text.strip().casefold() == NONE else re.sub(r"\s*[-–]\s*", "-", text).replace(",", " ").split():
        found = re.fullmatch(r"([0-9]{1,6})(?:-([0-9]{1,6}))?", part)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]):
            raise invalid(
                f"“{shortened(part)}” is not a row or a range. Give the sheet's row numbers, such as 5-8, 12."
            )
        spans.append((int(found[1]) - 1, min(int(found[2] or found[1]), MAX_ROWS)))
    rows: set[int] = set()
    reached = 0
    for start, stop in sorted(spans):
        rows.update(range(max(start, reached), stop))
        reached = max(reached, stop)
    return rows


def as_ranges(rows: Iterable[int]) -> str:
    """
    >>> as_ranges([4, 5, 6, 11])
    '5-7, 12'
    """
    runs = ([row + 1 for _, row in run] for _, run in groupby(enumerate(sorted(rows)), lambda at: at[1] - at[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs) or NONE
