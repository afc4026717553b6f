"""The rows under a header, read by the roles of their columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.exchange.sheets.cells import (
    is_ditto,
    is_number,
    is_total,
    number_or_text,
    one_line,
    says_nothing,
    split_footnote,
)
from app.exchange.sheets.columns import Column, Layout
from app.exchange.sheets.grid import UNCOMPUTED, Grid, is_error, letters
from app.exchange.sheets.ledger import Fate, Ledger, Level, Place, Question
from app.exchange.sheets.roles import IGNORE, KINDS, LAYER_VALUES, NOTES
from app.exchange.sheets.units import as_rate, is_measure, unit_in
from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, Hours, Probability, Quantity, Seconds, TolerableFrequency
from app.model.typed_numbers import UnreadableError, read_number

_HOURLY = re.compile(r"(per |pro |/ ?)(h|hr|hour|stunde)\b", re.I)
_CREDITS = ("layer_name", *LAYER_VALUES, "enabler", "modifier")
_BLANK_IS_NONE = ("layer", "enabler", "ticks", "safeguard", "proposed", "uncredited", "recommendation")
_RULED_OFF = re.compile(r"[-–]|[-–_=`]{3,}")
_THOUSANDS = r"[1-9][0-9]{0,2}%s[0-9]{3}"


@dataclass(frozen=True)
class Line:
    table: "Table"
    row: int
    cells: list[str]
    carried: frozenset[int]
    """The columns whose cell is merged with the one above, or is a ditto mark."""
    dittos: frozenset[int]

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

    def repeats(self, role: str) -> bool:
        """Whether this row gives it again, with a ditto mark."""
        return any(one.index in self.dittos for one in self.table.having(role))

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
            if re.search(r"\d\s*[\r\n]\s*\d", text):
                raise ValueError("This cell holds several numbers. Give each a row of its own.")
            typed = self.table.unambiguous(split_footnote(text)[0], shape)
            if column.role in ("layer_rrf", "layer_credits") or _is_bare(typed):
                typed = _with_unit(typed, self._with_own_unit(column, shape), shape)
            quantity = validated(shape, {"value": number_or_text(typed)})
            if shape is TolerableFrequency and quantity.known > 1:
                raise ValueError(f"{text} would tolerate this more than once a year. Is it a class, or an exponent?")
            return quantity
        except (ValueError, InvalidInputError) as error:
            cause = error.problems[0].cause if isinstance(error, InvalidInputError) else str(error)
            self.table.ledger.say("unreadable", self.place(column), cause)
            return shape(rationale=f"The spreadsheet had “{one_line(text)[:200]}”.")

    def _with_own_unit(self, column: Column, shape: type[Quantity]) -> Column:
        """A row may give the unit in the cell beside it."""
        beside = self.table.units_of(column) if issubclass(shape, Frequency | Hours | Seconds) else None
        if not beside:
            return column
        if is_measure(unit := self.cell(beside)):
            # On both sides, so that it outranks a unit in the heading.
            return replace(column, group="", own=f"in {unit} {column.heading} {unit}")
        usual = unit_in(column.heading) or ("year" if issubclass(shape, Frequency) else shape.unit.strip())
        if any(is_measure(text) and unit_in(f"in {text}") != usual for text in beside.filled):
            raise ValueError(f"Other rows give a unit in column {letters(beside.index)}, and this one does not.")
        return column

    def settle(self, words: str, imported: bool = True) -> None:
        self.table.ledger.fates[self.row] = Fate("imported" if imported else "left out", words)

    def leave_as_remark(self) -> None:
        self.settle("A remark, outside the table", imported=False)
        self.table.ledger.say("warning", self.place(), "This row is a lone remark, and is left out.")


def unreadable_error(text: str) -> str:
    if text == UNCOMPUTED:
        return "This formula has no stored result. Open the file in a spreadsheet and save it again."
    return f"This cell holds an error ({text})."


def _is_bare(text: str) -> bool:
    """Whether it is a number with no unit of its own."""
    try:
        read_number(text)
    except ValueError as error:
        return not isinstance(error, UnreadableError) and not re.search(
            "[a-df-wyz]", text.casefold().replace(" in ", "")
        )
    return True


def _with_unit(text: str, column: Column, shape: type[Quantity]) -> str:
    if column.role == "layer_rrf":
        return text if "rrf" in text.casefold() else f"RRF {text}"
    if column.role == "layer_credits":
        if text not in ("0", "1", "2", "3", "4"):
            raise ValueError(f"“{text}” is not a count of credits from 0 to 4. If it is a PFD, map the column so.")
        return f"1e-{text}" if int(text) else "1"
    if issubclass(shape, Frequency):
        return as_rate(text, column.heading, is_limit=shape is TolerableFrequency)
    unit = unit_in(column.heading)
    if shape in (Hours, Seconds):
        return f"{text} {unit}" if unit and f" {unit}" != shape.unit else text
    if re.search(r"%|\bper ?cent|\bpct\b|prozent", column.heading, re.I) and "%" not in text and is_number(text):
        others = [other for other in column.filled if other.isdecimal() and other != "1"]
        if "100" in others:
            return f"{text}%"
        if 0 < read_number(text) < 1 or (text == "1" and others):
            raise ValueError(f"Under a heading in per cent, {text} could be a fraction or {text}%. Type it with %.")
        # A spreadsheet stores 100% as 1, and that reading claims no credit.
        return text if text == "1" else f"{text}%"
    return text


class Table:
    def __init__(self, grid: Grid, layout: Layout, ledger: Ledger) -> None:
        self.grid, self.layout, self.ledger = grid, layout, ledger
        self._by_roles: dict[tuple[str, ...], list[Column]] = {}
        self._units: dict[int, Column | None] = {}
        cells = {text for column in layout.columns if column.role not in (NOTES, IGNORE) for text in column.samples}
        self._marks = {found[1] for text in cells if (found := re.fullmatch(r"0([.,])[0-9]+", text))}

    def having(self, *roles: str) -> list[Column]:
        if roles not in self._by_roles:
            self._by_roles[roles] = self.layout.having(*roles)
        return self._by_roles[roles]

    def column(self, role: str) -> Column | None:
        return next(iter(self.having(role)), None)

    def units_of(self, column: Column) -> Column | None:
        """The column of units on its right, or else one on its left that no other number claims."""
        if column.index not in self._units:
            found = {one.index: one for one in self.having(NOTES, IGNORE) if any(map(is_measure, one.filled))}
            timed = self.having("frequency", "tolerable", "proof_test_hours", "process_safety_time", "response_time")
            is_claimed = any(one.index == column.index - 2 for one in timed)
            left = None if is_claimed else found.get(column.index - 1)
            self._units[column.index] = found.get(column.index + 1) or left
        return self._units[column.index]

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
        # Where a blank means no credit, so does a ditto mark under it.
        credits = {one.index for one in self.layout.columns if one.role.startswith(_BLANK_IS_NONE)}
        # A total may repeat its hazard's tag.
        tags = {one.index for one in self.having("tag")}
        headed = max(map(len, grid.rows[self.layout.header : start]), default=0)
        for at, row in enumerate(grid.rows):
            texts = [text for text in row if text]
            if all(_RULED_OFF.fullmatch(text) for text in texts):
                fates[at] = Fate("empty", "Empty")
            elif at < start:
                fates[at] = Fate("heading", "Above the header" if at < self.layout.header else "Header")
                if at < self.layout.header and self.having("frequency") and _HOURLY.search(" ".join(texts)):
                    cause = "This speaks of hours. A frequency is per year unless its heading or cell has a unit."
                    rate = self.having("frequency")[0]
                    if self.layout.kind == "lopa" and not (
                        rate.is_chosen or unit_in(rate.heading) or self.units_of(rate)
                    ):
                        doubt = (
                            f"{cause} If “{rate.heading}” is per year, confirm its role. If not, add the unit to it."
                        )
                        self.ledger.ask(Question("columns", rate.letter), Place(at), doubt)
                    else:
                        self.ledger.say("warning", Place(at), cause)
            elif [text.casefold() for text in texts] in headers:
                fates[at] = Fate("heading", "The header again")
            elif is_total([text for column, text in enumerate(row) if column not in tags or text != above[column]]):
                fates[at] = Fate("left out", "A total, which Silroom works out itself")
                self.ledger.say("note", Place(at), "This row is a total, and is left out.")
            else:
                if grid.is_delimited and any(row[headed:]):
                    cause = "This row has more cells than the header. Quote any text or number that holds a separator."
                    self.ledger.say("error", Place(at), cause)
                cells, carried, dittos = (row + [""] * width)[:width], set(), set()
                for column, text in enumerate(cells):
                    if not text and (at, column) in merged:
                        cells[column] = grid.cell(merged[at, column], column)
                        carried.add(column)
                    elif text and is_ditto(text):
                        cells[column] = above[column]
                        dittos.add(column)
                    above[column] = cells[column] or ("" if column in credits else above[column])
                line = Line(self, at, cells, frozenset(carried | dittos), frozenset(dittos))
                self._check_looks(line)
                self._check_text(line)
                yield line

    def _check_looks(self, line: Line) -> None:
        """What a person has hidden or struck out may be meant to be gone."""
        looks = self.grid.looks
        if line.row in looks.hidden_rows:
            self.ledger.say("warning", Place(line.row), "This row is hidden in the file, and is read like any other.")
        for column in self.layout.columns if looks.hidden_columns or looks.struck else ():
            if line.cell(column) and column.role not in (NOTES, IGNORE):
                if column.index in looks.hidden_columns:
                    cause = "This column is hidden in the file, and is read like any other."
                    self.ledger.say("warning", Place(None, column.index, column.heading), cause)
                if (line.row, column.index) in looks.struck:
                    cause = "This is struck out, which could mean deleted. Delete it, or take the line off."
                    self.ledger.say("error" if column.role in _CREDITS else "warning", line.place(column), cause)

    def _check_text(self, line: Line) -> None:
        roles = KINDS[self.layout.kind].roles
        for column in self.having("tag", "name", "sif", "category", "severity", "cause", "subsystem", "function"):
            if is_error(text := line.cell(column)):
                level: Level = "error" if roles[column.role].decides or column.role == "name" else "warning"
                self.ledger.say(level, line.place(column), unreadable_error(text))
