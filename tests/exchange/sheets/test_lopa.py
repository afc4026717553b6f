"""Worksheets in other shapes than the sample's. Each expected figure is worked out beside it."""

# ruff: noqa: E501

import pytest

from app.exchange.examples import blank_project
from tests.support.sheets import SAMPLE_RRFS, imported, planned, rrfs, said, sample_rows

SHAPES = {
    # 0.1 × 0.1 × 0.5 / 1e-5
    "German": (
        """
        Nr. | Gefährdung | Schutzfunktion | Schadensausmaß | Zulässige Häufigkeit [1/a] | Ursache | Eintrittshäufigkeit [1/a] | Schutzebene 1 | PFD | Zündwahrscheinlichkeit
        1 | Überdruck | PZ-1 | Tod | 1,0E-05 | Regler versagt | 0,1 | SV-1 | 0,1 | 0,5
        """,
        [500],
    ),
    # (0.1 × 0.1 × 0.01 + 0.01 × 0.1 × 0.1) / 1e-6. The sheet's own results take no part.
    "a column for each kind of layer": (
        """
        Scenario | Impact event | Severity level | Initiating cause | Initiation likelihood | BPCS | Alarms | Relief valve | Intermediate event likelihood | SIF PFD | TMEL
        S1 | Fire | E | No cooling | 0.1 | 1 | 0.1 | 0.01 | 1e-4 | 0.005 | 1e-6
        | | | Loop fails | 0.01 | 0.1 | 0.1 | n/a | 1e-4 | |
        """,
        [200],
    ),
    # 1e-5 × 8760 × 0.25 / 100 / 1e-5
    "hours, per cent and RRF": (
        """
        Hazard ID | SIF tag | IE | IEF (per hour) | Occupancy (%) | IPL | IPL RRF | Target frequency | Required RRF
        H-1 | Z-1 | Trip | 1e-5 | 25 | PSV | 100 | 1e-5 | 22
        """,
        [21.9],
    ),
    # 1 / 20 × 0.5 × 0.01 / 1e-6
    "return period, enabler and credits": (
        """
        Hazard | Cause | Return period (years) | Enabling condition | Probability | IPL 1 | IPL 1 credits | Tolerable
        H-1 | Storm | 20 | In service | 0.5 | Dike | 2 | 1e-6
        """,
        [250],
    ),
    # 0.1 × 0.1 × 0.01 / 1e-6
    "a row for each layer": (
        """
        Hazard | TMEL | Cause | Frequency | IPL | PFD
        H-1 | 1e-6 | Blockage | 0.1 | Alarm | 0.1
        | | | | PSV | 0.01
        """,
        [100],
    ),
    # (0.1 × 0.1 + 0.1 × 0.5 + 0.1) / 1e-3
    "a modifier for each cause": (
        """
        Hazard | TMEL | Cause | Frequency | Occupancy
        H-1 | 1e-3 | A | 0.1 | 0.1
        | | B | 0.1 | 0.5
        | | C | 0.1 |
        """,
        [160],
    ),
    # Safety: 0.3 × 0.1 / 1e-4 = 300. Asset: 0.3 / 5e-4 = 600, with each cause counted once.
    "causes listed under each category": (
        """
        Hazard | Category | Severity | TMEL | Occupancy | Cause | Frequency
        H-1 | Safety | Death | 1e-4 | 0.1 | A | 0.1
        | | | | | B | 0.2
        | Asset | Loss | 5e-4 | | A | 0.1
        | | | | | B | 0.2
        """,
        [600],
    ),
    # (0.1 + 0.2) / 1e-3 and 0.1 / 1e-3
    "numbered rows and no tags": (
        """
        No. | Hazardous event | SIF | TMEL | Cause | Frequency
        1 | Tank overflows | L-1 | 1e-3 | A | 0.1
        2 | Tank overflows | L-1 | 1e-3 | B | 0.2
        3 | Pump runs dry | F-1 | 1e-3 | C | 0.1
        Total | | | | | 0.4
        """,
        [300, 100],
    ),
    # 0.1 × 0.1 / 1e-4 and 0.1 × 0.01 / 1e-5
    "one name for two numbers": (
        """
        Hazard | Severity | TMEL | Cause | Frequency | IPL 1 | PFD 1
        H-1 | Major | 1e-4 | A | 0.1 | PSV | 0.1
        H-2 | Major | 1e-5 | A | 0.1 | PSV | 0.01
        """,
        [100, 100],
    ),
    # 1e-6 × 8760 × 0.1 × 0.1 / 1e-6
    "a column of units, and the sheet's own products": (
        """
        Hazard | TMEL | Cause | Frequency | Unit | IPL 1 | IPL 2 | IPL PFD | PFD target | Design PFD | Acceptable?
        H-1 | 1e-6 | A | 1e-6 | /h | 0.1 | 0.1 | 0.01 | 0.01 | 0.005 | No
        """,
        [87.6],
    ),
    # (0.1 + 0.2) / 1e-3 and 0.1 × 0.5 / 1e-3
    "a modifier that does not apply": (
        """
        Hazard | TMEL | Occupancy | Cause | Frequency
        H-1 | 1e-3 | n/a | A | 0.1
        | | | B | 0.2
        H-2 | 1e-3 | 0.5 | C | 0.1
        """,
        [300, 50],
    ),
    # 0.1 × 0.1 × 0.1 / 1e-5
    "yes beside each PFD": (
        """
        Hazard | TMEL | Cause | Frequency | BPCS | PFD | Alarm and operator action | PFD
        H-1 | 1e-5 | A | 0.1 | Yes | 0.1 | Yes | 0.1
        """,
        [100],
    ),
    # 0.1 × 0.1 / 1e-4
    "an RRF beside its PFD": (
        """
        Hazard | TMEL | Cause | Frequency | IPL 1 | IPL 1 PFD | IPL 1 RRF
        H-1 | 1e-4 | A | 0.1 | LAH-1 | 0.1 | 10
        """,
        [100],
    ),
    # 0.1 × 0.1 / 1e-4
    "a layer twice, and a PFD in brackets": (
        """
        Hazard | TMEL | Cause | Frequency | IPL 1 | IPL 2
        H-1 | 1e-4 | A | 0.1 | LAH-1 (0.1) | LAH-1 (0.1)
        """,
        [100],
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_worksheet_gives_its_own_figures(shape):
    sheet, expected = SHAPES[shape]
    assert list(rrfs(imported(sheet)).values()) == pytest.approx(expected)


def test_two_columns_that_could_be_the_frequency_are_named():
    sheet = "Hazard | TMEL | Cause | Frequency | Likelihood\nH-1 | 1e-3 | A | 0.1 | 0.2"
    assert "columns D “Frequency” and E “Likelihood”" in said(planned(sheet))
    project = imported(sheet, columns={"D": "notes"})
    assert rrfs(project) == {"H-1": 200}
    assert project.hazards[0].notes == "Row 2. Frequency: 0.1"


@pytest.mark.parametrize(
    ("headings", "cells"),
    [("IPL | PFD", "PSV | 0"), ("Occupancy (%)", "0.5"), ("Occupancy", "25"), ("IPL | PFD", "PSV | 100")],
)
def test_a_credit_that_may_be_too_large_is_refused(headings, cells):
    assert planned(f"Hazard | TMEL | Cause | Frequency | {headings}\nH-1 | 1e-6 | A | 0.1 | {cells}").is_blocked


def test_a_pfd_of_no_layer_is_not_credited():
    plan = planned("Hazard | TMEL | Cause | Frequency | SIF | PFD\nH-1 | 1e-3 | A | 0.1 | Z-1 | 0.01")
    assert rrfs(plan.outcome.project) == {"H-1": 100}
    assert "column F (PFD): These numbers are kept as notes" in said(plan)


def test_a_severity_takes_its_limit_from_the_project_and_never_changes_it():
    sheet = "Hazard | Category | Severity | TMEL | Cause | Frequency\nH-1 | safety | major | | A | 0.1\nH-2 | Safety | Major | 1e-3 | A | 0.1"
    project = imported(sheet, blank_project("Study"))
    assert rrfs(project) == {"H-1": 10_000, "H-2": 100}
    assert project.criteria.category("Safety").severity("Major").tolerable_frequency.text == "1e-5"


def test_an_update_says_which_causes_it_removes():
    rows = sample_rows()
    plan = planned([*rows[:2], *rows[3:]], imported(rows), existing="update")
    assert "H-1 loses “Outlet blocked in error”" in said(plan)


def test_tags_that_exist_need_a_choice_only_where_they_differ():
    project, rows = imported(sample_rows()), sample_rows()
    assert planned(rows, project).changes == []
    rows[4][9] = "0.5"
    assert "already has hazard H-3" in said(planned(rows, project))
    assert rrfs(imported(rows, project, existing="keep")) == SAMPLE_RRFS
    assert rrfs(imported(rows, project, existing="update")) == SAMPLE_RRFS | {"H-3": 500}
    assert rrfs(imported(rows, project, existing="add")) == SAMPLE_RRFS | {"H-3 (2)": 500}
