"""What calamine does not tell: where the error cells are, what is hidden or raised, and how large a sheet is.

It gives an error, or a formula with no stored result, as a blank, and a blank may mean "as above".
"""

import io
import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from xml.parsers import expat
from zipfile import ZipFile

from app.exchange.sheets.cell_formats import PER_CENT, Run, with_raised, wording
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
from app.model.problems import invalid

Attributes = dict[str, str]
_ON = ("1", "true")
_LAST_COLUMN = 16_384


@dataclass
class Survey:
    rows: int = 0
    columns: int = 0
    faults: dict[Address, str] = field(default_factory=dict)
    raised: dict[Address, str] = field(default_factory=dict)
    """The text of cells that have a power or a footnote mark."""
    merged: list[Span] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)

    def reach(self, row: int, column: int) -> bool:
        """Count a filled cell, and say whether the sheet is now too large."""
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)
        return is_too_large(self.rows, self.columns)


class _EnoughError(Exception):
    pass


def _scan(
    archive: ZipFile,
    member: str,
    opened: Callable[[str, Attributes], None],
    text: Callable[[str], None] | None = None,
    closed: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("No spreadsheet declares a document type.")

    def start(name: str, attributes: Attributes) -> None:
        opened(name.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = start, text, refuse
    if closed:
        parser.EndElementHandler = lambda name: closed(name.rpartition(":")[2])
    with archive.open(member) as stream:
        parser.ParseFile(stream)


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    listed: list[Attributes] = []
    _scan(archive, "xl/workbook.xml", lambda tag, found: listed.append(found) if tag == "sheet" else None)
    links: dict[str, str] = {}
    _scan(archive, "xl/_rels/workbook.xml.rels", lambda _, at: links.update({at.get("Id", ""): at.get("Target", "")}))
    members = {one["name"]: posixpath.normpath(posixpath.join("/xl", links[one["id"]]))[1:] for one in listed}
    styles = _styles(archive) if "xl/styles.xml" in archive.namelist() else {}
    raised = _raised_strings(archive) if "xl/sharedStrings.xml" in archive.namelist() else {}
    return {name: _survey_xlsx_sheet(archive, member, styles, raised) for name, member in members.items()}


class _RichText:
    """Collects the runs of one xlsx string."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self.inside, self.is_raised = "", False

    def opened(self, tag: str, found: Attributes) -> None:
        self.inside = tag
        if tag in ("si", "is"):
            self.runs = []
        if tag in ("si", "is", "r", "vertAlign"):
            self.is_raised = found.get("val") == "superscript"

    def text(self, value: str) -> None:
        if self.inside == "t":
            self.runs.append((value, self.is_raised))


def _raised_strings(archive: ZipFile) -> dict[str, str]:
    """By the shared string's number."""
    rich, strings = _RichText(), list[str]()

    def closed(tag: str) -> None:
        rich.inside = ""
        if tag == "si":
            strings.append(with_raised(rich.runs))

    _scan(archive, "xl/sharedStrings.xml", rich.opened, rich.text, closed)
    return {str(number): text for number, text in enumerate(strings) if text}


def _styles(archive: ZipFile) -> dict[str, tuple[bool, str]]:
    """By a cell's style number: whether it is struck out, and the words that its format adds."""
    section, formats, struck, styles = "", {"9": PER_CENT, "10": PER_CENT}, list[bool](), dict[str, tuple[bool, str]]()

    def opened(tag: str, found: Attributes) -> None:
        nonlocal section
        if tag in ("numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "extLst"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[found.get("numFmtId", "")] = wording(found.get("formatCode", ""))
        elif (section, tag) == ("fonts", "font"):
            struck.append(False)
        elif (section, tag) == ("fonts", "strike"):
            struck[-1] = found.get("val", "1") in _ON
        elif (section, tag) == ("cellXfs", "xf"):
            font = int(found.get("fontId", 0))
            styles[str(len(styles))] = any(struck[font : font + 1]), formats.get(found.get("numFmtId", ""), "")

    _scan(archive, "xl/styles.xml", opened)
    return styles


def _survey_xlsx_sheet(
    archive: ZipFile, member: str, styles: dict[str, tuple[bool, str]], raised: dict[str, str]
) -> Survey:
    rich = _RichText()
    survey, row, column, cell_type, inside, style = Survey(), -1, -1, "", "", ""

    def opened(tag: str, attributes: Attributes) -> None:
        nonlocal row, column, cell_type, inside, style
        inside = tag
        rich.opened(tag, attributes)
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
            is_struck, form = styles.get(style, (False, ""))
            if is_struck:
                survey.looks.struck.add((row, column))
            if form and cell_type in ("", "n"):
                survey.looks.worded[row, column] = form
            if tag == "f":
                survey.faults[row, column] = UNCOMPUTED
            elif cell_type == "str":
                survey.faults.pop((row, column), None)
        elif tag in ("mergeCells", "conditionalFormatting", "dataValidations", "extLst"):
            column = -1

    def text(value: str) -> None:
        rich.text(value)
        if inside == "v" and value.strip():
            if cell_type == "s" and value in raised:
                survey.raised[row, column] = raised[value]
            survey.faults.pop((row, column), None)
            if cell_type == "e":
                survey.faults[row, column] = value if value.startswith("#") else ERROR

    def closed(tag: str) -> None:
        rich.inside = ""
        if tag == "is" and column >= 0 and (shown := with_raised(rich.runs)):
            survey.raised[row, column] = shown

    try:
        _scan(archive, member, opened, text, closed)
    except _EnoughError:
        survey.faults.clear()
    return survey


class _OdsStyles:
    """By a style's name: the words that its number format adds, and whether its text is raised or struck out."""

    def __init__(self) -> None:
        self.raised: set[str] = set()
        self.struck: set[str] = set()
        self._codes: dict[str, str] = {}
        self._formats: dict[str, str] = {}
        self._name, self._inside = "", ""

    def opened(self, tag: str, found: Attributes) -> None:
        self._inside = tag
        if tag == "style" or tag.endswith("-style"):
            self._name = found.get("name", "")
            inherited = self._formats.get(found.get("parent-style-name", ""), "")
            self._formats[self._name] = found.get("data-style-name", inherited)
            self._codes.pop(self._name, None)
        elif tag in ("number", "scientific-number"):
            self._codes[self._name] = self._codes.get(self._name, "") + "0"
        elif tag == "text-properties":
            if re.match("super|[1-9]", found.get("text-position", "")):
                self.raised.add(self._name)
            if found.get("text-line-through-style", "none") != "none":
                self.struck.add(self._name)

    def text(self, value: str) -> None:
        if self._inside == "text":
            self._codes[self._name] = f'{self._codes.get(self._name, "")}"{value}"'

    def closed(self, _: str) -> None:
        self._inside = ""

    def form(self, style: str) -> str:
        return wording(self._codes.get(self._formats.get(style, ""), ""))


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """calamine loads every sheet of an ods file at once, so one that is too large stops them all."""
    surveys: dict[str, Survey] = {}
    survey, name, row, height, column = Survey(), "", 0, 0, 0
    styles, column_styles, cells = _OdsStyles(), list[str](), list[Address]()
    runs, spans = list[Run](), list[bool]()

    def opened(tag: str, found: Attributes) -> None:
        nonlocal survey, name, row, height, column
        styles.opened(tag, found)
        if tag == "table":
            name, row, height = found.get("name", ""), 0, 0
            survey = surveys[name] = Survey()
            column_styles.clear()
        elif tag == "table-column":
            width = min(int(found.get("number-columns-repeated", 1)), _LAST_COLUMN - len(column_styles))
            column_styles.extend([found.get("default-cell-style-name", "")] * width)
        elif tag == "table-row":
            row, height, column = row + height, int(found.get("number-rows-repeated", 1)), 0
            if found.get("visibility", "visible") != "visible":
                survey.looks.hidden_rows.update(range(row, min(row + height, MAX_ROWS)))
        elif tag in ("table-cell", "covered-table-cell"):
            width = int(found.get("number-columns-repeated", 1))
            runs.clear()
            cells.clear()
            if "value-type" in found or "formula" in found:
                if survey.reach(row + height - 1, column + width - 1):
                    raise invalid(f"The sheet “{name}” is too large. {TOO_LARGE}")
                cells.extend((row + down, column + along) for down in range(height) for along in range(width))
                note_cells(found)
            if (spanned := int(found.get("number-rows-spanned", 1))) > 1:
                survey.merged.append(((row, column), (row + spanned - 1, column)))
            column += width
        elif tag in ("p", "span"):
            runs.extend([("\n", False)] if tag == "p" and runs else [])
            spans.append(found.get("style-name") in styles.raised)

    def note_cells(found: Attributes) -> None:
        kind = found.get("value-type")
        if kind in ("error", None):
            survey.faults.update(dict.fromkeys(cells, ERROR if kind else UNCOMPUTED))
        for cell in cells:
            style = found.get("style-name") or "".join(column_styles[cell[1] : cell[1] + 1])
            if form := PER_CENT if kind == "percentage" else styles.form(style) if kind == "float" else "":
                survey.looks.worded[cell] = form
            if style in styles.struck:
                survey.looks.struck.add(cell)

    def text(value: str) -> None:
        styles.text(value)
        runs.extend((value, is_raised) for is_raised in spans[-1:])

    def closed(tag: str) -> None:
        styles.closed(tag)
        if tag in ("p", "span"):
            spans.pop()
        elif tag == "annotation":
            runs.clear()
        elif tag == "table-cell" and (shown := with_raised(runs)):
            survey.raised.update(dict.fromkeys(cells, shown))

    if "styles.xml" in archive.namelist():
        _scan(archive, "styles.xml", styles.opened, styles.text, styles.closed)
    _scan(archive, "content.xml", opened, text, closed)
    return surveys


def survey_xls(content: bytes) -> dict[str, Survey]:
    import xlrd  # type: ignore[import-untyped]

    surveys = {}
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, formatting_info=True, logfile=io.StringIO())
    forms = {key: wording(number_format.format_str or "") for key, number_format in book.format_map.items()}
    for sheet in book.sheets():
        if is_too_large(sheet.nrows, sheet.ncols):
            raise invalid(f"The sheet “{sheet.name}” is too large. {TOO_LARGE}")
        survey = surveys[sheet.name] = Survey(sheet.nrows, sheet.ncols)
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                style = book.xf_list[cell.xf_index]
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    survey.faults[row, column] = xlrd.error_text_from_code.get(cell.value, ERROR)
                elif cell.ctype == xlrd.XL_CELL_NUMBER and (form := forms.get(style.format_key)):
                    survey.looks.worded[row, column] = form
                if book.font_list[style.font_index].struck_out:
                    survey.looks.struck.add((row, column))
                if changes := sheet.rich_text_runlist_map.get((row, column)):
                    starts, fonts = zip((0, style.font_index), *changes, strict=True)
                    pieces = [cell.value[start:end] for start, end in pairwise([*starts, None])]
                    heights = [book.font_list[font].escapement == 1 for font in fonts]
                    if shown := with_raised(list(zip(pieces, heights, strict=True))):
                        survey.raised[row, column] = shown
    return surveys
