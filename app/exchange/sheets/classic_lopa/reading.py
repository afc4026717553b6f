"""Reads a classic LOPA sheet that Silroom wrote: the study that it records, with the numbers that were edited."""

import json
import math
from collections import defaultdict
from typing import Any

from pydantic import ValidationError

from app.exchange.project_file import read_project
from app.exchange.sheets.assembly import LISTS, Assembly
from app.exchange.sheets.cells import number_or_text, one_line
from app.exchange.sheets.classic_lopa.record import (
    HEADER_ROW,
    LINES,
    MARK,
    RECORD,
    RECORD_ROW,
    TARGETS,
    Number,
    Pointer,
    Record,
)
from app.exchange.sheets.classic_lopa.results import RESULTS
from app.exchange.sheets.grid import UNCOMPUTED, Grid, trimmed
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.opening import Book, cell_text
from app.exchange.sheets.workbook.merging import merge_contents
from app.exchange.sheets.workbook.reading import Contents
from app.model.kinds import SHAPES
from app.model.portable import portable
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, ItemCount, Pfd, Probability, Quantity, TolerableFrequency
from app.model.text import capitalised, fold, shortened

_SHAPES: dict[str | int, type[Quantity]] = {
    "frequency": Frequency,
    "count": ItemCount,
    "per_operation": Probability,
    "probability": Probability,
    "pfd": Pfd,
    "tolerable_frequency": TolerableFrequency,
}
_ONLY_NUMBERS = "Only edited numbers can be imported. Undo this in the sheet, and make the change in Silroom."
_DAMAGED = f"The sheet {RECORD} is missing or has been changed, so the file cannot be imported. Export it again."
_Shown = dict[Pointer, list[tuple[Number, str, Place]]]


def is_lopa_sheet(book: Book) -> bool:
    """Also without its record: guessing would credit the SIF on lines where it does not act."""
    own = {"Line", "Sum number", "The SIF acts here"}
    return any(grid.cell(0, 0) == MARK or any(own <= set(row) for row in grid.rows[:20]) for grid in book.grids)


def merge_lopa_sheet(book: Book, assembly: Assembly) -> bool:
    """False if the file is not sound."""
    ledger, grids = assembly.ledger, {grid.name: grid for grid in book.grids}
    for name in grids.keys() - {LINES, TARGETS, RECORD}:
        ledger.say("warning", Place(sheet=name), "This sheet is not read.")
    if LINES not in grids or grids[LINES].refusal:
        why = grids[LINES].refusal if LINES in grids else "It is missing. Import the whole xlsx file."
        ledger.say(
            "error", Place(sheet=LINES), f"This is a LOPA sheet that Silroom exported, and needs this sheet. {why}"
        )
        return False
    try:
        record = Record.from_cells([row[0] for row in grids[RECORD].rows[RECORD_ROW:] if row])
        for shown in _shown_numbers(grids[LINES], record, ledger).values():
            _take_number(shown, record.project, ledger)
        project = read_project(json.dumps(record.project).encode())
    except (ValidationError, InvalidInputError, LookupError, TypeError, AttributeError, ValueError):
        ledger.say("error", Place(sheet=RECORD), _DAMAGED)
        return False
    contents = Contents(details=portable(project.details), criteria=portable(project.criteria))
    for kind in LISTS:
        contents.items[kind] = {fold(item.label): (portable(item), Place()) for item in project.all(SHAPES[kind])}
    return not ledger.has("error") and merge_contents(contents, assembly)


def _shown_numbers(grid: Grid, record: Record, ledger: Ledger) -> _Shown:
    """Every cell that shows an input. Whatever else has changed is reported."""
    shown: _Shown = defaultdict(list)
    for column, heading in enumerate(record.headings):
        if grid.cell(HEADER_ROW, column) != heading:
            ledger.say("error", Place(HEADER_ROW, column, sheet=LINES), f"This must be “{heading}”. {_ONLY_NUMBERS}")
            return shown
    waiting = {cells[0]: cells for cells in record.lines}
    for row in (row for row in range(HEADER_ROW + 1, len(grid.rows)) if any(grid.rows[row])):
        if not (cells := waiting.pop(grid.cell(row, 0), None)):
            ledger.say("error", Place(row, sheet=LINES), f"This line has been added. {_ONLY_NUMBERS}")
        for column, was in enumerate(cells or ()):
            text, place = grid.cell(row, column), Place(row, column, record.headings[column], LINES)
            number = None if isinstance(was, str) else record.numbers[was]
            if number and number.pointer:
                shown[number.pointer] += [] if text == UNCOMPUTED else [(number, text, place)]
            elif number and not _is_same(text, number.value):
                ledger.say("error", place, f"The study works this number out. {_ONLY_NUMBERS}")
            elif isinstance(was, str) and _words(text) != _words(was):
                if column in record.wording:
                    ledger.say("warning", place, f"Edited text is not imported: “{shortened(text, 300)}”.")
                else:
                    ledger.say("error", place, f"This was {f'“{was}”' if was else 'blank'}. {_ONLY_NUMBERS}")
    for line in waiting:
        ledger.say("error", Place(sheet=LINES), f"Line {line} has been removed. {_ONLY_NUMBERS}")
    known = len(record.headings) + len(RESULTS)
    for column in (at for at in range(known, grid.width) if any(any(row[at : at + 1]) for row in grid.rows)):
        ledger.say("warning", Place(None, column, grid.cell(HEADER_ROW, column), LINES), "This column is not read.")
    return shown


def _take_number(shown: list[tuple[Number, str, Place]], project: dict[str, Any], ledger: Ledger) -> None:
    if not (edited := [cell for cell in shown if not _is_same(cell[1], cell[0].value)]):
        return
    number, text, place = edited[0]
    *steps, field = number.pointer
    try:
        value = validated(_SHAPES[field], {"value": number_or_text(text)}).value
    except InvalidInputError as error:
        ledger.say("error", place, error.problems[0].cause)
        return
    if other := next((cell for cell in shown if cell[1] != text), None):
        cause = f"{capitalised(number.label)} is {text or 'blank'} here, but {other[1] or 'blank'} in {other[2]}."
        ledger.say("error", place, f"{cause} It is one number in the study, so change it in its yellow cell.")
        return
    holder: Any = project
    for step in steps:
        holder = holder[step]
    holder[field] = holder[field] | {"value": value} if isinstance(holder.get(field), dict) else value
    was = "blank" if number.value is None else cell_text(number.value)
    ledger.say("warning", place, f"{capitalised(number.label)} was {was}, and is now {text or 'blank'}.")


def _is_same(text: str, value: float | None) -> bool:
    """A spreadsheet keeps 15 digits."""
    try:
        return not text if value is None else math.isclose(float(text), value, rel_tol=1e-13)
    except ValueError:
        return False


def _words(text: str) -> str:
    return one_line("".join(character for character in trimmed(text) if character.isprintable() or character.isspace()))
