"""Targets worked by hand. A fatality is tolerated 1e-5 times a year, and an injury 1e-3."""

import pytest

from app.model.problems import InvalidInputError
from tests.support.plants import FATALITY, INJURY, fire, hazard, plant, shares, solved

GRAPH = {
    "method": "risk-graph",
    "graph": "iec-61508",
    "choices": [{"category": "Safety", "C": "C3", "F": "F2", "W": "W2"}],
}
BOTH = [("H-1", "TZ-1"), ("H-1", "PZ-2")]


def pfds(data):
    return {tag: target["target_pfd"] for tag, target in solved(data)["sifs"].items()}


def test_the_example_in_the_manual():
    def study(claim, *more):
        return plant(
            ["TZ-1", "PZ-2"], [hazard((0.1, "TZ-1", "PZ-2"), *more)], BOTH, [{"tag": "TZ-1", "pfd": claim}, "PZ-2"]
        )

    assert pfds(study(None)) == {"TZ-1": 0.01, "PZ-2": 0.01}
    assert pfds(study(0.05)) == {"TZ-1": 0.05, "PZ-2": 0.002}
    assert pfds(study(0.05, (0.005, "PZ-2"))) == {"TZ-1": 0.05, "PZ-2": 0.001}


@pytest.mark.parametrize("layer", [{"tag": "tz 1"}, {"tag": "L", "name": "T.Z–1"}, {"tag": "L", "sif": "TZ-1"}])
def test_a_sif_is_never_credited_against_itself_however_it_is_spelt(layer):
    answer = solved(plant(["TZ-1"], [hazard((0.1, layer["tag"]))], BOTH[:1], [layer | {"pfd": 0.01}]))
    assert answer["sifs"]["TZ-1"]["target_pfd"] == answer["assessments"]["A-1"]["target_pfd"] == 1e-4


def test_a_layer_that_could_be_two_sifs_leaves_both_incomplete():
    answer = solved(plant(["TZ-1", "TZ.1"], [hazard((0.1, "TZ1"))], BOTH[:1], [{"tag": "TZ1", "pfd": 0.01}]))
    assert [sif["status"] for sif in answer["sifs"].values()] == ["incomplete"] * 2
    assert "could be any of the SIFs TZ-1 and TZ.1" in answer["assessments"]["A-1"]["missing"][0]


def test_two_layers_that_are_one_sif_count_once():
    layers = [{"tag": "A", "sif": "TZ-1", "pfd": 0.1}, {"tag": "B", "sif": "TZ-1", "pfd": 0.01}]
    assert pfds(plant(["TZ-1", "PZ-2"], [hazard((0.1, "A", "B"))], BOTH[1:], layers)) == {"TZ-1": 0.01, "PZ-2": 0.001}


def test_claims_that_put_a_limit_out_of_reach_are_named():
    layers = [{"tag": "TZ-1", "pfd": 0.01}, "PZ-2"]
    answer = solved(plant(["TZ-1", "PZ-2"], [hazard((0.1, "TZ-1"), (0.1, "PZ-2"))], BOTH[1:], layers))
    assert (answer["sifs"]["PZ-2"]["status"], answer["proof"]) == ("unreachable", "fails")
    assert "claims of TZ-1 at 0.01" in answer["sifs"]["PZ-2"]["reasons"][0]
    assert "TZ-1 at 0.01" in answer["assessments"]["A-1"]["summary"]


@pytest.mark.parametrize(("status", "result"), [("proposed", "ok"), ("out-of-service", "unreachable")])
def test_a_sifs_own_layer_guards_while_it_is_proposed(status, result):
    target = solved(plant(["TZ-1"], [hazard((0.1, "TZ-1"))], BOTH[:1], [{"tag": "TZ-1", "status": status}]))["sifs"][
        "TZ-1"
    ]
    assert (target["status"], target["target_pfd"]) == (result, 1e-4 if result == "ok" else None)


def test_another_sif_that_is_only_proposed_earns_nothing():
    data = plant(
        ["TZ-1", "PZ-2"], [hazard((0.1, "TZ-1", "PZ-2"))], BOTH, [{"tag": "TZ-1", "status": "proposed"}, "PZ-2"]
    )
    target = solved(data)["sifs"]["PZ-2"]
    assert (target["target_pfd"], target["with_proposed"]["target_pfd"]) == (1e-4, 0.01)


def test_a_hazard_that_lists_a_sif_and_lacks_a_number_leaves_it_incomplete():
    answer = solved(
        plant(["TZ-1"], [hazard((0.02,), consequences=[INJURY]), hazard((None, "TZ-1"))], BOTH[:1], ["TZ-1"])
    )
    target = answer["sifs"]["TZ-1"]
    assert (target["status"], target["sil"], target["at_least"], answer["proof"]) == (
        "incomplete",
        None,
        "1",
        "incomplete",
    )
    assert [note["tag"] for note in answer["proof_notes"]["not_judged"]] == ["H-2"]


