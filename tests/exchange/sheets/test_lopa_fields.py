"""What a worksheet's cells become, and what is asked."""

# ruff: noqa: E501

import io

import pytest
from xlsxwriter import Workbook

from app.exchange.sheets.mappings import read_mapping
from app.model.document import Document
from app.model.node import Node
from app.model.problems import InvalidInputError
from tests.support.sheets import as_ods, as_xlsx, gaps, imported, planned, rrfs, said

HEAD = "Scenario | SIF | TMEL | Cause | Frequency"


def with_columns(headings, *rows):
    """With no credit, each row has an RRF of 0.1 / 1e-5 = 10,000."""
    lines = [f"S-{at} | PZ-10{at} | 1e-5 | Valve shuts | 0.1 | {cells}" for at, cells in enumerate(rows, 1)]
    return "\n".join([f"{HEAD} | {headings}", *lines])


def test_each_cell_lands_in_its_field():
    project = imported(
        """
        Node | Unit | Design intent | Scenario | HAZOP ref | P&ID | SIF | TMEL | Cause | Frequency | IPL | PFD | Status | Recommendation | Chair
        2: Reactor | Resins | Hold 80 °C | S-1 | 2.4 | D-100 rev C; D-101 | TZ-1 | 1e-5 | Water lost | 0.1 | PSV-1 | 0.01 | Existing | | Ann
        | | | | | | | | | | TAH-2 | 0.1 | Proposed | Install TAH-2 |
        | | | | | | | | | | Training | 0.5 | Non-IPL | |
        | | | | | | | | | | Trip (this SIF) | 0.001 | Existing | |
        """
    )
    (hazard,), (node,), (action,) = project.hazards, project.all(Node), project.notes
    assert gaps(project) == [100]
    assert (node.tag, node.name, node.unit, node.design_intent) == (hazard.node, "Reactor", "Resins", "Hold 80 °C")
    assert [document.citation for document in project.all(Document)] == ["D-100 rev C", "D-101"]
    assert (hazard.hazop_reference, hazard.documents) == ("2.4", ["D-100", "D-101"])
    assert [(layer.status, layer.sif, layer.pfd.text) for layer in project.layers] == [
        ("existing", "", "0.01"), ("proposed", "", "0.1"), ("existing", "", "0.5"), ("existing", "TZ-1", ""),
    ]  # fmt: skip
    assert hazard.causes[0].uncredited == ["Training"]
    assert "Non-IPL" in hazard.causes[0].judgement("Training").reason
    assert (action.type, action.hazard, action.sif, action.layer) == ("action", "S-1", "TZ-1", "TAH-2")
    assert "Chair: Ann" in hazard.notes


def test_each_cause_keeps_its_own_consequence_and_credits():
    project = imported(
        """
        Scenario | Category | TMEL | Cause | Frequency | Bund PFD
        S-1 | Safety | 1e-4 | Overfill | 0.1 | 0.5
        | Safety | 1e-4 | Leak | 0.02 | 1
        | Environment | 1e-6 | Overfill | 0.1 | 0.01
        """
    )
    # Safety: (0.1 × 0.5 + 0.02) / 1e-4 = 700. Environment: 0.1 × 0.01 / 1e-6 = 1000.
    assert rrfs(project) == {"S-1": 1000}
    assert [cause.name for cause in project.hazards[0].causes] == ["Overfill", "Leak"]


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("IPL | PFD | Status", "LAH-1 | 0.1 | Amber", "Amber"),
        ("IPL | PFD | Comments", "LAH-1 | 0.1 | Its test is overdue", "LAH-1"),
        ("IPL | PFD | Recommendation", "LAH-1 | 0.1 | Install LAH-1", "LAH-1"),
        ("IPL | PFD", "High pressure trip | 0.1", "High pressure trip"),
    ],
)
def test_a_doubtful_layer_earns_credit_only_by_an_answer(headings, cells, words):
    sheet = with_columns(headings, cells)
    assert planned(sheet).ledger.has("question")
    assert [gaps(imported(sheet, credits={words: earns})) for earns in (True, False)] == [[1000], [10_000]]


