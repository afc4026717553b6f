"""What calamine does not tell: where the error cells are, what is hidden, and how large a sheet is before it is loaded.

It gives an error, or a formula with no stored result, as a blank, and a blank may mean "as above".
"""

import io
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from app.exchange.sheets.grid import (
    ERROR,
    MAX_ROWS,
    TOO_LARGE,
    UNCOMPUTED,
    Address,
    Looks,
    Span,
    column_number,
    is_too_large,
)
from app.exchange.sheets.units import is_measure
from app.model.problems import invalid

Attributes = dict[str, str]
_ON = ("1", "true")
_LAST_COLUMN = 16_384


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    faults: dict[Address, str] = field(default_factory=dict)
    merged: list[Span] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)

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
    styles = _styles(archive) if "xl/styles.xml" in archive.namelist() else {}
    return {name: _survey_xlsx_sheet(archive, member, styles) for name, member in members.items()}


def _styles(archive: ZipFile) -> dict[str, tuple[bool, str]]:
    """By a cell's style number: whether it is struck out, and the words that its format adds."""
    section, formats, struck, styles = "", dict[str, str](), list[bool](), dict[str, tuple[bool, str]]()

    def opened(tag: str, found: Attributes) -> None:
        nonlocal section
        if tag in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "extLst"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[found.get("numFmtId", "")] = _wording(found.get("formatCode", "")[:255])
        elif (section, tag) == ("fonts", "font"):
            struck.append(False)
        elif (section, tag) == ("fonts", "strike"):
            struck[-1] = found.get("val", "1") in _ON
        elif (section, tag) == ("cellXfs", "xf"):
            font = int(found.get("fontId", 0))
            styles[str(len(styles))] = any(struck[font : font + 1]), formats.get(found.get("numFmtId", ""), "")

    _scan(archive, "xl/styles.xml", opened)
    return styles


def _wording(code: str) -> str:
    """A format can show 10 as "1 in 10", or 1e-5 as "1e-5 /h", and that is what the team has read."""
    words = r'((?:"[^"]*"|\\.| )*)'
    found = re.fullmatch(rf"{words}(?:General|[#0,.]+(?:E[+-]0+)?){words}", code.partition(";")[0])
    before, after = (re.sub(r'["\\]', "", part).strip() for part in (found.groups() if found else ("", "")))
    if re.fullmatch(r"(1|once) (in|every)|1 ?/", before, re.I):
        return f"{before} {{}} {after}".strip()
    return f"{{}} {after}" if is_measure(after) else ""


def _survey_xlsx_sheet(archive: ZipFile, member: str, styles: dict[str, tuple[bool, str]]) -> Survey:
    survey, row, column, cell_type, inside, style = Survey(), -1, -1, "", "", ""

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell_type, inside, style
        inside = tag
        if tag == "row":
            row, column = int(attributes.get("r", row + 2)) - 1, -1
            if attributes.get("hidden") in _ON and row < MAX_ROWS:
                survey.looks.hidden_rows.add(row)
        elif tag == "col" and attributes.get("hidden") in _ON:
            first, last = (min(max(int(attributes[end]), 1), _LAST_COLUMN) for end in ("min", "max"))
            survey.looks.hidden_columns.update(range(first - 1, last))
        elif tag == "c":
            style = attributes.get("s", "")
            place, cell_type = re.fullmatch("([A-Z]{1,3})([0-9]+)", attributes.get("r", "")), attributes.get("t", "")
            row, column = (int(place[2]) - 1, column_number(place[1])) if place else (row, column + 1)
        elif tag in ("f", "v", "is") and column >= 0:
            if survey.reach(row, column):
                raise _EnoughError
            is_struck, wording = styles.get(style, (False, ""))
            if is_struck:
                survey.looks.struck.add((row, column))
            if wording and cell_type in ("", "n"):
                survey.looks.worded[row, column] = wording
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
            if found.get("visibility", "visible") != "visible":
                survey.looks.hidden_rows.update(range(row, min(row + height, MAX_ROWS)))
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
