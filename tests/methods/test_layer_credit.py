"""A graph for each category, and credit for layers on graphs and matrices. Every level is counted by hand."""

import json

import pytest

from app.exchange.examples import example_project
from app.exchange.project_file import write_project
from app.methods import registry
from app.study.whole import Study
from tests.support.files import codes, one_assessment, project_of, result_of

SIL_3 = {"category": "Safety", "C": "CC", "F": "FB", "P": "PA", "W": "W3"}
VALVE = {"tag": "PSV-1", "kind": "relief", "pfd": 0.01}


def graph(*layers, path=SIL_3, **more):
    choice = path | {"credits": [{"layer": layer["tag"]} for layer in layers]}
    return one_assessment("risk-graph", layers=layers, graph="iec-61511", choices=[choice], **more)


def with_other_sif(*layers, **sif):
    data = graph(*layers)
    data["sifs"].append({"tag": "PZ-2", **sif})
    return data


@pytest.mark.parametrize(
    ("pfds", "sil"),
    [
        ([0.11], "3"),
        ([0.1], "2"),
        ([0.02], "2"),
        ([0.01], "1"),
        ([0.3, 0.3], "3"),
        ([0.1, 0.01], "below-1"),
        ([0.01, 0.01], "none"),
        ([1e-09], "none"),
    ],
)
def test_each_full_decade_of_a_layer_is_a_level(pfds, sil):
    result = result_of(graph(*({"tag": f"L{at}", "pfd": pfd} for at, pfd in enumerate(pfds))))
    assert (result.sil_before_credit, result.sil) == ("3", sil)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (graph(VALVE | {"status": "proposed"}), "proposed"),
        (graph(VALVE | {"status": "out-of-service"}), "out of service"),
        (graph({"tag": "sif 1", "pfd": 0.01}), "this SIF itself"),
        (graph({"tag": "Trip", "sif": "SIF-1"}), "this SIF itself"),
        (graph(VALVE, hazard={"consequences": [{"category": "Safety", "without": ["PSV-1"]}]}), "no help"),
        (graph(VALVE, hazard={"causes": [{"uncredited": ["PSV-1"]}]}), "not credited"),
        (graph(VALVE | {"acts": "before"}, sif={"mode": "high"}), "not in low demand"),
        (graph(VALVE | {"acts": "before"}, hazard={"causes": [{"frequency": 5}]}), "not in low demand"),
    ],
)
def test_a_layer_that_earns_nothing_says_why(data, reason):
    result = result_of(data)
    assert result.sil == "3"
    assert reason in result.working[1].sum


@pytest.mark.parametrize("layer", [{"tag": "PSV-1"}, {"tag": "PSV-1", "pfd": 0}, {"tag": "PZ-2"}])
def test_a_layer_without_a_pfd_leaves_the_result_incomplete(layer):
    result = result_of(with_other_sif(layer))
    assert (result.status, result.sil, result.sil_before_credit) == ("incomplete", None, "3")
    assert layer["tag"] in result.missing[0]


def test_redesign_is_not_lowered():
    result = result_of(graph(VALVE, path=SIL_3 | {"C": "CD", "P": "PB"}))
    assert result.sil == "redesign"
    assert "redesign-not-lowered" in codes(result)


def test_a_claim_binds_the_other_sif_and_counts_once():
    data = with_other_sif({"tag": "PZ-2", "pfd": 0.005}, {"tag": "Trip", "sif": "PZ-2", "pfd": 0.05})
    study = Study.of(project_of(data))
    assert (study.sifs["SIF-1"].shown.sil, study.sifs["SIF-1"].leans_on) == ("2", ["PZ-2"])
    assert (study.sifs["PZ-2"].pfd, study.sifs["PZ-2"].set_by.hazards) == (0.005, ["H-1"])
    assert study.proof.verdict == "holds"


def test_the_proof_fails_if_the_other_sif_is_adopted_laxer_than_its_claim():
    data = with_other_sif({"tag": "PZ-2", "pfd": 0.01}, adopted={"sil": "1", "mode": "low", "target_pfd": 0.05})
    [row] = Study.of(project_of(data)).proof.exceeded
    assert (row.sifs, row.frequency, row.tolerable_frequency) == (["PZ-2"], 0.05, 0.01)


def test_a_proposed_layer_shows_what_it_would_give():
    target = Study.of(project_of(graph(VALVE | {"status": "proposed"}))).sifs["SIF-1"]
    assert (target.shown.sil, target.with_proposed.shown.sil) == ("3", "1")


def test_the_independence_findings_apply():
    alarm = {"tag": "Alarm", "kind": "operator", "pfd": 0.1, "equipment": ["PT-101"]}
    assert codes(result_of(graph(alarm, VALVE))).count("not-independent") == 0
    for shared in ({"sif": {"sensors": "PT-101"}}, {"hazard": {"causes": [{"equipment": ["pt 101"]}]}}):
        assert codes(result_of(graph(alarm, **shared))).count("not-independent") == 1
    assert "not-independent" in codes(result_of(with_other_sif(alarm, {"tag": "PZ-2", "pfd": 0.1}, sensors="PT-101")))
    assert "operator-credit-too-high" in codes(result_of(graph(alarm | {"pfd": 0.01})))


def test_each_category_has_its_own_graph_and_layers():
    data = graph(VALVE)
    data["criteria"]["categories"].append({"name": "Asset"})
    data["assessments"][0]["choices"].append(
        {"category": "Asset", "graph": "iec-61508", "C": "C3", "F": "F1", "W": "W1"}
    )
    result = result_of(data)
    assert (result.outcomes, result.limiting) == ({"Safety": "1", "Asset": "2"}, ["Asset"])
    assert result.outcomes_before_credit == {"Safety": "3", "Asset": "2"}


@pytest.mark.parametrize(("pfd", "sil"), [(0.1, "1"), (0.01, "none")])
def test_a_calibrated_matrix_falls_as_its_ratio_would(pfd, sil):
    # The cell is 67 times the budget, so 6.7 times and then 0.67 times.
    data = json.loads(write_project(example_project("matrix-plant-a")))
    data["layers"] = [VALVE | {"pfd": pfd}]
    data["assessments"][0]["choices"][0]["credits"] = [{"layer": "PSV-1"}]
    result = result_of(data)
    assert (result.sil_before_credit, result.sil) == ("2", sil)


def test_the_basis_moves_with_a_credited_pfd_alone():
    def basis(data):
        return registry.recorded(*registry.evaluate_all(project_of(data))[0]).basis

    assert basis(graph()) == basis(graph(VALVE | {"status": "proposed"}))
    assert basis(graph(VALVE)) != basis(graph(VALVE | {"pfd": 0.005}))
    assert "sil_before_credit" not in result_of(graph()).model_dump()
