"""What calamine does not tell: where the error cells are, and how large a sheet is before it is loaded.

It gives an error, or a formula with no stored result, as a blank, and a blank may mean "as above".
"""

import io
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from app.exchange.sheets.grid import ERROR, TOO_LARGE, UNCOMPUTED, Address, Span, column_number, is_too_large
from app.model.problems import invalid

Attributes = dict[str, str]


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    faults: dict[Address, str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)

    def reach(self, row: int, column: int) -> bool:
        """Count a filled cell, and say whether the sheet is now too large."""
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        return is_too_large(self.rows, self.columns)


class _EnoughError(Exception):
    pass


def _scan(
    archive: ZipFile, member: str, opened: Callable[[str, Attributes], None], text: Callable[[str], None] | None = None
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("No spreadsheet declares a document type.")

    def start(name: str, attributes: Attributes) -> None:
        opened(name.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = start, text, refuse
    with archive.open(member) as stream:
        parser.ParseFile(stream)


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    listed: list[Attributes] = []
    _scan(archive, "xl/workbook.xml", lambda tag, found: listed.append(found) if tag == "sheet" else None)
    links: dict[str, str] = {}
    _scan(archive, "xl/_rels/workbook.xml.rels", lambda _, at: links.update({at.get("Id", ""): at.get("Target", "")}))
    members = {one["name"]: posixpath.normpath(posixpath.join("/xl", links[one["id"]]))[1:] for one in listed}
    return {name: _survey_xlsx_sheet(archive, member) for name, member in members.items()}


def _survey_xlsx_sheet(archive: ZipFile, member: str) -> Survey:
    survey, row, column, cell_type, inside = Survey(), -1, -1, "", ""

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell_type, inside
        inside = tag
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
        elif tag == "c":
            place, cell_type = re.fullmatch("([A-Z]{1,3})([0-9]+)", attributes.get("r", "")), attributes.get("t", "")
            row, column = (int(place[2]) - 1, column_number(place[1])) if place else (row, column + 1)
        elif tag in ("f", "v", "is") and column >= 0:
            if survey.reach(row, column):
                raise _EnoughError
            if tag == "f":
                survey.faults[row, column] = UNCOMPUTED
            elif cell_type == "str":
                survey.faults.pop((row, column), None)
        elif tag in ("mergeCells", "conditionalFormatting", "dataValidations", "extLst"):
            column = -1

    def text(value: str) -> None:
        if inside == "v" and value.strip():
            survey.faults.pop((row, column), None)
            if cell_type == "e":
                survey.faults[row, column] = value if value.startswith("#") else ERROR

    try:
        _scan(archive, member, opened, text)
    except _EnoughError:
        survey.faults.clear()
    return survey


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """calamine loads every sheet of an ods file at once, so one that is too large stops them all."""
    surveys: dict[str, Survey] = {}
    survey, name, row, height, column = Survey(), "", 0, 0, 0

    def opened(tag: str, found: Attributes) -> None:
        nonlocal survey, name, row, height, column
        if tag == "table":
            name, row, height = found.get("name", ""), 0, 0
            survey = surveys[name] = Survey()
        elif tag == "table-row":
            row, height, column = row + height, int(found.get("number-rows-repeated", 1)), 0
        elif tag in ("table-cell", "covered-table-cell"):
            width, kind = int(found.get("number-columns-repeated", 1)), found.get("value-type")
            if (kind or "formula" in found) and survey.reach(row + height - 1, column + width - 1):
                raise invalid(f"The sheet “{name}” is too large. {TOO_LARGE}")
            if kind == "error" or ("formula" in found and not kind):
                cells = ((row + down, column + along) for down in range(height) for along in range(width))
                survey.faults.update(dict.fromkeys(cells, ERROR if kind else UNCOMPUTED))
            if (spanned := int(found.get("number-rows-spanned", 1))) > 1:
                survey.merged.append(((row, column), (row + spanned - 1, column)))
            column += width

    _scan(archive, "content.xml", opened)
    return surveys


def survey_xls(content: bytes) -> dict[str, Survey]:
    import xlrd  # type: ignore[import-untyped]

    surveys = {}
    for sheet in xlrd.open_workbook(file_contents=content, ragged_rows=True, logfile=io.StringIO()).sheets():
        if is_too_large(sheet.nrows, sheet.ncols):
            raise invalid(f"The sheet “{sheet.name}” is too large. {TOO_LARGE}")
        faults = {
            (row, column): xlrd.error_text_from_code.get(sheet.cell_value(row, column), ERROR)
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        surveys[sheet.name] = Survey(sheet.nrows, sheet.ncols, faults)
    return surveys
