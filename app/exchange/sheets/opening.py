"""A file's bytes to its sheets. The content decides the format, not the name."""

import io
from dataclasses import dataclass
from datetime import datetime
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from app.exchange.decoding import decode_sheet, require_small
from app.exchange.sheets.cell_details import Survey, survey_ods, survey_xls, survey_xlsx
from app.exchange.sheets.cell_formats import worded
from app.exchange.sheets.delimited import read_delimited
from app.exchange.sheets.grid import TOO_LARGE, Grid, is_too_large, trimmed
from app.exchange.xml_files import is_xml
from app.model.problems import InvalidInputError, invalid
from app.model.quantities import as_typed
from app.model.text import printable_label

MAX_UNPACKED_BYTES = 200 * 1024 * 1024
_IS_XML = "This is XML. Save a spreadsheet as xlsx. Import an Open-PSA fault tree from the list of projects."
_UNREADABLE = "The file cannot be opened. It may be damaged, have a password, or not be xlsx, xls, ods or CSV."


@dataclass(frozen=True)
class Book:
    name: str
    grids: list[Grid]
    code_page: str = ""


def open_book(content: bytes, name: str, encoding: str = "") -> Book:
    require_small(content)
    name = printable_label(name) or "a spreadsheet"
    if not content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        if is_xml(content, name):
            raise invalid(_IS_XML)
        text, code_page = decode_sheet(content, encoding)
        return Book(name, [read_delimited(text, name)], code_page)
    try:
        return Book(name, _grids(content, _survey_archive(content) if content[:2] == b"PK" else survey_xls(content)))
    except (InvalidInputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        # Three parsers read this, each with its own errors, and a panic in calamine is not an Exception.
        raise invalid(_UNREADABLE) from error


def cell_text(value: object) -> str:
    """A float has the 15 digits that a spreadsheet shows, so that =0.1*0.1 is 0.01 and stays on its band edge."""
    if isinstance(value, float):
        return as_typed(float(f"{value:.15g}"))
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return trimmed(str(value))


def _survey_archive(content: bytes) -> dict[str, Survey]:
    with ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise invalid(f"Unpacked, the file is larger than the limit of {MAX_UNPACKED_BYTES // 1024**2} MB.")
        # A member that is larger than it declares fails its checksum.
        if archive.testzip():
            raise invalid(_UNREADABLE)
        return survey_ods(archive) if "content.xml" in archive.namelist() else survey_xlsx(archive)


def _grids(content: bytes, surveys: dict[str, Survey]) -> list[Grid]:
    workbook, grids = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        survey = surveys[about.name]
        if is_too_large(survey.rows, survey.columns):
            grids.append(Grid(about.name, [], refusal=TOO_LARGE))
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        rows = [list(map(cell_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        for (row, column), form in survey.looks.worded.items():
            if row < len(rows) and column < len(rows[row]) and rows[row][column]:
                rows[row][column] = worded(rows[row][column], form)
        for (row, column), text in (survey.raised | survey.faults).items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = trimmed(text)
        merged = sheet.merged_cell_ranges or survey.merged
        grids.append(Grid(about.name, rows, merged, survey.looks, is_hidden=about.visible != SheetVisibleEnum.Visible))
    if not grids:
        raise invalid("The file has no sheet.")
    return grids