def test_a_claim_on_a_sif_in_high_demand_is_over_its_exposure():
    sifs = [{"tag": "TZ-1", "proof_test_hours": "6 years"}, "PZ-2"]
    hazards = [hazard((5,), consequences=[INJURY | {"modifiers": [{"probability": 0.01}]}]), hazard((0.01, "TZ-1"))]
    answer = solved(plant(sifs, hazards, [BOTH[0], ("H-2", "PZ-2")], [{"tag": "TZ-1", "pfd": 0.03}]))
    assert (answer["sifs"]["TZ-1"]["target_pfh"], answer["proof"]) == (pytest.approx(0.03 / 3 / 8760), "holds")


def test_in_high_demand_another_sif_on_the_path_needs_a_claim():
    def study(claim):
        return solved(
            plant(["TZ-1", "PZ-2"], [hazard((5, "TZ-1", "PZ-2"))], BOTH[:1], ["TZ-1", {"tag": "PZ-2", "pfd": claim}])
        )

    assert [sif["status"] for sif in study(None)["sifs"].values()] == ["incomplete"] * 2
    assert study(0.1)["sifs"]["TZ-1"]["target_pfh"] == pytest.approx(1e-5 / 0.1 / 8760)


def test_a_mode_that_one_assessment_sets_holds_on_every_hazard():
    mild = hazard(consequences=[INJURY])
    answer = solved(
        plant(
            ["TZ-1"],
            [mild, hazard((0.01,))],
            [(*BOTH[0], {"mode": "continuous", "mode_reason": "Control"}), ("H-2", "TZ-1")],
        )
    )
    assert answer["assessments"]["A-2"]["mode"] == answer["sifs"]["TZ-1"]["mode"] == "continuous"
    assert (answer["sifs"]["TZ-1"]["target_pfh"], answer["proof"]) == (pytest.approx(1e-5 / 8760), "holds")


def test_a_mitigation_sif_in_high_demand_needs_its_test_interval():
    def study(hours):
        hazards = [fire(0.6, DV=1e-3), hazard((0.6,), consequences=[INJURY])]
        assessed = [("H-1", "TZ-1", shares("Isolate", ESD=1)), ("H-2", "TZ-1")]
        return solved(plant([{"tag": "TZ-1", "proof_test_hours": hours}], hazards, assessed))

    assert study(None)["sifs"]["TZ-1"]["status"] == "incomplete"
    # The injury allows x = 1e-3 / 0.6, and p = x × T/2.
    target = study(8760)["sifs"]["TZ-1"]
    assert (target["target_pfh"], target["budgets"]) == (
        pytest.approx(1e-3 / 0.6 / 8760),
        {"H-1": {"ESD": pytest.approx(1e-3 / 1.2)}},
    )
    assert study(8760)["proof"] == "holds"


def test_a_model_credits_the_sifs_on_its_causes():
    row = fire(None, [("Fatality", "Deluge fails")]) | hazard((0.1, "TZ-1"), consequences=[])
    row["mitigation"]["frequency_from"] = "causes"
    answer = solved(plant(["TZ-1", "PZ-2"], [row], [("H-1", "PZ-2", shares("Deluge", DV=1))], ["TZ-1"]))
    assert [sif["target_pfd"] for sif in answer["sifs"].values()] == [0.01, 0.01]
    assert (answer["assessments"]["A-1"]["target_pfd"], answer["proof"]) == (0.01, "holds")


def test_entered_pfds_are_scaled_down_when_another_limit_needs_it():
    assessed = [("H-1", "TZ-1", shares("Isolate")), ("H-2", "TZ-1")]
    assert solved(plant(["TZ-1"], [fire(), hazard((1e-4,))], assessed))["sifs"]["TZ-1"]["budgets"] == {
        "H-1": {"ESD": 0.01}
    }
    answer = solved(plant(["TZ-1"], [fire(), hazard((5e-3,))], assessed))
    assert (answer["sifs"]["TZ-1"]["budgets"], answer["proof"]) == ({"H-1": {"ESD": pytest.approx(2e-3)}}, "holds")
    assert "The study asks more" not in answer["assessments"]["A-2"]["study_asks_more"]


def test_an_own_result_says_when_the_study_asks_more():
    answer = solved(
        plant(["TZ-1"], [hazard((0.02,), consequences=[INJURY]), hazard((0.1,))], [BOTH[0], ("H-2", "TZ-1")])
    )
    first, second = (result["study_asks_more"] for result in answer["assessments"].values())
    assert (first.startswith("The study asks more of TZ-1: SIL 3 (PFD ≤ 1.00e-4)"), second) == (True, "")


