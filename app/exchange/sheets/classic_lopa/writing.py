"""Writes the classic LOPA sheet as xlsx."""

import io
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]
from xlsxwriter.utility import xl_cell_to_rowcol  # type: ignore[import-untyped]

from app.exchange.project_file import write_project
from app.exchange.sheets.classic_lopa import formulas, results
from app.exchange.sheets.classic_lopa.formulas import Formula
from app.exchange.sheets.classic_lopa.lines import NOT_CREDITED, WORDING, Line, LineMaker, headings_of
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
from app.exchange.sheets.grid import MAX_ROWS, letters
from app.exchange.sheets.workbook.writing import write_text
from app.methods.result import as_float
from app.model.criteria import LIMIT_BASES
from app.model.project import Project
from app.study.scenarios import scenarios
from app.study.whole import Study

_EDGES = {"standard": "A PFD of exactly 1e-2 is SIL 1.", "conservative": "A PFD of exactly 1e-2 is SIL 2."}
_EDITING = "Change a number in its yellow cell: the other cells that show it follow. Do not sort the lines."
_OF_TARGETS = (
    "The study's target is Silroom's at the export, and is the one to use. It does not follow edits made here."
)
_OF_RECORD = (
    "Silroom needs this sheet to import the file. It holds all the study's inputs, with any calibration. "
    "Delete it if the reader must not have them: no formula uses it."
)
_MOST_LINES = 27
"""A row can be 409 points high."""
_CELL = {"valign": "top", "text_wrap": True, "border": 1, "border_color": "#D5DAE1"}
_FIGURE = _CELL | {"num_format": "0.000E+00", "align": "center"}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "guidance": {"font_color": "#566172"},
    "heading": _CELL | {"bold": True, "bg_color": "#E6EEFA", "valign": "bottom"},
    "text": _CELL | {"num_format": "@"},
    "plain": _CELL | {"align": "center"},
    "input": _CELL | {"align": "center", "bg_color": "#FFF8DC"},
    "figure": _FIGURE,
    "gap": _FIGURE | {"num_format": "#,##0.00"},
    "alert": {"bold": True, "font_color": "#9C0006", "bg_color": "#FFC7CE"},
}
_WIDE = {*WORDING, "Name", results.STUDY, results.CHECK, "Adopted target"}
_WIDTHS = dict.fromkeys(_WIDE, 30) | {"Line": 6, "Sum number": 9, "SIL": 14, NOT_CREDITED: 40, results.WHY: 60}


def write_lopa_sheet(project: Project, study: Study) -> bytes:
    """`study` is that of `project`, but may lack its details."""
    maker = LineMaker(project)
    lines = [maker.line(number, scenario) for number, scenario in enumerate(scenarios(study), 1)]
    headings, criteria, out = headings_of(lines), project.criteria, io.BytesIO()
    with Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}) as workbook:
        workbook.set_properties({"title": project.details.name[:250]})
        looks = {name: workbook.add_format(look) for name, look in _LOOKS.items()}
        rules = f"{LIMIT_BASES[criteria.limit_basis][1]} {_EDGES[criteria.band_edge]}"
        title = f"LOPA: {project.details.name}"
        sheet = _Page(workbook.add_worksheet(LINES), looks, [*headings, *results.RESULTS])
        sheet.start(title, f"{rules} Gap = sum where the SIF acts / (tolerable − sum where it does not).", _EDITING, 3)
        targets = _Page(workbook.add_worksheet(TARGETS), looks, results.TARGET_HEADINGS)
        targets.start(title, rules, _OF_TARGETS, 1)
        sheet.write_inputs(lines, headings)
        by_sif: dict[str, list[Line]] = defaultdict(list)
        for line in lines:
            by_sif[line.scenario.case.sif.tag].append(line)
        worked = results.Results(headings, criteria)
        for sif in study.project.sifs:
            found = worked.of(sif, study.sifs[sif.tag], by_sif[sif.tag])
            sheet.write_results([cell for row in found.lines for cell in row])
            targets.write_results(found.target)
        page = workbook.add_worksheet(RECORD)
        page.print_area(0, 0, 1, 20)
        page.fit_to_pages(1, 1)
        page.write_string(0, 0, MARK, looks["title"])
        page.write_string(1, 0, _OF_RECORD, looks["guidance"])
        for row, text in enumerate(_record(project, headings, lines).as_cells(), RECORD_ROW):
            page.write_string(row, 0, text, looks["guidance"])
    return out.getvalue()


