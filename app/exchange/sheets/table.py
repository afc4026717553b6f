"""The rows under a header, read by the roles of their columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.exchange.sheets.cells import is_ditto, is_number, is_total, number_or_text, one_line, says_nothing
from app.exchange.sheets.grid import UNCOMPUTED, Grid, is_error, letters
from app.exchange.sheets.guessing import Column, Layout
from app.exchange.sheets.ledger import Fate, Ledger, Level, Place
from app.exchange.sheets.roles import IGNORE, KINDS, NOTES
from app.exchange.sheets.vocabulary import is_unit, plain, unit_in
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, Hours, Probability, Quantity, Seconds, TolerableFrequency
from app.model.typed_numbers import read_number

_HOURLY = re.compile(r"(per |pro |/ ?)(h|hr|hour|stunde)\b", re.I)
_THOUSANDS = r"[1-9][0-9]{0,2}%s[0-9]{3}"


@dataclass(frozen=True)
class Line:
    table: "Table"
    row: int
    cells: list[str]
    carried: frozenset[int]
    """The columns whose cell is merged with the one above, or is a ditto mark."""

    def place(self, column: Column | None = None) -> Place:
        return Place(self.row, column.index, column.heading) if column else Place(self.row)

    def at(self, role: str) -> Place:
        return self.place(self.table.column(role))

    def cell(self, column: Column | None) -> str:
        return self.cells[column.index] if column else ""

    def text(self, role: str, joint: str = " ") -> str:
        texts = (one_line(self.cell(column)) for column in self.table.having(role))
        return joint.join(text for text in texts if text and not says_nothing(text) and not is_error(text))

    def own(self, role: str) -> bool:
        """Whether this row gives it, and not a row above."""
        return any(self.cell(one) and one.index not in self.carried for one in self.table.having(role))

    @property
    def is_lone(self) -> bool:
        return sum(map(bool, self.cells)) == 1

    def notes(self, *roles: str) -> list[str]:
        columns = [one for one in self.table.having(NOTES, *roles) if self.cell(one) and one.index not in self.carried]
        return [f"{one.heading or f'Column {letters(one.index)}'}: {self.cell(one)}" for one in columns]

    def number(self, column: Column | None, shape: type[Quantity], text: str | None = None) -> Quantity:
        """In the heading's unit. What cannot be read is reported and left blank, with its text as the rationale."""
        text = self.cell(column) if text is None else text
        if not column or not text or says_nothing(text):
            return shape()
        try:
            if is_error(text):
                raise ValueError(unreadable_error(text))
            typed = _with_unit(self.table.unambiguous(text, shape), self._with_own_unit(column), shape)
            quantity = validated(shape, {"value": number_or_text(typed)})
            if shape is TolerableFrequency and quantity.known > 1:
                raise ValueError(f"{text} would tolerate this more than once a year. Is it a class, or an exponent?")
            return quantity
        except (ValueError, InvalidInputError) as error:
            cause = error.problems[0].cause if isinstance(error, InvalidInputError) else str(error)
            self.table.ledger.say("unreadable", self.place(column), cause)
            return shape(rationale=f"The spreadsheet had “{one_line(text)[:200]}”.")

    def _with_own_unit(self, column: Column) -> Column:
        """A row may give the unit in the next cell."""
        for beside in self.table.having(NOTES, IGNORE):
            if beside.index == column.index + 1 and is_unit(self.cell(beside)) and unit_in(f"in {self.cell(beside)}"):
                return replace(column, own=f"{column.own} {self.cell(beside)}")
        return column

    def settle(self, words: str, imported: bool = True) -> None:
        self.table.ledger.fates[self.row] = Fate("imported" if imported else "left out", words)


def unreadable_error(text: str) -> str:
    if text == UNCOMPUTED:
        return "This formula has no stored result. Open the file in a spreadsheet and save it again."
    return f"This cell holds an error ({text})."