def test_a_graph_caps_one_sif_and_the_other_gets_the_rest():
    data = plant(["TZ-1", "PZ-2"], [hazard((0.1, "TZ-1", "PZ-2"))], [*BOTH, (*BOTH[0], GRAPH)], ["TZ-1", "PZ-2"])
    assert [(sif["sil"], sif["target_pfd"]) for sif in solved(data)["sifs"].values()] == [("3", 1e-3), ("below-1", 0.1)]


def test_a_sif_on_a_graph_alone_is_named_and_its_hazard_is_not_judged():
    notes = solved(plant(["TZ-1"], [{}], [(*BOTH[0], GRAPH)]))["proof_notes"]
    assert [[note["tag"] for note in notes[kind]] for kind in ("on_graph_alone", "not_judged")] == [["TZ-1"], ["H-1"]]


def test_an_intolerable_alarp_result_is_not_hidden_by_a_mild_lopa():
    alarp = {"method": "alarp", "group": "worker", "individual_risk": 2e-3}
    answer = solved(plant(["TZ-1"], [hazard((1e-6,))], [BOTH[0], (*BOTH[0], alarp)]))
    assert (answer["sifs"]["TZ-1"]["status"], answer["proof"]) == ("intolerable", "fails")


@pytest.mark.parametrize(
    ("adopted", "proof"),
    [
        ({"sil": "2"}, "fails"),
        ({"sil": "3"}, "holds"),
        ({"sil": "none"}, "fails"),
        ({"sil": "2", "mode": "low", "target_pfd": 2e-3}, "holds"),
        ({"sil": "3", "mode": "high", "target_pfh": 5e-8}, "incomplete"),
    ],
)
def test_the_proof_takes_the_adopted_target_and_a_bare_sil_at_its_worst_edge(adopted, proof):
    assert solved(plant([{"tag": "TZ-1", "adopted": adopted}], [hazard((5e-3,))], BOTH[:1]))["proof"] == proof


def test_the_same_sum_split_another_way_fails_the_proof():
    model = fire(0.01, [("Fatality", "Deluge fails"), ("Injury", "Isolate fails")])
    model["mitigation"]["functions"][0]["needs"].append("DV")

    def proof(**budgets):
        rows = [{"hazard": "H-1", "subsystem": tag, "pfd": pfd} for tag, pfd in budgets.items()]
        sif = {"tag": "TZ-1", "adopted": {"sil": "1", "mode": "low", "target_pfd": 0.01, "budgets": rows}}
        return solved(plant([sif], [model], [("H-1", "TZ-1", shares("Isolate", ESD=0.9, DV=0.1))]))["proof"]

    assert (proof(ESD=9e-3, DV=1e-3), proof(ESD=5e-3, DV=5e-3)) == ("holds", "fails")


def test_an_exceeded_total_offers_targets_that_cut_the_largest_parts():
    total = FATALITY | {"name": "Operator", "tolerable_frequency": 1.2e-5}
    hazards, sifs = [hazard((0.1,)), hazard((0.01,)), hazard((2e-6,))], ["A", "B", "C"]
    answer = solved(plant(sifs, hazards, [(f"H-{at}", sif) for at, sif in enumerate(sifs, 1)], totals=[total]))
    row = answer["limits"][-1]
    assert (row["frequency"], [part["hazard"] for part in row["parts"]][2]) == (pytest.approx(2.2e-5), "H-3")
    # H-3 keeps its 2e-6, and the other two get half of the rest each.
    offers = {offer["sif"]: offer["target"]["target_pfd"] for offer in row["offers"]}
    assert offers == {"A": pytest.approx(5e-5, rel=0.003), "B": pytest.approx(5e-4, rel=0.003)}
    assert (answer["sifs"]["A"]["target_pfd"], row["frequency_at_offers"] <= 1.2e-5) == (1e-4, True)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"hazards": [hazard((0.1,), consequences=[FATALITY | {"causes": ["Cause 7"]}])]}, "no cause Cause 7"),
        ({"hazards": [hazard((0.1,), consequences=[FATALITY | {"without": ["PSV"]}])]}, "no layer PSV"),
        ({"hazards": [hazard({"frequency": 0.1, "count": 2.5})]}, "whole number"),
        (
            {"hazards": [hazard({"name": "A"}, {"name": "a"}, consequences=[FATALITY | {"causes": ["A"]}])]},
            "only one cause",
        ),
        ({"layers": [{"tag": "L", "sif": "TZ-2"}]}, "no SIF TZ-2; did you mean TZ-1"),
        ({"totals": [FATALITY | {"name": "All", "hazards": ["H-9"]}]}, "no hazard H-9"),
    ],
)
def test_a_name_that_leads_nowhere_is_refused(change, words):
    with pytest.raises(InvalidInputError, match=words):
        solved(plant(**{"sifs": ["TZ-1"], "hazards": [hazard((0.1,))], "assessed": BOTH[:1]} | change))
