"""Writes the action sheet as xlsx."""

import io
from collections.abc import Sequence

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from app.exchange.action_sheet.layout import CHECK, EVIDENCE, HEADER_ROW, RESPONSE, STATUS, WIDTHS, Check
from app.exchange.sheets.workbook.writing import write_text
from app.model.minutes import Minute
from app.model.text import fold
from app.store.history.imports import Imported

_GUIDANCE = "Fill in the yellow cells and send the file back. Changes to other cells are not imported."


def write_action_sheet(project_name: str, actions: Sequence[Minute], owner: str, imported: Imported) -> bytes:
    """Of all the actions, or with `owner` of that person's."""
    actions = [action for action in actions if not owner or fold(action.owner) == fold(owner)]
    out = io.BytesIO()
    workbook = Workbook(out, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    page, cell = workbook.add_worksheet("Actions"), {"valign": "top", "text_wrap": True, "num_format": "@"}
    plain, asked = workbook.add_format(cell), workbook.add_format(cell | {"bg_color": "#FFF8DC", "border": 4})
    heading_look = workbook.add_format({"bold": True, "bg_color": "#E6EEFA", "bottom": 1})
    page.write_string(0, 0, f"Actions of {project_name}", workbook.add_format({"bold": True, "font_size": 14}))
    page.write_string(1, 0, _GUIDANCE)
    for column, (heading, width) in enumerate(WIDTHS.items()):
        page.write_string(HEADER_ROW, column, heading, heading_look)
        page.set_column(column, column, width, None, {"hidden": heading == CHECK})
    for row, action in enumerate(actions, HEADER_ROW + 1):
        for column, (heading, text) in enumerate(zip(WIDTHS, _cells(action, imported), strict=True)):
            write_text(page, row, column, text, asked if heading in (RESPONSE, EVIDENCE, STATUS) else plain)
    if actions:
        column, last = list(WIDTHS).index(STATUS), HEADER_ROW + len(actions)
        page.data_validation(HEADER_ROW + 1, column, last, column, {"validate": "list", "source": ["Open", "Closed"]})
        page.autofilter(HEADER_ROW, 0, last, len(WIDTHS) - 1)
    page.freeze_panes(HEADER_ROW + 1, 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    workbook.close()
    return out.getvalue()


def _cells(action: Minute, imported: Imported) -> list[str]:
    closure = action.closure
    closed = f"{closure.by} {closure.at[:10]}{' (imported)' if closure in imported else ''}" if closure else ""
    return [
        *(action.tag, action.sif, action.assessment or action.hazard, action.text, action.priority.capitalize()),
        *(action.owner, action.due, action.response, action.evidence, action.status.capitalize(), closed),
        Check.of(action).text,
    ]
