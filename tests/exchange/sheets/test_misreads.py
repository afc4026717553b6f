"""Worksheets that a hasty reading would give too lax a target, or refuse for no reason."""

import io

import pytest
from xlsxwriter import Workbook

from tests.support.sheets import as_ods, as_xlsx, imported, planned, rrfs, said

HEAD = "Hazard | TMEL | Cause | Frequency"


def with_columns(headings, cells):
    """With no credit, 0.1 / 1e-5 is an RRF of 10,000."""
    return f"{HEAD} | {headings}\nH-1 | 1e-5 | A | 0.1 | {cells}"


def with_frequency(heading, cells):
    return f"Hazard | TMEL | Cause | {heading}\nH-1 | 1e-5 | A | {cells}"


def rrf(sheet):
    (found,) = rrfs(imported(sheet)).values()
    return pytest.approx(found)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *[(one, "1e-5") for one in ("Hourly frequency", "Frequency (per hour of a run)", "IEF (ph)", "λ [h-1]")],
        *[("Frequency (/h)", one) for one in ("1X10^-5", "1E–5", "0.001%", "1 IN 100000", "10^(-5)", "0.0876/yr")],
        ("Daily frequency", "2.4e-4"),
        ("Frequency (monthly)", "0.0073"),
        ("Initiating event (per year)", "0.0876"),
        ("MTBF (h)", "100000"),
        ("Unit | Frequency", "per hour | 1e-5"),
        ("Frequency | Unit", "1e-5 | failures/h"),
        ("Return period | Unit", "100000 | hours"),
        ("Frequency | Unit", "0.0876 | Crude 2"),
        ("IEF | Scenario frequency", "0.0876 | 0.001"),
    ],
)
def test_a_frequency_keeps_its_unit(heading, cells):
    # 1e-5 an hour is 0.0876 a year.
    assert rrf(with_frequency(heading, cells)) == 8760


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *[(f"Frequency (per {one})", "0.01") for one in ("demand", "batch", "km yr", "10 years", "quarter")],
        ("Frequency (years)", "10"),
        ("Frequency class", "3"),
        ("Final frequency", "0.001"),
        ("Frequency", "0"),
        ("Frequency | Unit", "0.01 | per demand"),
        ("Frequency | Unit", "1e-5 | /h\n | | B | 1e-5 |"),
    ],
)
def test_a_number_that_may_not_be_the_frequency_is_refused(heading, cells):
    assert planned(with_frequency(heading, cells)).is_blocked


@pytest.mark.parametrize(
    "heading", ["TMEL (S)", "MTF", "Target (/yr)", "Allowable frequency", "Corporate risk criterion"]
)
def test_a_limit_is_found_and_is_per_year(heading):
    assert rrf(f"Hazard | {heading} | Cause | Frequency\nH-1 | 1e-8 | A | 0.001") == 100_000


def test_a_frequency_under_tolerable_is_the_limit():
    header = "Hazard | Cause | | Tolerable |\n | Description | Frequency | Severity | Frequency"
    assert rrf(f"{header}\nH-1 | A | 0.1 | Major | 1e-5") == 10_000


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        *[
            (heading, "0.1")
            for heading in (
                *("IPL 1 beta", "PFDavg (1oo2)", "Proposed IPL PFD"),
                *("IPL 1 response time (min)", "Alarm setpoint", "BPCS failure rate"),
            )
        ],
        ("IPL 1 | IPL 1 PFD | Credited?", "LAH | 0.1 | No"),
        ("IPL 1 | Independent? | IPL 1 PFD", "LAH | | 0.1"),
        ("Safeguard | IPL? | PFD", "LAH | N | 0.1"),
        ("Safeguard | IPL (Y/N) | PFD", "LAH | No | 0.1"),
        ("IPL | PFD", "LAH (not credited) | 0.1"),
        ("SIF | IPL | PFD", "PZ-1 | Trip PZ-1 | 0.01"),
        ("IPL | RRF", " | 1000"),
    ],
)
def test_what_is_no_credit_is_not_credited_and_is_said(headings, cells):
    sheet = with_columns(headings, cells)
    assert rrf(sheet) == 10_000
    assert "Check" in said(planned(sheet))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("BPCS | Alarm | IPL PFD", "0.1 | 0.1 | 0.01"),
        ("BPCS | Alarm | All IPLs", "0.1 | 0.1 | 0.01"),
        ("P ign | Occupancy | CM", "0.1 | 0.1 | 0.01"),
        ("BPCS | Alarm | Protection layers PFD | Protection layers RRF", "0.1 | 0.1 | 0.01 | 100"),
        ("IPL 1 PFD | IPL 2 PFD | IPL 1 RRF | IPL 2 RRF", "0.1 | 0.1 | 10 | 10"),
        ("BPCS RRF | Alarm PFD", "10 | 0.1"),
        ("BPCS | Alarm | PSV", "0.5 | 0.2 | 0.1"),
        ("IPL 1 credit | Check valve PFD", "0.1 | 0.1"),
        ("Safeguard | IPL? | PFD", "PSV | Y | 0.01"),
        ("IPL 1 | Type | PFD", "PSV | Relief | 0.01"),
        ("IPL 1 | PFD | Credited | IPL 2 | PFD | Credited", "LAH | 0.1 | No | PSV | 0.01 | Yes"),
        ("SIF | IPL | PFD", "PZ-1 | PZ-10 | 0.01"),
        ("Ignition | Probability of explosion given ignition", "0.1 | 0.1"),
        *[("IPL | PFD", f"PSV | 0.01\n | | | | {name} | 0.01") for name in ("Total PFD", "Required SIF", "")],
        ("IPL | PFD", "PSV | 0.01\nH-1 | | Total | 0.1 | |"),
        ("IPL | PFD", "PSV | 0.01\n | | Total for H-1 | 0.1 | |\nNode 2: compressor"),
    ],
)
def test_each_credit_counts_once(headings, cells):
    # Each row earns 0.01 in all.
    assert rrf(with_columns(headings, cells)) == 100


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Immediate ignition | Delayed ignition", "0.1 | 0.2"),
        ("Occupancy day | Occupancy night", "0.5 | 0.1"),
        ("IPL | RRF", "LAH (0.1) | 1000"),
    ],
)
def test_credits_that_compete_are_refused(headings, cells):
    assert planned(with_columns(headings, cells)).is_blocked


