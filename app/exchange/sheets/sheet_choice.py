"""Which of a file's sheets are read, as one table, and with which layout."""

from dataclasses import replace
from itertools import zip_longest

from app.exchange.sheets.columns import Layout
from app.exchange.sheets.grid import Grid, is_too_large
from app.exchange.sheets.guessing import guess
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.lopa.forms import as_table, has_labels_down
from app.exchange.sheets.lopa.title_block import with_title_fields
from app.exchange.sheets.roles import KINDS
from app.exchange.sheets.units import is_measure, is_unit
from app.model.problems import invalid
from app.model.text import fold, listed, unknown_message


def choose_sheet(grids: list[Grid], name: str, kind: str, ledger: Ledger, may_rearrange: bool) -> tuple[Grid, Layout]:
    named = [grid for grid in grids if fold(grid.name) == fold(name)]
    if name and not named:
        raise invalid("There is " + unknown_message("sheet", name, [grid.name for grid in grids]))
    guessed = [_with_fields(grid, guess(grid, kind), may_rearrange) for grid in grids]
    offered = [pair for pair in guessed if not named or pair[0].name == named[0].name]
    grid, layout = max(offered, key=lambda pair: (pair[1].is_recognised, not pair[0].is_hidden, pair[1].score))
    read = [grid]
    forms = [form for form, _ in offered if (named or not form.is_hidden) and _is_form(form)]
    if forms and may_rearrange and kind in ("", "lopa") and (grid in forms or layout.kind != "lopa" or layout.lacks):
        read, grid = forms, as_table(forms)
        layout = guess(grid, "lopa", 0, 1)
        words = (
            "The labels run down the left, so the cells are rearranged as a table. Rows and columns are those of "
            "that table."
        )
        ledger.say("note", Place(), words)
    elif layout.kind == "lopa" and may_rearrange and len(parts := _parts_of_one_table(grid, layout, offered)) > 1:
        read, grid = [part for part, _ in parts], _stacked(parts)
        layout = guess(grid, "lopa", parts[0][1].header, layout.depth)
    if len(read) > 1:
        ledger.say(
            "note",
            Place(),
            f"These sheets are read together, one under the other: {listed(part.name for part in read)}.",
        )
    for other, its in guessed:
        if any(other is part for part in read) or not (other.refusal or other.width):
            continue
        if other.refusal or (its.is_recognised and not its.lacks):
            why = other.refusal or f"It could be imported next, as: {KINDS[its.kind].title}."
            ledger.say("note" if named else "warning", Place(sheet=other.name), f"This sheet is not read. {why}")
        else:
            ledger.say("note", Place(sheet=other.name), "This sheet is not imported.")
    return grid, layout


def _is_form(grid: Grid) -> bool:
    """Lines of prose can start with the words of a form too, but they give no frequency."""
    return has_labels_down(grid) and any(
        rate.filled for rate in guess(as_table([grid]), "lopa", 0, 1).having("frequency")
    )


def _with_units_in_header(grid: Grid, layout: Layout) -> Grid:
    """A row of units under the header joins its headings. A row that only numbers the columns is dropped."""
    at = layout.header + layout.depth
    cells = [text for row in grid.rows[at : at + 1] for text in row if text]
    numbers = [text.strip("()") for text in cells]
    is_numbering = len(cells) > 4 and numbers == [str(number) for number in range(1, len(cells) + 1)]
    if not (is_numbering or (cells and all(is_unit(text) or is_measure(text) for text in cells) and len(cells) > 1)):
        return grid
    units = [] if is_numbering else [text.strip("()[]") for text in grid.rows[at]]
    above = [grid.cell(at - 1, column) for column in range(grid.width)]
    joined = [
        f"{text} ({unit})".strip() if unit.strip("-–") else text
        for text, unit in zip_longest(above, units, fillvalue="")
    ]
    return replace(grid, rows=[*grid.rows[: at - 1], joined, [], *grid.rows[at + 1 :]])


def _with_fields(grid: Grid, layout: Layout, may_rearrange: bool) -> tuple[Grid, Layout]:
    if layout.kind != "lopa" or not may_rearrange or _is_form(grid):
        return grid, layout
    wider = with_title_fields(_with_units_in_header(grid, layout), layout)
    return wider, layout if wider is grid else guess(wider, "lopa", layout.header, layout.depth)


def _parts_of_one_table(grid: Grid, layout: Layout, offered: list[tuple[Grid, Layout]]) -> list[tuple[Grid, Layout]]:
    """Sheets with the same headings but other scenarios, as when each node has its own."""

    def headings(its: Layout) -> list[str]:
        return [fold(column.heading) for column in its.columns]

    parts = [(other, its) for other, its in offered if not other.is_hidden and headings(its) == headings(layout)]
    column = next(
        iter(layout.having("name") + layout.having("consequence") + layout.having("sif") + layout.having("tag")), None
    )
    events = [event for _, its in parts for event in set(its.columns[column.index].filled)] if column else []
    is_small = not is_too_large(sum(len(part.rows) + 1 for part, _ in parts), grid.width)
    return parts if events and len(set(events)) == len(events) and is_small else []


def _stacked(parts: list[tuple[Grid, Layout]]) -> Grid:
    """Each sheet's name becomes the title of its rows."""
    first, layout = parts[0]
    stack = replace(first, rows=first.rows[: layout.header + layout.depth], merged=[], looks=type(first.looks)())
    stack.merged.extend(span for span in first.merged if span[0][0] < len(stack.rows))
    for part, its in parts:
        start = its.header + its.depth
        titles = [" ".join(filter(None, row)) for row in part.rows[: its.header]]
        stack.rows.append([next((text for text in titles if fold(text).startswith("node")), f"Node: {part.name}")])
        shift = len(stack.rows) - start
        stack.rows.extend(part.rows[start:])
        stack.merged.extend(
            ((top + shift, left), (end + shift, right)) for (top, left), (end, right) in part.merged if top >= start
        )
        stack.looks.struck.update((row + shift, column) for row, column in part.looks.struck if row >= start)
        stack.looks.hidden_rows.update(row + shift for row in part.looks.hidden_rows if row >= start)
        stack.looks.hidden_columns.update(part.looks.hidden_columns)
    return stack