@pytest.mark.parametrize(
    ("headings", "cells", "answer", "expected"),
    [
        ("IPL | PFD | Gate 3", "LAH-1 | 0.1 | N", {"H": "layer_counts"}, 10_000),
        ("IPL | PFD today | PFD in 2030", "PSV-1 | 0.1 | 0.01", {"H": "notes"}, 1000),
        ("Alarm PFD by day | Alarm PFD by night", "0.1 | 0.5", {"F": "notes"}, 5000),
        ("IPL | PFD | Candidate IPL | PFD", "PSV-1 | 0.01 | LAH-1 | 0.1", {"H": "proposed"}, 100),
        ("Wx", "0.5", {"F": "modifier"}, 5000),
    ],
)
def test_a_doubtful_column_is_asked_about(headings, cells, answer, expected):
    sheet = with_columns(headings, cells)
    assert planned(sheet).ledger.has("question")
    assert gaps(imported(sheet, columns=answer)) == [expected]


def test_occupancy_protects_a_river_only_by_an_answer():
    sheet = (
        "Scenario | TMEL safety | TMEL environment | Cause | Frequency | Occupancy\nS-1 | 1e-4 | 1e-4 | A | 0.1 | 0.1"
    )
    assert planned(sheet).ledger.has("question")
    assert [gaps(imported(sheet, credits={"Occupancy": earns})) for earns in (True, False)] == [[100], [1000]]


def test_the_sheets_results_show_whether_an_unknown_column_is_a_credit():
    assert gaps(imported(with_columns("Wx | Required RRF", "0.5 | 5000", "0.2 | 2000"))) == [2000, 5000]
    assert gaps(imported(with_columns("Wx | Required RRF", "0.5 | 10000", "0.2 | 10000"))) == [10_000, 10_000]
    # This one closes every gap, as the SIF would.
    assert planned(with_columns("Wx | Mitigated frequency", "1e-4 | 1e-5", "5e-5 | 5e-6")).is_blocked


def test_one_difference_is_named_and_many_are_a_question():
    plan = planned(with_columns("Alarm PFD | Required RRF", "0.1 | 1000", "0.1 | 10000", "0.33 | 3,300"))
    assert [(row.hazard, row.agrees) for row in plan.comparisons] == [("S-1", True), ("S-2", False), ("S-3", True)]
    assert not plan.is_blocked
    sheet = with_columns("Alarm PFD | Required RRF", "0.1 | 10000", "0.1 | 10000")
    assert "Are the columns read correctly?" in said(planned(sheet))
    assert gaps(imported(sheet, accept_differences=True)) == [1000, 1000]


def test_a_raised_mark_leads_to_its_footnote_in_xlsx():
    out = io.BytesIO()
    with Workbook(out, {"constant_memory": True}) as workbook:
        page = workbook.add_worksheet()
        page.write_row(0, 0, ["Scenario", "TMEL", "Cause", "Frequency", "IPL", "PFD"])
        page.write_row(1, 0, ["S-1", 1e-5, "A", 0.1, "PSV-1"])
        page.write_rich_string(1, 5, "0.01", workbook.add_format({"font_script": 1}), "a")
        page.write(3, 0, "(a) Out of service since May.")
    project = imported(out.getvalue())
    assert (gaps(project), project.layers[0].status) == ([10_000], "out-of-service")
    assert "since May" in project.hazards[0].notes


def test_a_percentage_in_ods_is_not_divided_again():
    cell = (
        '<table:table-cell office:value-type="percentage" office:value="0.25"><text:p>25%</text:p></table:table-cell>'
    )
    rows = [["Scenario", "TMEL", "Cause", "Frequency", "Occupancy (%)"], ["S-1", "1e-5", "A", "0.1", cell]]
    assert gaps(imported(as_ods(rows))) == [2500]


def test_a_mapping_tells_repeated_headings_apart_and_says_what_it_misses():
    sheet = with_columns("IPL 1 | PFD | IPL 2 | PFD", "PSV-1 | 0.01 | LAH-1 | 0.1")
    mapping = planned(sheet, columns={"I": "uncredited_pfd"}).mapping
    assert mapping.columns == {"PFD #2": "uncredited_pfd"}
    assert gaps(imported(sheet, mapping=mapping.text)) == [100]
    assert "lacks: PFD #2" in said(planned(with_columns("IPL | PFD", "PSV-1 | 0.01"), mapping=mapping.text))
    with pytest.raises(InvalidInputError, match="which no column can have"):
        read_mapping(mapping.text.replace("uncredited_pfd", "other"))


def test_a_sheet_of_prose_is_not_taken_for_a_form():
    prose = [["Causes are joined by or"], ["Severity is the worst case"], ["Safeguards prevent a deviation"]]
    hazop = [["Deviation", "Cause", "Consequence"], ["No flow", "Pump trips", "Dry running"]]
    assert planned(as_xlsx({"Assumptions": prose, "HAZOP": hazop})).grid.name == "HAZOP"