@pytest.mark.parametrize(
    "heading",
    ["Probability of no ignition", "Probability of avoidance", "IPL availability", "Exposure (hours per day)"],
)
def test_a_number_that_is_no_chance_of_failure_is_asked_about(heading):
    sheet = with_columns(heading, "0.1")
    assert f"Question: column E ({heading})" in said(planned(sheet))
    assert rrfs(imported(sheet, columns={"E": "notes"})) == {"H-1": 10_000}


@pytest.mark.parametrize("heading", ["Frequency after IPLs", "Risk after ignition"])
def test_a_result_is_not_credited(heading):
    assert rrf(with_columns(heading, "0.1")) == 10_000


def test_two_numbers_in_a_cell_are_not_one():
    rows = [["Hazard", "TMEL", "Cause", "Frequency", "IPL RRF"], ["H-1", "1e-5", "A", "0.1", "10\n100"]]
    assert "several numbers" in said(planned(rows))


def test_a_cause_that_starts_with_total_is_a_cause():
    assert rrf(f"{HEAD}\nH-1 | 1e-3 | A | 0.1\n | | Total loss of power | 0.1") == 200


def test_a_ditto_mark_under_a_blank_layer_is_no_layer():
    # (0.1 × 0.01 + 0.1 + 0.1) / 1e-5
    assert rrf(with_columns("IPL | PFD", "PSV | 0.01\n | | B | 0.1 | |\n | | C | 0.1 | 〃 | 〃")) == 20_100


def test_a_ditto_mark_for_the_frequency_is_another_cause():
    # (0.1 × 0.1 + 0.1 × 0.1) / 1e-5
    assert rrf(with_columns("IPL | PFD", "LAH-1 | 0.1\n | | ditto | ditto | LAH-2 | 0.1")) == 2000


def test_one_causes_modifier_is_not_the_next_ones():
    # (0.1 × 0.1 + 0.1) / 1e-5
    assert rrf(with_columns("Occupancy", "0.1\n | | B | 0.1 |")) == 11_000
    assert rrf(with_columns("CM | CM probability", "Present | 0.1\n | | B | 0.1 | |")) == 11_000
    rows = "H-1 | 1e-5 | 0.1 | A | 0.1\n | | | B | 0.1\nH-2 | 1e-5 | 0.1 | A | 0.1\n | | 0.1 | B | 0.1"
    assert rrfs(imported(f"Hazard | TMEL | Occupancy | Cause | Frequency\n{rows}")) == {"H-1": 11_000, "H-2": 2000}


def test_a_blank_limit_takes_the_lowest_of_its_name():
    rows = "H-1 | Major | 1e-2 | A | 0.1\nH-2 | Major | 1e-5 | B | 0.1\nH-3 | Major | | C | 0.1"
    assert rrfs(imported(f"Hazard | Severity | TMEL | Cause | Frequency\n{rows}"))["H-3"] == 10_000


def test_what_is_not_summed_is_said_and_like_items_are_multiplied():
    rows = "1.1 | LZ-1 | 1e-4 | A | 0.1 | 4\n1.2 | LZ-1 | 1e-4 | B | 0.1 | 1"
    sheet = f"Scenario | SIF | TMEL | Cause | Frequency | Number of pumps\n{rows}"
    assert "1.2 has the same SIF as 1.1, but their causes are not summed" in said(planned(sheet))
    assert rrfs(imported(sheet)) == {"1.1": 4000, "1.2": 1000}


ROWS = [["Hazard", "TMEL", "Cause", "Frequency", "IPL 1 PFD"], ["H-1", "1e-5", "A", "0.1", "0.1"]]


def formatted(column, number, **look):
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as workbook:
        page = workbook.add_worksheet()
        for at, row in enumerate(ROWS):
            page.write_row(at, 0, row)
        page.write(1, column, number, workbook.add_format(look))
    return out.getvalue()


@pytest.mark.parametrize(
    ("number", "form", "expected"),
    [(1e-5, '0.0E+00" /h"', 876), (10, '"1 in "0" years"', 1000), (0.1, "0%", 1000), (0.1, '0.0" approx."', 1000)],
)
def test_a_number_format_may_give_the_unit(number, form, expected):
    assert rrf(formatted(3, number, num_format=form)) == expected


def test_a_struck_out_layer_is_refused():
    plan = planned(formatted(4, 0.1, font_strikeout=True))
    assert plan.is_blocked
    assert "row 2, column E (IPL 1 PFD): This is struck out" in said(plan)


def test_what_is_hidden_is_read_and_said():
    def hide(page):
        page.set_row(1, options={"hidden": True})
        page.set_column(4, 4, options={"hidden": True})

    words = said(planned(as_xlsx({"LOPA": ROWS}, hide)))
    assert "row 2: This row is hidden" in words
    assert "column E (IPL 1 PFD): This column is hidden" in words
    assert "hidden" not in said(planned(as_ods(ROWS)))
