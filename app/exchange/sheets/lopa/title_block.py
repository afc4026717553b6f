"""Turns the labelled fields around a table of causes, such as “SIF: PZ-101”, into columns of that table."""

import re
from dataclasses import replace
from itertools import pairwise

from app.exchange.sheets.cells import is_number
from app.exchange.sheets.columns import Layout
from app.exchange.sheets.grid import Grid
from app.exchange.sheets.lopa import headings
from app.exchange.sheets.lopa.headings import is_known_heading, meaning_of

_OF_A_SCENARIO = ("tag", "name", "sif", "sif_name", "consequence", "category", "severity")
_NUMBERS = ("tolerable", "enabler", "modifier")
_MOST_CELLS = 8


def with_title_fields(grid: Grid, layout: Layout) -> Grid:
    """A field holds for the rows under it, or for all if it stands below the table. The same grid if there is none."""
    start, width = layout.header + layout.depth, grid.width
    header = grid.rows[layout.header : start]
    fields = {at: found for at, row in enumerate(grid.rows) if row not in header and (found := _fields(row, layout))}
    above = {label for at, found in fields.items() if at < start for label in found}
    # Among the rows, only a label from above the header or a limit is taken for one.
    fields = {
        at: found
        for at, found in fields.items()
        if at < start or all(label in above or meaning_of(label, "numbers") == "tolerable" for label in found)
    }
    if not (labels := list(dict.fromkeys(label for found in fields.values() for label in found))):
        return grid
    current = {label: text for found in reversed(fields.values()) for label, text in found.items()}
    rates, rows = layout.having("frequency", "cause"), []
    for at, row in enumerate(grid.rows):
        current |= fields.get(at, {})
        if row in header:
            added = labels if row == header[0] else []
        else:
            is_cause = at >= start and at not in fields and any(is_number(grid.cell(at, rate.index)) for rate in rates)
            added = [current[label] for label in labels] if is_cause else []
        rows.append([] if at >= start and at in fields else (row + [""] * width)[:width] + added)
    return replace(grid, rows=rows)


def _fields(row: list[str], layout: Layout) -> dict[str, str]:
    cells = [text for text in row if text]
    if len(cells) > _MOST_CELLS:
        return {}
    parts = [part for text in cells for part in re.split(r" ?[:=](?: |$)", text, maxsplit=1) if part]
    found = {}
    for at, (label, text) in enumerate(pairwise(parts)):
        if (at and at % 2 and is_known_heading(parts[at - 1])) or not is_known_heading(label):
            continue
        role = meaning_of(label, "numbers" if is_number(text) else "words")
        role = "name" if role in (headings.TAG_OR_NAME, headings.DESCRIPTION) else role
        is_described = layout.having("name", "consequence", "sif")
        if is_number(text) and role in _NUMBERS:
            is_wanted = role != "tolerable" or not layout.having("tolerable", "severity")
        else:
            is_wanted = (
                role in _OF_A_SCENARIO and not layout.having(role) and not (is_described and role in ("tag", "name"))
            )
        if is_wanted and not (is_known_heading(text) and meaning_of(text, "numbers") == "tolerable"):
            found[label] = text
    return found
