"""Ordinary studies that could pass with too lax a target. A fatality is tolerated 1e-5 times a year."""

import pytest

from tests.support.plants import FATALITY, INJURY, fire, hazard, plant, shares, solved

OWN = [("H-1", "Z-1")]
GRAPH = {"method": "risk-graph", "graph": "iec-61508", "choices": [{"category": "Safety", "C": "C1", "W": "W3"}]}
SIL_3 = GRAPH | {"choices": [{"category": "Safety", "C": "C3", "F": "F2", "W": "W2"}]}


def adopted(tag, sil, pfd):
    return {"tag": tag, "adopted": {"sil": sil, "mode": "low", "target_pfd": pfd, "by": "A", "at": "2026-01-01"}}


def test_a_finished_model_counts_beside_a_lopa_of_the_same_hazard():
    # The LOPA asks for 1e-3 / 0.5. The model asks for more: 0.5 × p × 0.2 × 0.1 ≤ 1e-5.
    bow_tie = fire(None, ESD=0.2, DV=0.1) | hazard((0.5, "Z-1"), consequences=[INJURY])
    bow_tie["mitigation"]["frequency_from"] = "causes"
    assert solved(plant(["Z-1"], [bow_tie], OWN, ["Z-1"]))["sifs"]["Z-1"]["target_pfd"] == pytest.approx(1e-3)


def test_a_finished_model_over_its_limit_fails_the_proof_of_a_hazard_with_a_graph():
    verdicts = [solved(plant(["Z-1"], [fire(events)], [(*OWN[0], GRAPH)]))["proof"] for events in (0.5, 0.05)]
    assert verdicts == ["fails", "holds"]


@pytest.mark.parametrize(("built", "verdict"), [(0.01, "holds"), (0.05, "fails")])
def test_the_proof_of_an_expected_failure_uses_no_claim(built, verdict):
    # With the claim, 0.5 × 0.01 events of consequence 100 × p are tolerable up to p = 0.01.
    model = fire(None) | hazard((0.5, "Z-2"), consequences=[])
    model["mitigation"]["frequency_from"] = "causes"
    inputs = {"method": "expected-failure", "consequence_min": 0, "consequence_max": 100, "tolerable_risk": 5e-3}
    assessed = [(*OWN[0], inputs | {"contributions": {"Isolate": 1}})]
    answer = solved(plant(["Z-1", adopted("Z-2", "1", built)], [model], assessed, [{"tag": "Z-2", "pfd": 0.01}]))
    assert (answer["sifs"]["Z-1"]["target_pfd"], answer["proof"]) == (pytest.approx(0.01), verdict)


def test_paths_over_their_limit_that_no_lopa_judges_leave_the_proof_incomplete():
    verdicts = [solved(plant(["Z-1"], [hazard((events,))], [(*OWN[0], GRAPH)]))["proof"] for events in (0.1, 1e-6)]
    assert verdicts == ["incomplete", "holds"]


def test_a_half_finished_hazard_with_no_assessment_leaves_the_proof_incomplete():
    def proof(*causes):
        return solved(plant(["Z-1"], [hazard((0.01,)), hazard(*causes)], OWN))

    assert "frequency of cause 2" in proof((0.1,), (None,))["proof_notes"]["missing"][0]["words"]
    assert [proof(*causes)["proof"] for causes in ([(0.1,), (None,)], [(None,)])] == ["incomplete", "holds"]


def test_the_pfds_entered_are_scaled_down_to_meet_a_sum_over_hazards():
    # Each hazard is at 0.08 × 0.01 × 0.01 = 8e-6, and their sum must come to 1e-5.
    assessed = [(tag, "Z-1", shares("Deluge")) for tag in ("H-1", "H-2")]
    answer = solved(plant(["Z-1"], [fire(0.08), fire(0.08)], assessed, limit_basis="sif"))
    assert answer["sifs"]["Z-1"]["budgets"] == {tag: {"DV": pytest.approx(6.25e-3)} for tag in ("H-1", "H-2")}
    assert answer["proof"] == "holds"


def test_the_proof_says_when_a_target_that_meets_a_lopa_is_under_the_graph():
    hazards = [hazard((1e-4,), consequences=[FATALITY]), {}]
    answer = solved(plant([adopted("Z-1", "1", 0.05)], hazards, [*OWN, ("H-2", "Z-1", SIL_3)]))
    [note] = answer["proof_notes"]["on_graph_alone"]
    assert note["words"].startswith("A-2 (Risk graph) asks for SIL 3, but the team adopted SIL 1")


def test_an_incomplete_sif_says_what_is_missing():
    [reason] = solved(plant(["Z-1"], [hazard((None,))], OWN))["sifs"]["Z-1"]["reasons"]
    assert reason == "A-1 is incomplete. Enter the frequency of cause 1."
