"""Words that Silroom does not know must not leave a credit standing unasked."""

import pytest

from tests.support.sheets import as_csv, gaps, planned, said

HEADER = ["Tag", "Hazard", "TMEL", "Cause", "Frequency", "IPL", "PFD", "Comments"]
ROW = ["H-1", "Drum overfills", "1e-5", "Pump stops", "0.1"]


def on_its_own_row(remark):
    return [HEADER, [*ROW, "PSV-1", "0.01", ""], [*[""] * 5, "LAH-2", "0.1", remark]]


def by_its_tag(remark):
    return [HEADER, [*ROW, "PSV-1", "0.01", ""], ["H-1", *[""] * 4, "LAH-2", "0.1", f"LAH-2: {remark}"]]


def in_a_footnote(remark):
    return [HEADER, [*ROW, "PSV-1", "0.01", ""], [*[""] * 5, "LAH-2", "0.1 (2)", ""], [], [f"(2) {remark}"]]


@pytest.mark.parametrize("sheet", [on_its_own_row, by_its_tag, in_a_footnote])
@pytest.mark.parametrize(
    "remark",
    [
        "Currently jumpered out, WO 44812 raised",
        "wird erst 2027 nachgerüstet",
        "Operator has under 5 minutes to respond, so the team withdrew this credit",
        "Cannibalised for spares",
        "Tested yearly until the fire",
    ],
)
def test_unknown_words_about_a_layer_are_a_question(sheet, remark):
    plan = planned(as_csv(sheet(remark)))
    assert plan.is_blocked
    assert "Does LAH-2 earn credit?" in said(plan)
    assert "Does PSV-1" not in said(plan)


@pytest.mark.parametrize("sheet", [on_its_own_row, by_its_tag, in_a_footnote])
@pytest.mark.parametrize("remark", ["Tested yearly", "From site records", "20 minutes to respond"])
def test_a_source_or_a_test_leaves_the_credit(sheet, remark):
    assert gaps(planned(as_csv(sheet(remark))).outcome.project) == pytest.approx([0.1 * 0.01 * 0.1 / 1e-5])


def test_a_comment_on_the_scenario_is_quoted_and_asked_about_only_if_it_hints_at_a_setback():
    plan = planned(as_csv([HEADER, [*ROW, "LAH-2", "0.1", "Worst case in winter"]]))
    assert gaps(plan.outcome.project) == pytest.approx([1000])
    assert "“Worst case in winter” is taken to withdraw no credit" in said(plan)
    assert planned(as_csv([HEADER, [*ROW, "LAH-2", "0.1", "Waiting for parts"]])).is_blocked


def test_two_chances_written_as_functions_are_both_factors():
    plan = planned(as_csv([[*HEADER[:7], "P(ignition)", "P(presence)"], [*ROW, "LAH-2", "0.1", "0.3", "0.2"]]))
    assert gaps(plan.outcome.project) == pytest.approx([0.1 * 0.1 * 0.3 * 0.2 / 1e-5])


@pytest.mark.parametrize("choices", [{"keep_notes": False}, {"columns": {"H": "notes"}}])
def test_a_comment_withdraws_a_credit_whether_or_not_it_is_kept(choices):
    plan = planned(as_csv([HEADER, [*ROW, "LAH-2", "0.1", "Not credited"]]), **choices)
    assert gaps(plan.outcome.project) == pytest.approx([0.1 / 1e-5])
