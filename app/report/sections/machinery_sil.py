from collections.abc import Iterator
from dataclasses import replace

from app.methods.machinery_sil import CLASSES, PARAMETERS, MachineryResult, MachinerySil
from app.methods.method import Case
from app.model.machinery import CLASS_BANDS, EXAMPLE, SEVERITIES
from app.report.blocks import Block, Cell, Paragraph, Table, Text, sil_cell, working
from app.report.machinery_choices import choices

ACCOUNT = [
    "The team scores the severity (Se), the exposure (Fr), the probability of the event (Pr) and its avoidance (Av), "
    "after IEC 62061 before 2021. The class is Fr + Pr + Av. The table gives a SIL for the severity and the class, "
    "as a band of PFH. Where the standard asks for other measures, the result is “Below SIL 1”.",
]


def blocks(case: Case[MachinerySil], result: MachineryResult) -> Iterator[Block]:
    tables, chosen = case.criteria.machinery, (case.assessment.Se, result.class_band)

    def cell(severity: int, band: str) -> Cell:
        shown = sil_cell(tables.sil(severity, band))
        return replace(shown, text=f"● {shown.text}") if (severity, band) == chosen else replace(shown, bold=False)

    yield from choices(case.assessment, PARAMETERS, CLASSES)
    rows: list[list[Text]] = [
        [Cell(f"Se {severity}", bold=True), *(cell(severity, band) for band in CLASS_BANDS)] for severity in SEVERITIES
    ]
    columns = [("Severity", 0.8), *((f"Class {band}", 1.0) for band in CLASS_BANDS)]
    yield Table(columns, rows, "SILs: ● marks the chosen cell", centre_from=1)
    yield Paragraph(tables.sils_origin or EXAMPLE, "Origin of the table.")
    yield from working(result.working)
