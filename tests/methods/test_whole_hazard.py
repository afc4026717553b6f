"""What joins a hazard's two sides, and a SIF's hazards."""

from copy import deepcopy

import pytest

from app.methods import registry
from app.methods.bow_tie import bow_tie
from app.methods.insight.sensitivity import sensitivity
from tests.support.files import case_file, codes, one_assessment, project_of, result_of, solved_case

FATALITY = {"category": "Safety", "severity": "Fatality"}


def tunnel_with_causes():
    """0.5 + 4 × 0.5 × 0.1 is the paper's 0.7 a year."""
    data = case_file("state-analysis/tunnel")
    data["layers"] = [{"tag": "Check", "pfd": 0.1}]
    lorry = {
        "frequency": 4,
        "enablers": [{"probability": 0.5}],
        "layers": ["Check"],
        "modifiers": [{"probability": 0.01}],
    }
    data["hazards"][0]["causes"] = [{"name": "Car", "frequency": 0.5}, {"name": "Lorry", **lorry}]
    data["hazards"][0]["mitigation"] |= {"frequency": 1e-6, "frequency_from": "causes"}
    return data


def test_the_mitigation_frequency_can_follow_from_the_causes():
    assert result_of(tunnel_with_causes()).target_pfd == pytest.approx(0.0020954569891345307, rel=1e-9)


def test_a_blank_on_the_left_leaves_the_right_incomplete():
    data = tunnel_with_causes()
    del data["layers"][0]["pfd"]
    assert "follows from its causes" in result_of(data).missing[0]


def test_the_left_sides_numbers_are_then_in_the_tornado():
    labels = [swing.label for swing in sensitivity(solved_case(tunnel_with_causes()).model).swings]
    assert {"the frequency of cause 1", "the PFD of Check"} <= set(labels)


def test_the_bow_tie_holds_both_sides_with_their_frequencies():
    case = solved_case(tunnel_with_causes()).case
    tie = bow_tie(case.hazard, case.layers, case.criteria, registry.evaluate)
    assert ([threat.left for threat in tie.threats], tie.frequency) == ([0.5, 0.2], 0.7)
    assert tie.functions[0] == ("AFS", pytest.approx(1 - 0.975 * 0.98 * 0.96), True)
    assert tie.severities[0] == ("Catastrophic", pytest.approx(2.45e-2, rel=0.002), 0.001, [])


def with_demands(*frequencies, twice=False):
    data = one_assessment("lopa")
    data["hazards"] = [
        {"tag": f"H{at}", "causes": [{"frequency": frequencie}], "consequences": [FATALITY]}
        for at, frequencie in enumerate(frequencies)
    ]
    first = data["assessments"][0]
    hazards = data["hazards"] * (1 + twice)
    data["assessments"] = [
        deepcopy(first) | {"tag": f"A{at}", "hazard": hazard["tag"]} for at, hazard in enumerate(hazards)
    ]
    return ["total-demand-high" in codes(result) for _, result in registry.evaluate_all(project_of(data))]


def test_hazards_that_together_pass_one_demand_a_year_are_found():
    assert with_demands(0.6, 0.6) == [True, True]
    assert with_demands(2, 0.1) == [False, True]


def test_the_total_demand_raises_no_false_alarm():
    assert not any(with_demands(*[0.1] * 10) + with_demands(0.6, twice=True) + with_demands(3))


def test_causes_that_continuous_mode_does_not_count_raise_nothing():
    data = case_file("insight/lopa-over-credited")
    data["assessments"][0] |= {"mode": "continuous", "mode_reason": "It controls the pressure."}
    assert set(codes(result_of(data))) <= {"high-sil"}


def test_credit_taken_through_the_causes_is_checked_as_in_a_lopa():
    data = tunnel_with_causes()
    data["layers"][0] |= {"kind": "operator", "pfd": 1e-4}
    assert {"operator-credit-too-high", "no-source"} <= set(codes(result_of(data)))
    data["hazards"][0]["mitigation"]["frequency_from"] = "typed"
    assert not {"operator-credit-too-high", "no-source"} & set(codes(result_of(data)))


def test_the_bow_tie_judges_outcomes_as_its_assessment_does():
    data = case_file("state-analysis/tunnel")
    data["assessments"] = data["assessments"][1:]
    for case, names in (
        (solved_case(data).case, ["Collective risk (A-2)"]),
        (solved_case(case_file("methods/tunnel-expected-failure")).case, ["Expected risk (A-1)"]),
    ):
        tie = bow_tie(case.hazard, case.layers, case.criteria, registry.evaluate, [case])
        assert [severity.name for severity in tie.severities if severity.limit] == names


def test_the_bow_tie_says_how_an_expected_risk_follows_from_the_event():
    # 0.1 leaks a year × 0.1 ignition, and 250 × (1 − 0.966 × 0.9999 × 0.998 × 0.996).
    case = solved_case(case_file("methods/gas-ventilation")).case
    tie = bow_tie(case.hazard, case.layers, case.criteria, registry.evaluate, [case])
    assert "it is 0.01 a year, after any modifiers, × the expected consequence of 9.97 " in tie.sentence
