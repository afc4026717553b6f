"""Spreadsheets made for a test, and what importing them gives."""

import csv
import io
from xml.sax.saxutils import escape
from zipfile import ZipFile

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from app.exchange.sheets.importing import Choices, plan_import
from app.exchange.sheets.opening import open_book
from app.methods import registry
from app.model.criteria import Criteria
from app.model.project import Details, Project
from app.study.whole import Study
from tests.support.files import ROOT

SAMPLES = ROOT / "tests" / "exchange" / "sheets" / "samples"
# H-1: 0.3 × 0.5 × (0.1 × 0.01 + 0.2 × 0.1 × 0.01) / 1e-5. H-2: 0.1 × 0.25 × 0.1 × 0.1 / 1e-6. H-3: 0.05 / 1e-3.
SAMPLE_RRFS = {"H-1": 18, "H-2": 250, "H-3": 50}


def sample_rows(name="lopa-worksheet"):
    return list(csv.reader((SAMPLES / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def as_csv(rows, separator=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(sheets, then=None):
    """`sheets` are rows by name. `then` may write more on the last one."""
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True, "strings_to_numbers": True, "strings_to_formulas": False}) as workbook:
        for name, rows in sheets.items():
            page = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                page.write_row(number, 0, row)
        if then:
            then(page)
    return out.getvalue()


def as_ods(rows):
    """A cell that starts with < is its own XML."""
    spaces = {name: f"urn:oasis:names:tc:opendocument:xmlns:{name}:1.0" for name in ("office", "table", "text")}
    spaces["calcext"] = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
    filled = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    cells = [
        [one if one[:1] == "<" else filled.format(escape(one)) if one else "<table:table-cell/>" for one in row]
        for row in rows
    ]
    table = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in cells)
    declared = " ".join(f'xmlns:{name}="{space}"' for name, space in spaces.items())
    body = f'<office:spreadsheet><table:table table:name="LOPA">{table}</table:table></office:spreadsheet>'
    out = io.BytesIO()
    with ZipFile(out, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {declared}><office:body>{body}</office:body></office:document-content>",
        )
    return out.getvalue()


def cells_of(content):
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in workbook.sheet_names}


def planned(content, project=None, **choices):
    """Of bytes, rows, or lines with | between the cells."""
    if isinstance(content, str):
        content = [[cell.strip() for cell in line.split("|")] for line in content.strip().splitlines()]
    content = content if isinstance(content, bytes) else as_csv(content)
    book = open_book(content, "sheet", choices.get("encoding", ""))
    return plan_import(book, Choices(**choices), project or Project(Details(name="Study"), Criteria()))


def imported(content, project=None, **choices):
    plan = planned(content, project, **choices)
    assert not plan.is_blocked, said(plan)
    return plan.outcome.project


def said(plan):
    return "\n".join(map(str, plan.ledger.remarks))


def rrfs(project):
    return {case.hazard.tag: registry.evaluate(case).rrf for case in registry.cases(project)}


def gaps(project):
    """The risk reduction that each LOPA needs in the whole study, from the least. An incomplete one gives 0."""
    return sorted(result.gap or 0 for _, result in Study.of(project).results)


HAZOP = [
    line.split("|")
    for line in (
        "Ref|Deviation|Cause|Consequence|Safeguards|Risk|Recommendation|Action by|Due date",
        "Node 1: Separator V-101",
        "Design intent: Separate gas at 20 barg",
        "Drawings:|PID-101 rev C, PID-102",
        "1.1.1|More pressure|PIC-101 fails|Vessel ruptures|1. PSV-101\n2. High pressure alarm|High|||",
        "1.1.2|||Flange leaks|||||",
        "1.1.3||External fire|Vessel ruptures|PSV-101||Check the relief case|Process|2027-03-31",
        "1.2.1|Less level|LV-101 sticks open|Gas blow-by|None||||",
        "Node 2: Export pump",
        "2.1.1|No flow|Valve shut|Seal fails|||Add a low flow trip|Instruments|03/04/2027",
    )
]


def hazop_workbook():
    """Title rows, a two-row header with repeated headings, and other sheets around it."""
    hazop = [
        ["HAZOP", "Rührkessel R1"],
        ["Version", "3", "Datum:", "2024-05-02"],
        ["", "Abweichung", "", "", "", "Ursache", "", "Auswirkung", "Schutzmaßnahme", ""],
        [
            "Fall",
            "Knoten",
            "Leitwort",
            "Parameter",
            "Schwere",
            "Knoten",
            "Beschreibung",
            "Beschreibung",
            "Beschreibung",
            "Empfehlung",
        ],
        ["", "R1", "Mehr", "Druck", "S2", "Zulauf", "Ventil bleibt offen", "Kessel birst", "SV-1", ""],
        ["", "R1", "Mehr", "Druck", "", "Mantel", "Kühlung fällt aus", "Kessel birst", "", "=TIC nachrüsten"],
        [],
        ["", "", "Weniger", "Füllstand", "", "Ablauf", "Leck", "Rührer läuft trocken", "", ""],
    ]
    return as_xlsx({"Deckblatt": [["Anlage", "Nord"], ["Druck", "6"]], "HAZOP": hazop, "Leer": []})
