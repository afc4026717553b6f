"""Finds a sheet's header and its kind, by scoring each way to read it."""

import re
from dataclasses import replace

from app.exchange.sheets.cells import is_number, is_total, one_line, tick
from app.exchange.sheets.columns import Column, Layout
from app.exchange.sheets.grid import Grid
from app.exchange.sheets.list_roles import named_role, with_roles
from app.exchange.sheets.lopa.column_roles import with_lopa_roles
from app.exchange.sheets.lopa.headings import is_known_heading
from app.exchange.sheets.roles import HAZOP_DETAILS, IGNORE, KINDS, LAYER_VALUES, NOTES
from app.exchange.sheets.units import is_unit
from app.exchange.sheets.vocabulary import plain, role_of

_HEADER_WITHIN = 40
_SAMPLE_ROWS = 60
MAX_COLUMNS = 600


def guess(grid: Grid, kind: str = "", header: int | None = None, depth: int | None = None) -> Layout:
    """The best layout that agrees with what is given. Of equals, the highest, shallowest header wins."""
    width = min(grid.width, MAX_COLUMNS)
    filled = [at for at, row in enumerate(grid.rows[: 10 * _HEADER_WITHIN]) if any(row)][:_HEADER_WITHIN]
    starts = [header] if header is not None else [at for at in filled if _may_head(grid, at)] or filled[:1] or [0]
    layouts = [
        _layout(one, at, rows, columns)
        for rows in ([depth] if depth else [1, 2])
        for at in starts
        if rows == 1 or depth or _may_head_twice(grid, at)
        for columns in [_columns(grid, at, rows, width)]
        for one in ([kind] if kind else KINDS)
    ]
    return max(layouts, key=lambda layout: layout.score)


def _may_head(grid: Grid, row: int) -> bool:
    cells = [text for text in grid.rows[row] if text] if row < len(grid.rows) else []
    return bool(cells) and 4 * sum(is_number(text) and not is_unit(text) for text in cells) <= len(cells) - 1


def _may_head_twice(grid: Grid, row: int) -> bool:
    """The lower row must be made of headings too, or the first row of data would be lost in the header."""
    if not _may_head(grid, row + 1):
        return False
    upper, lower = ([text for text in grid.rows[at] if text] for at in (row, row + 1))
    known = sum(is_unit(text) or (len(text) < 40 and _is_heading(text)) for text in lower)
    spans = any(text and not grid.cell(row, at) for at, text in enumerate(grid.rows[row + 1]))
    if any(is_number(text) and not is_unit(text) for text in lower) or all(tick(text) for text in lower[1:] or [""]):
        return False
    return (len(upper) > 1 and spans) or (len(upper) > 1 and 3 * known > 2 * len(lower))


def _is_heading(text: str) -> bool:
    return is_known_heading(text) or any(role_of(kind, text) for kind in KINDS if kind != "lopa")


def _columns(grid: Grid, header: int, depth: int, width: int) -> list[Column]:
    headings = [[text.casefold() for text in row] for row in grid.rows[header : header + depth]]
    below = [row for row in grid.rows[header + depth : header + depth + 5 * _SAMPLE_ROWS] if not is_total(row)]
    body = [
        row
        for row in below
        if sum(map(bool, row)) >= min(width, 2) and [text.casefold() for text in row] not in headings
    ]
    ends = {right for (top, left), (_, right) in grid.merged if top == header and right > left}
    columns, group = [], ""
    for at in range(width):
        upper, own = one_line(grid.cell(header, at)), one_line(grid.cell(header + depth - 1, at))
        own = "" if depth == 2 and own.strip("()[] ") in ("-", "–") else own
        # A group's name stands only over its first column.
        group = "" if depth == 1 else upper or (group if own else "")
        cells = [row[at] if at < len(row) else "" for row in body]
        samples = cells[:_SAMPLE_ROWS] if any(cells[:_SAMPLE_ROWS]) else [text for text in cells if text][:_SAMPLE_ROWS]
        columns.append(Column(at, group, own, tuple(samples)) if own else Column(at, "", group, tuple(samples)))
        group = group if own and at not in ends else ""
    return columns


def _layout(kind: str, header: int, depth: int, bare: list[Column]) -> Layout:
    if kind == "lopa":
        names = ["known" if is_known_heading(column.heading) else None for column in bare]
        layout = Layout(kind, header, depth, with_lopa_roles(bare))
    else:
        names = [named_role(kind, column) for column in bare]
        layout = Layout(kind, header, depth, with_roles(kind, bare, names))
    return replace(layout, score=_score(layout, names))


def _score(layout: Layout, names: list[str | None]) -> float:
    found = {column.role for column in layout.columns} - {NOTES, IGNORE}
    if layout.kind == "lopa":
        # A row of data can pass for a header: its words name layers, and cells alone can settle a role.
        found = {column.role for column in layout.columns if is_known_heading(column.heading)} - {NOTES, IGNORE}
    found -= set(HAZOP_DETAILS) if layout.kind == "hazards" else set()
    score = len(found) + 0.1 * sum(name is not None for name in names) - 1.5 * len(layout.lacks)
    if layout.depth == 2:
        score += 0.5 * any(column.group and is_unit(column.own) for column in layout.columns) - 0.01
    headings = " ".join(plain(column.heading) for column in layout.columns)
    match layout.kind:
        case "lopa":
            # Without these it is a hazard list. With them it must not pass for one, whatever else it lacks.
            numbers = [one for one in layout.having("tolerable", "modifier", *LAYER_VALUES) if one.is_numeric]
            if numbers and found & {"cause", "frequency"}:
                return score + 3
            return score if "sif" in found and found & {"cause", "frequency"} else min(score - 3, 2.9)
        case "sifs":
            tags = " ".join(plain(text) for one in layout.having("tag") for text in one.filled[:1])
            return score + (1.2 if re.search(r"\b(sifs?|sil|sicherheitsfunktion)\b", f"{headings} {tags}") else 0)
        case "f-matrix":
            is_ticked = any(tick(text) for one in layout.having("ticks") for text in one.samples)
            return score + (
                2 + 0.1 * sum(bool(one.own) for one in layout.having("ticks")) if is_ticked and not layout.lacks else -1
            )
    return score + bool(re.search(r"\b(hazards?|hazop|deviation|gefahr\w*|abweichung)\b", headings))