def _with_unit(text: str, column: Column, shape: type[Quantity]) -> str:
    if column.role == "layer_rrf":
        return text if "rrf" in text.casefold() else f"RRF {text}"
    if column.role == "layer_credits":
        if text not in ("0", "1", "2", "3", "4"):
            raise ValueError(f"“{text}” is not a count of credits from 0 to 4. If it is a PFD, map the column so.")
        return f"1e-{text}" if int(text) else "1"
    if re.search(r"[^\d\s.,'eEx×*·^+⁰¹²³⁴⁵⁶⁷⁸⁹⁻−/-]", re.sub(" in ", "/", text)):
        return text
    unit, words = unit_in(column.heading), plain(column.heading)
    if issubclass(shape, Frequency):
        if re.search(r"\blog\b|\b10 [\dx]|\be \d|\b(million|mio|fpmh|fit)\b|\d{3}", words):
            raise ValueError("The heading scales this number. Give the frequency itself, under a plain heading.")
        if re.search(r"\b(return period|mtbf|(once|1) (in|every)|every|alle)\b", words):
            return f"1 in {text} {unit or 'year'}s"
        return f"{text} per {unit}" if unit and unit != "year" else text
    if shape in (Hours, Seconds):
        return f"{text} {unit}" if unit and f" {unit}" != shape.unit else text
    if "%" in column.heading and is_number(text):
        if 0 < read_number(text) < 1:
            raise ValueError(f"Under a heading in per cent, {text} could be a fraction or {text}%. Type it with %.")
        # A spreadsheet stores 100% as 1, and that reading claims no credit.
        return text if text == "1" else f"{text}%"
    return text


class Table:
    def __init__(self, grid: Grid, layout: Layout, ledger: Ledger) -> None:
        self.grid, self.layout, self.ledger = grid, layout, ledger
        self._by_roles: dict[tuple[str, ...], list[Column]] = {}
        cells = {text for column in layout.columns if column.role not in (NOTES, IGNORE) for text in column.samples}
        self._marks = {found[1] for text in cells if (found := re.fullmatch(r"0([.,])[0-9]+", text))}

    def having(self, *roles: str) -> list[Column]:
        if roles not in self._by_roles:
            self._by_roles[roles] = self.layout.having(*roles)
        return self._by_roles[roles]

    def column(self, role: str) -> Column | None:
        return next(iter(self.having(role)), None)

    def unambiguous(self, text: str, shape: type[Quantity]) -> str:
        """The other numbers of a sheet show whether the comma of 1,500 is a decimal mark."""
        if self._marks == {","} and re.fullmatch(_THOUSANDS % ",", text):
            return text.replace(",", ".").rstrip("0").rstrip(".")
        if self._marks == {","} and re.fullmatch(_THOUSANDS % r"\.", text) and not issubclass(shape, Probability):
            raise ValueError(f"Among decimal commas, {text} could mean {text.replace('.', '')}. Type it plainly.")
        return text

    def lines(self) -> Iterator[Line]:
        """Each row of data. Every other row is entered in the ledger here."""
        grid, fates, start = self.grid, self.ledger.fates, self.layout.header + self.layout.depth
        width, above = len(self.layout.columns), [""] * len(self.layout.columns)
        headers = [[text.casefold() for text in row if text] for row in grid.rows[self.layout.header : start]]
        merged = {
            (row, column): top
            for (top, column), (bottom, _) in grid.merged
            if top >= start
            for row in range(top + 1, min(bottom + 1, len(grid.rows)))
        }
        headed = max(map(len, grid.rows[self.layout.header : start]), default=0)
        for at, row in enumerate(grid.rows):
            texts = [text for text in row if text]
            if all(text in ("-", "–") for text in texts):
                fates[at] = Fate("empty", "Empty")
            elif at < start:
                fates[at] = Fate("heading", "Above the header" if at < self.layout.header else "Header")
                if at < self.layout.header and self.having("frequency") and _HOURLY.search(" ".join(texts)):
                    cause = "This speaks of hours. A frequency is per year unless its heading or cell has a unit."
                    self.ledger.say("warning", Place(at), cause)
            elif [text.casefold() for text in texts] in headers:
                fates[at] = Fate("heading", "The header again")
            elif is_total(row):
                fates[at] = Fate("left out", "A total, which Silroom works out itself")
                self.ledger.say("note", Place(at), "This row is a total, and is left out.")
            else:
                if grid.is_delimited and any(row[headed:]):
                    cause = "This row has more cells than the header. Quote any text or number that holds a separator."
                    self.ledger.say("error", Place(at), cause)
                cells, carried = (row + [""] * width)[:width], set()
                for column, text in enumerate(cells):
                    if not text and (at, column) in merged:
                        cells[column] = grid.cell(merged[at, column], column)
                        carried.add(column)
                    elif text and is_ditto(text):
                        cells[column] = above[column]
                        carried.add(column)
                    above[column] = cells[column] or above[column]
                line = Line(self, at, cells, frozenset(carried))
                self._check_text(line)
                yield line

    def _check_text(self, line: Line) -> None:
        roles = KINDS[self.layout.kind].roles
        for column in self.having("tag", "name", "sif", "category", "severity", "cause", "subsystem", "function"):
            if is_error(text := line.cell(column)):
                level: Level = "error" if roles[column.role].decides or column.role == "name" else "warning"
                self.ledger.say(level, line.place(column), unreadable_error(text))