def _record(project: Project, headings: list[str], lines: Sequence[Line]) -> Record:
    data = json.loads(write_project(replace(project, notes=[], meetings=[])))
    for item in (*data.get("sifs", ()), *data.get("assessments", ())):
        item.pop("accepted", None)
    numbers: dict[Number, int] = {}
    rows = [[line.cells.get(heading, "") for heading in headings] for line in lines]
    cells = [
        [cell if isinstance(cell, str) else numbers.setdefault(cell, len(numbers)) for cell in row] for row in rows
    ]
    wording = [headings.index(heading) for heading in WORDING]
    return Record(project=data, headings=headings, wording=wording, numbers=list(numbers), lines=cells)


class _Page:
    def __init__(self, page: Any, looks: dict[str, Any], headings: Sequence[str]) -> None:
        self._page, self._looks, self._headings = page, looks, headings
        self._widths = [_WIDTHS.get(heading, 24 if heading[-1].isdigit() else 13) for heading in headings]
        self._heights: dict[int, int] = {}

    def start(self, title: str, rules: str, guidance: str, frozen_columns: int) -> None:
        page, looks = self._page, self._looks
        for row, (text, look) in enumerate(((title, "title"), (rules, "guidance"), (guidance, "guidance"))):
            page.write_string(row, 0, text, looks[look])
        for column, heading in enumerate(self._headings):
            self._text(HEADER_ROW, column, heading, "heading")
            page.set_column(column, column, self._widths[column])
        check = self._headings.index(results.CHECK)
        for words in (formulas.LAXER, formulas.NO_FIGURE):
            rule = {"type": "cell", "criteria": "==", "value": f'"{words}"', "format": looks["alert"]}
            page.conditional_format(HEADER_ROW + 1, check, HEADER_ROW + MAX_ROWS, check, rule)
        page.freeze_panes(HEADER_ROW + 1, frozen_columns)
        page.repeat_rows(HEADER_ROW)
        page.set_landscape()
        page.set_paper(8)
        page.fit_to_pages(1, 0)

    def write_inputs(self, lines: Sequence[Line], headings: Sequence[str]) -> None:
        """A number that several lines use is typed once, and the others refer to that cell."""
        page, looks = self._page, self._looks
        homes: dict[Pointer, str] = {}
        for row, line in enumerate(lines, HEADER_ROW + 1):
            for column, heading in enumerate(headings):
                cell = line.cells.get(heading, "")
                if heading == "Line":
                    page.write_number(row, column, row - HEADER_ROW, looks["plain"])
                elif isinstance(cell, str):
                    is_for_a_number = not cell and not heading[-1].isdigit()
                    self._text(row, column, cell, "plain" if is_for_a_number else "text")
                elif home := homes.get(cell.pointer):
                    value = "" if cell.value is None else cell.value
                    self._formula(row, column, f'IF(ISNUMBER({home}),{home},"")', "plain", value)
                else:
                    page.write(row, column, cell.value, looks["input" if cell.pointer else "plain"])
                    homes |= {cell.pointer: f"${letters(column)}${row + 1}"} if cell.pointer else {}

    def write_results(self, cells: Sequence[Formula]) -> None:
        for cell in cells:
            row, column = xl_cell_to_rowcol(cell.cell)
            heading, value = self._headings[column], cell.value if isinstance(cell.value, str) else as_float(cell.value)
            is_figure = heading in (results.RESULTS[0], *results.RESULTS[2:4], "Required PFD")
            look = "gap" if "RRF" in heading else "figure" if is_figure else "plain" if len(str(value)) < 40 else "text"
            if cell.text:
                self._formula(row, column, cell.text, look, value)
            elif isinstance(value, str):
                self._text(row, column, value, look)
            else:
                self._page.write_number(row, column, value, self._looks[look])

    def _text(self, row: int, column: int, text: str, look: str) -> None:
        """Not every spreadsheet makes a row high enough for its wrapped text."""
        write_text(self._page, row, column, text, self._looks[look])
        lines = min(len(wrap(text[:2_000], self._widths[column] - 1)), _MOST_LINES)
        if lines > self._heights.get(row, 1):
            self._heights[row] = lines
            self._page.set_row(row, 15 * lines)

    def _formula(self, row: int, column: int, text: str, look: str, value: float | str) -> None:
        self._page.write_formula(row, column, f"={text}", self._looks[look], value)
