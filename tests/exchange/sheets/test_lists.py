"""F matrices, HAZOPs and SIF lists."""

import pytest

from app.exchange.examples import example_project
from tests.support.files import one_assessment, project_of
from tests.support.sheets import hazop_workbook, imported, planned, rrfs, said, sample_rows

MATRIX = sample_rows("f-matrix")


def matrix_of(project):
    mitigation = project.hazards[0].mitigation
    pfds = {row.tag: row.pfd.exact for row in mitigation.subsystems}
    return pfds, {row.tag: set(row.needs) for row in mitigation.functions}


def marked(yes, no):
    return [[{"1": yes, "0": no}.get(cell, cell) for cell in row] for row in MATRIX]


@pytest.mark.parametrize(
    "rows",
    [
        MATRIX,
        marked("x", ""),
        marked("✓", "-"),
        marked("Ja", "Nein"),
        marked("1.00E+00", "0.00E+00"),
        [row[::-1] for row in MATRIX],
        [["", "", "", "Functions"], *marked("X", "")],
        [["Teilsystem", "Bezeichnung", "PFD", "Funktion", "", "", "", ""], ["", "", "", *MATRIX[0][3:]], *MATRIX[1:]],
        [["Function", *(row[0] for row in MATRIX[1:])], *list(zip(*MATRIX, strict=True))[2:]],
    ],
    ids=["ones", "crosses", "ticks", "words", "scientific", "reversed", "title", "two-row header", "transposed"],
)
def test_the_sample_matrix_is_the_tunnels(rows):
    assert matrix_of(imported(rows)) == matrix_of(example_project("road-tunnel"))


@pytest.mark.parametrize("text", ["?", "2", "#REF!"])
def test_a_doubtful_tick_is_refused(text):
    rows = sample_rows("f-matrix")
    rows[3][5] = text
    assert f"Error: row 4, column F (ASE): “{text}” is not a tick" in said(planned(rows))


def test_a_hazop_is_found_among_the_sheets_and_every_row_is_accounted_for():
    plan = planned(hazop_workbook())
    assert (plan.grid.name, plan.layout.kind, plan.layout.header, plan.layout.depth) == ("HAZOP", "hazards", 2, 2)
    assert plan.tally == "8 rows: 3 imported, 4 of titles and headings and 1 empty."
    pressure, level = plan.outcome.project.hazards
    assert (pressure.name, level.name) == ("R1: Mehr Druck", "R1: Weniger Füllstand")
    assert [cause.name for cause in pressure.causes] == ["Zulauf, Ventil bleibt offen", "Mantel, Kühlung fällt aus"]
    assert [row.description for row in pressure.consequences] == ["Kessel birst"]
    assert "S2" in pressure.notes
    assert [(cause.layers, cause.uncredited) for cause in pressure.causes] == [([], ["SV-1"]), ([], [])]
    assert [note.text for note in plan.outcome.project.notes] == ["=TIC nachrüsten"]


def test_a_likelihood_class_is_not_a_frequency():
    project = imported(
        "Node | Deviation | Causes | Consequences | Severity | Likelihood\nV1 | No flow | Pump stops | Fire | 4 | 2"
    )
    assert not project.hazards[0].causes[0].frequency.filled
    assert "Likelihood: 2" in project.hazards[0].notes


def test_a_plain_hazard_list():
    project = imported("ID | Hazard | Owner\nHZ-1 | Tank overflows | Ops\nHZ-2 | Hose bursts |", keep_notes=False)
    assert [(one.tag, one.name, one.notes) for one in project.hazards] == [
        ("HZ-1", "Tank overflows", ""),
        ("HZ-2", "Hose bursts", ""),
    ]


def test_a_sif_list_reads_units_and_adopts_nothing():
    sheet = """
        SIF No. | Description | Initiators | Final element | PST (min) | Test interval (months) | Mode | Target SIL
        PZ-1 | High pressure | PT-1 | XV-1 | 2 | 6 | Low demand | 2
        | | PT-2 | | | | |
        """
    (sif,) = imported(sheet).sifs
    assert (sif.tag, sif.name, sif.sensors, sif.mode) == ("PZ-1", "High pressure", "PT-1; PT-2", "low")
    assert (sif.process_safety_time.exact, sif.proof_test_hours.exact) == (120, 4380)
    assert (sif.adopted, sif.notes) == (None, "Target SIL: 2")


def studied(description=""):
    """0.1 a year against a limit of 1e-5: RRF 10,000."""
    categories = [
        {"name": "Safety", "severities": [{"name": "Fatality", "tolerable_frequency": 1e-5}]},
        {"name": "Asset", "severities": [{"name": "Minor", "tolerable_frequency": 1e-2}]},
    ]
    hazard = {
        "causes": [{"frequency": {"value": 0.1, "source": "Trip log"}}],
        "consequences": [{"category": "Safety", "severity": "Fatality", "description": description}],
    }
    sif = {"proof_test_hours": {"value": 8760, "source": "Turnaround plan"}}
    return project_of(one_assessment("lopa", {"categories": categories}, hazard, sif))


@pytest.mark.parametrize("description", ["", "Fire"])
def test_a_hazop_adds_a_consequence_of_another_category_and_replaces_none(description):
    rows = [["Hazard tag", "Consequence", "Category", "Severity"], ["H-1", description, "Asset", "Minor"]]
    project = imported(rows, studied(description), kind="hazards", existing="update")
    assert rrfs(project) == {"H-1": 10_000}
    assert [one.severity for one in project.hazards[0].consequences] == ["Fatality", "Minor"]
    assert planned(rows, project, kind="hazards").changes == []


def test_a_hazop_s_unnamed_cause_does_not_replace_another():
    rows = [["Hazard tag", "Frequency per year"], ["H-1", "0.001"]]
    project = imported(rows, studied(), kind="hazards", existing="update")
    # (0.1 + 0.001) / 1e-5
    assert rrfs(project) == {"H-1": 10_100}
    assert planned(rows, project, kind="hazards").changes == []


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("hazards", "Hazard tag | Frequency per year\nH-1 | 1e-1"),
        ("sifs", "SIF tag | Proof test interval\nSIF-1 | 1 year"),
    ],
)
def test_the_same_number_keeps_its_source(kind, rows):
    assert planned(rows, studied(), kind=kind, existing="update").changes == []


def test_a_worksheet_says_which_consequences_it_removes():
    rows = "Hazard tag | Cause | Frequency per year | Category | Severity\nH-1 | Leak | 0.1 | Asset | Minor"
    assert "Safety: Fatality, which the sheet lacks" in said(planned(rows, studied(), kind="lopa", existing="update"))
