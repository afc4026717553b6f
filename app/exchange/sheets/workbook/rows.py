"""The rows of one of the workbook's sheets, by heading. No filled cell is passed over without a word."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from app.exchange.sheets.assembly import Data
from app.exchange.sheets.cells import is_number, number_or_text, one_line
from app.exchange.sheets.grid import UNCOMPUTED, Grid, is_error
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.table import unreadable_error
from app.exchange.sheets.workbook import layout
from app.exchange.sheets.workbook.layout import Register
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Quantity
from app.model.text import split_list


@dataclass
class SheetRow:
    """Each cell is taken once, so that those that nothing took can be reported."""

    sheet: str
    number: int
    cells: dict[str, tuple[int, str]]
    ledger: Ledger
    taken: set[str] = field(default_factory=set)

    def place(self, heading: str = "") -> Place:
        return Place(self.number, self.cells[heading][0] if heading else None, heading, self.sheet)

    def take(self, heading: str) -> str:
        self.taken.add(heading)
        if (text := self.cells[heading][1]) == UNCOMPUTED:
            self.refuse(heading, unreadable_error(text))
        return text

    def take_if_there(self, heading: str) -> str:
        return self.take(heading) if heading in self.cells else ""

    def refuse(self, heading: str, cause: str) -> None:
        self.taken.update(self.cells)
        self.ledger.say("error", self.place(heading), cause)

    def value(self, heading: str, shape: type[Quantity]) -> Any:
        text = self.take(heading)
        try:
            return validated(shape, {"value": number_or_text(text)}).value
        except InvalidInputError as error:
            cause = unreadable_error(text) if is_error(text) else error.problems[0].cause
            self.ledger.say("unreadable", self.place(heading), cause)
            return None

    def quantity(self, shape: type[Quantity]) -> Data:
        return {"value": self.value("Value", shape), **self.grounds()}

    def grounds(self) -> Data:
        names = ("Source", "Rationale", "Range", layout.CITED)
        texts = {name.lower(): self.take(name) for name in names if name in self.cells}
        spread = layout.range_fields(texts.pop("range", ""))
        return {name: text for name, text in texts.items() if text} | spread

    def record(self, register: Register) -> Data:
        data: Data = {}
        for column in (column for column in register.fields if column.heading in self.cells):
            value = self.value(column.heading, column.shape) if column.shape else self.take(column.heading)
            if value not in (None, ""):
                holder = data
                for step in column.path[:-1]:
                    holder = holder.setdefault(step, {})
                if column.path[-1] == "range_text":
                    holder |= layout.range_fields(value)
                else:
                    holder[column.path[-1]] = split_list(value) if column.is_list else value
        return data


def rows_of(grid: Grid, headings: list[str], ledger: Ledger) -> Iterator[SheetRow]:
    """What the caller leaves untaken in a row is reported when it asks for the next."""
    name, say = grid.name, ledger.say
    header = _header_row(grid, headings)
    found = [one_line(text) for text in grid.rows[header]] if grid.rows else []
    if wrong := [heading for heading in headings if found.count(heading) != 1]:
        say("error", Place(header, sheet=name), f"There must be exactly one column headed “{wrong[0]}”.")
        return
    for number, texts in enumerate(grid.rows):
        cells = {}
        for column in range(max(len(found), len(texts))):
            heading = found[column] if column < len(found) else ""
            key = heading if heading and heading not in cells and number > header else f"no heading {column}"
            cells[key] = (column, grid.cell(number, column))
        row = SheetRow(name, number, cells, ledger)
        if number > header and any(texts):
            yield row
        for key, (column, text) in cells.items():
            is_stray = number > header or (number < header and (column > 0 or is_number(text)))
            if text and is_stray and key not in row.taken:
                place = Place(number, column, "" if key.startswith("no heading") else key, name)
                say(
                    "error" if is_number(text) else "warning",
                    place,
                    f"“{text[:80]}” has no meaning here, and cannot be imported.",
                )


def _header_row(grid: Grid, headings: list[str]) -> int:
    """Rows may have been added above it."""
    counts = [len(set(headings) & set(map(one_line, row))) for row in grid.rows[:30]]
    return counts.index(max(counts)) if counts else 0
