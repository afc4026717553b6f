"""Writes the workbook's sheets as xlsx."""

import io
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from app.exchange.sheets.workbook import layout
from app.exchange.sheets.workbook.contents import Sheet, sheets_of
from app.model.project import Project
from app.model.quantities import as_typed
from app.study.sif_status import SifStatus

_WIDEST = 55


def write_workbook(project: Project, statuses: Sequence[SifStatus]) -> bytes:
    out = io.BytesIO()
    workbook = Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    workbook.set_properties({"title": project.details.name[:250]})
    cell = {"valign": "top", "text_wrap": True}
    looks = {
        "title": {"bold": True, "font_size": 14},
        "guidance": {"font_color": "#566172"},
        "heading": {"bold": True, "bg_color": "#E6EEFA", "bottom": 1, "text_wrap": True, "valign": "bottom"},
        # As text, so that a typed 1/10 does not turn into a date.
        "text": cell | {"num_format": "@"},
        "lead": cell | {"num_format": "@", "bold": True},
        "tick": cell | {"align": "center"},
        "number": cell | {"align": "left"},
    }
    formats = {name: workbook.add_format(look) for name, look in looks.items()}
    for sheet in sheets_of(project, statuses):
        _write_sheet(workbook.add_worksheet(sheet.name), sheet, formats)
    workbook.close()
    return out.getvalue()


def _write_sheet(page: Any, sheet: Sheet, formats: dict[str, Any]) -> None:
    page.write_string(0, 0, sheet.title or sheet.name, formats["title"])
    page.write_string(1, 0, sheet.guidance, formats["guidance"])
    for column, heading in enumerate(sheet.headings):
        page.write_string(layout.HEADER_ROW, column, heading, formats["heading"])
        lengths = [len(as_typed(row[column])) for row in sheet.rows] + [len(word) for word in heading.split()]
        width = min(max(*lengths, len(heading) // 2, 8) + 2, _WIDEST)
        page.set_column(column, column, width, None, {"hidden": heading == layout.CHECK})
    for number, row in enumerate(sheet.rows, layout.HEADER_ROW + 1):
        is_lead = (sheet.name == layout.LOPA and row[2] in ("Cause", "Consequence")) or (
            sheet.name == layout.TARGETS and not row[3]
        )
        for column, value in enumerate(row):
            # A spreadsheet keeps 15 digits, so a longer number stays text.
            if isinstance(value, int | float) and float(f"{value:.15g}") == value:
                page.write_number(number, column, value, formats["number"])
            elif text := as_typed(value):
                look = "tick" if sheet.headings[column].startswith(layout.NEEDED_BY) else "lead" if is_lead else "text"
                write_text(page, number, column, text, formats[look])
    page.freeze_panes(layout.HEADER_ROW + 1, 0)
    page.repeat_rows(layout.HEADER_ROW)
    page.set_landscape()
    page.fit_to_pages(1, 0)


def write_text(page: Any, row: int, column: int, text: str, look: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        page.write_rich_string(row, column, text[0], text[1], text[2:], look)
    else:
        page.write_string(row, column, text, look)
