"""The edits of a LOPA day. A fatality is tolerated 1e-5 times a year."""

import json

import pytest

from app.exchange.project_file import read_project, write_project
from app.exchange.sheets.workbook.writing import write_workbook
from app.model.hazard import Hazard
from app.model.problems import InvalidInputError
from app.model.shared_value import SharedValue
from app.store.errors import AmbiguousError, InUseError
from app.store.items import Items
from app.study.whole import Study as Solved
from tests.support.files import project_of
from tests.support.plants import FATALITY, INJURY, hazard, plant, solved
from tests.support.sheets import imported
from tests.support.study import Study

OCCUPIED = FATALITY | {"modifiers": [{"name": "Occupancy", "probability": 0.5}]}
LAYERS = [{"tag": "PAH-1A", "pfd": 0.1, "kind": "operator"}, {"tag": "FLARE", "pfd": 0.1}]


@pytest.fixture
def day(database):
    """Z-1A: (0.1 × 0.1 × 0.1 + 0.01 × 0.1) × 0.5 = 1e-3, so 0.01. Z-2A: 0.2 × 0.1 × 0.5 = 0.01, so 1e-3."""
    hazards = [
        hazard((0.1, "PAH-1A", "FLARE"), (0.01, "PAH-1A"), consequences=[OCCUPIED]) | {"name": "V-1A bursts"},
        hazard((0.2, "FLARE"), consequences=[OCCUPIED]),
    ]
    return Study(database, project_of(plant(["Z-1A", "Z-2A"], hazards, [("H-1", "Z-1A"), ("H-2", "Z-2A")], LAYERS)))


def pfds(study):
    found = Solved.of(study.project)
    assert found.proof.verdict == "holds"
    return {tag: pytest.approx(target.pfd) for tag, target in found.sifs.items()}


def ids(study, *paths):
    return [study.path(path)[1] for path in paths]


def layers(study):
    return {layer.tag: layer.pfd.exact and float(layer.pfd.exact) for layer in study.project.layers}


def test_credit_is_taken_away_and_given_back_on_one_cause_alone(day):
    day.do("judge", "hazard/H-1/causes/2/layers/PAH-1A", on=False)
    day.set("hazard/H-1/causes/2/judgements/PAH-1A/reason", "Nobody is at the desk")
    assert pfds(day)["Z-1A"] == 1e-5 / ((1e-3 + 0.01) * 0.5)
    day.set("layer/PAH-1A/tag", "PAH-9")
    day.do("judge", "hazard/H-1/causes/2/uncredited/PAH-9", on=True)
    assert pfds(day)["Z-1A"] == 0.01
    assert day.project.hazards[0].causes[1].judgement("PAH-9").reason == "Nobody is at the desk"
    day.assert_trail_rebuilds_it()


@pytest.mark.parametrize("tag", ["L", "Z-1"])
def test_what_a_cause_does_not_credit_earns_nothing_on_its_paths_by_another_way(tag):
    # The consequence lists L, and the SIF acts everywhere. On the second cause only the other of the two is left.
    row = hazard((0.01,), {"frequency": 5e-5, "uncredited": [tag]}, consequences=[FATALITY | {"layers": ["L"]}])
    answer = solved(plant(["Z-1"], [row], [("H-1", "Z-1")], [{"tag": "L", "pfd": 0.1}, "Z-1"]))
    wanted = 1e-5 / (1e-3 + 5e-5) if tag == "L" else 5e-6 / 1e-3
    assert (answer["sifs"]["Z-1"]["target_pfd"], answer["limits"][0]["frequency"]) == pytest.approx((wanted, 1e-5))


@pytest.mark.parametrize(("ticks", "fires"), [(0, False), (3, True), (4, False)])
def test_a_credited_layer_with_only_some_ticks_is_a_finding(day, ticks, fires):
    for test in ("specific", "independent", "dependable", "auditable")[:ticks]:
        day.set(f"hazard/H-2/causes/1/judgements/FLARE/{test}", "true")
    [_, (_, result)] = Solved.of(day.project).results
    assert any(finding.code == "layer-test-not-met" for finding in result.findings) == fires


def test_a_recommendation_is_one_step_and_moves_only_the_result_with_it(day):
    day.do("credit", "hazard/H-2/causes/1", values={"name": "PAH-2", "probability": "0.1", "credit": "proposed"})
    target, [action] = Solved.of(day.project).sifs["Z-2A"], day.project.notes
    assert (target.pfd, target.with_proposed.pfd) == pytest.approx((1e-3, 0.01))
    assert (action.type, action.layer, action.sif, action.hazard) == ("action", "PAH-2", "Z-2A", "H-2")
    day.do("undo")
    assert (list(layers(day)), day.project.notes) == (["PAH-1A", "FLARE"], [])
    with pytest.raises(InvalidInputError, match="is not proposed"):
        day.do("credit", "hazard/H-2/causes/1", values={"name": "PAH-1A", "credit": "proposed"})


@pytest.fixture
def shared(day):
    day.do("share", "hazard/H-1/consequences/1/modifiers/Occupancy", tag="Occupancy", others=True)
    return day


@pytest.mark.parametrize("path", ["shared_value/Occupancy", "hazard/H-2/consequences/1/modifiers/Occupancy"])
def test_a_shared_value_moves_every_scenario_and_is_undone_in_one_step(shared, path):
    shared.set(f"{path}/probability/value", "0.25")
    assert pfds(shared) == {"Z-1A": 0.02, "Z-2A": 2e-3}
    assert [float(row.consequences[0].modifiers[0].probability.known) for row in shared.read(stored_hazards)] == [
        0.25
    ] * 2
    shared.do("undo")
    assert pfds(shared) == {"Z-1A": 0.01, "Z-2A": 1e-3}
    shared.assert_trail_rebuilds_it()


def stored_hazards(connection, project_id):
    """As the worker reads them, without the register."""
    return Items(connection, project_id).all(Hazard)


def test_a_shared_value_is_credited_by_its_tag_and_survives_file_and_workbook(shared):
    shared.do("credit", "hazard/H-2/causes/1", values={"name": "occupancy"})
    shared.do("share", "hazard/H-1/causes/1", tag="Loop")
    shared.do("judge", "hazard/H-1/causes/1/layers/FLARE", on=False)
    shared.set("hazard/H-1/causes/1/judgements/FLARE/specific", "true")
    shared.set("shared_value/Occupancy/tag", "Manning")
    assert pfds(shared)["Z-2A"] == 2e-3
    for again in (read_project(shared.file), imported(write_workbook(shared.project, []))):
        assert json.loads(write_project(again))["hazards"] == json.loads(shared.file)["hazards"]
        assert Solved.of(again).sifs["Z-2A"].pfd == pytest.approx(2e-3)


def test_no_second_number_is_taken_beside_a_shared_value(shared):
    with pytest.raises(InvalidInputError, match=r"shared value Occupancy, which is 0[.]5"):
        shared.do("credit", "hazard/H-2/causes/1", values={"name": "Occupancy", "probability": "0.9"})
    with pytest.raises(InvalidInputError, match="only a modifier"):
        shared.set("hazard/H-2/causes/1/shared", "Occupancy")
    data = json.loads(shared.file)
    data["hazards"][0]["consequences"][0]["modifiers"][0]["probability"] = 0.9
    with pytest.raises(InvalidInputError, match=r"Give no number to use it\. If the number is different"):
        project_of(data)


def test_removing_a_shared_value_leaves_each_row_its_number(shared):
    with pytest.raises(InUseError):
        shared.do("remove", "shared_value/Occupancy")
    shared.do("remove", "shared_value/Occupancy", options={"clear_uses": True})
    assert (pfds(shared), shared.project.all(SharedValue)) == ({"Z-1A": 0.01, "Z-2A": 1e-3}, [])


@pytest.mark.parametrize(
    ("choice", "after"),
    [(0, {"FLARE-2": 0.1}), (1, {"FLARE": 0.1, "FLARE-2": 0.1}), (2, {"FLARE": 0.1, "FLARE-2": None})],
    ids=["rename", "copy", "swap"],
)
def test_a_new_tag_over_a_shared_layer_asks_what_is_meant(day, choice, after):
    with pytest.raises(AmbiguousError, match="used in 2 scenarios") as asked:
        day.do("retag", "hazard/H-2/causes/1/layers/FLARE", value="FLARE-2")
    day.do(**asked.value.readings[choice].edit)
    assert (layers(day), day.project.hazards[1].causes[0].layers) == ({"PAH-1A": 0.1} | after, ["FLARE-2"])


def test_correcting_a_slip_to_a_known_layer_offers_to_remove_the_slip(day):
    day.do("credit", "hazard/H-2/causes/1", values={"name": "PHA-1A"})
    with pytest.raises(AmbiguousError) as asked:
        day.do("retag", "hazard/H-2/causes/1/layers/PHA-1A", value="PAH-1A")
    day.do(**asked.value.readings[0].edit)
    assert (list(layers(day)), pfds(day)["Z-2A"]) == (["PAH-1A", "FLARE"], 0.01)


def test_a_new_layer_in_place_of_a_proposed_one_earns_no_credit(day):
    day.set("layer/FLARE/status", "proposed")
    day.do("recredit", "hazard/H-2/causes/1/layers/FLARE", value="VENT")
    day.set("layer/VENT/pfd/value", "0.1")
    assert pfds(day)["Z-2A"] == 1e-5 / (0.2 * 0.5)


def test_two_merged_layers_count_once(day):
    day.do("merge-layers", layer=day.path("layer/PAH-1A")[1], into="flare")
    assert (list(layers(day)), pfds(day)["Z-1A"]) == (["FLARE"], 1e-5 / (0.011 * 0.5))


@pytest.mark.parametrize("status", ["proposed", "out-of-service"])
def test_a_layer_that_earns_nothing_gains_no_credit_by_a_merge(day, status):
    day.set("layer/PAH-1A/status", status)
    with pytest.raises(InvalidInputError, match="and FLARE is existing"):
        day.do("merge-layers", layer=day.path("layer/PAH-1A")[1], into="FLARE")


def test_a_layer_becomes_a_modifier_with_the_same_targets(day):
    day.do("make-modifier", layer=day.path("layer/FLARE")[1])
    assert (list(layers(day)), pfds(day)) == (["PAH-1A"], {"Z-1A": 0.01, "Z-2A": 1e-3})
    day.do("judge", "hazard/H-1/causes/2/layers/PAH-1A", on=False)
    with pytest.raises(InvalidInputError, match="on some paths"):
        day.do("make-modifier", layer=day.path("layer/PAH-1A")[1])


def test_each_copied_recommendation_gets_an_action_of_its_own(day):
    for tag in ("LSH-1A", "LSH-2A"):
        day.do("credit", "hazard/H-1/causes/1", values={"name": tag, "probability": "0.1", "credit": "proposed"})
    day.do("copy-train", sifs=ids(day, "sif/Z-1A"), replacements=[("#A", "#B")])
    assert [(note.tag, note.layer, note.sif, note.hazard) for note in day.project.notes[2:]] == [
        ("ACT-3", "LSH-1B", "Z-1B", "H-3"),
        ("ACT-4", "LSH-2B", "Z-1B", "H-3"),
    ]
    day.assert_trail_rebuilds_it()


def test_a_train_is_copied_in_one_step_with_its_own_layers(day):
    day.do("credit", "hazard/H-1/causes/1", values={"name": "Z-1A"})
    day.do("credit", "hazard/H-1/causes/2", values={"name": "Z-1A"})
    before = day.file
    day.do("copy-train", sifs=ids(day, "sif/Z-1A"), replacements=[("#A", "#B")])
    copy = day.project.hazards[2]
    assert (copy.name, copy.causes[0].layers) == ("V-1B bursts", ["PAH-1B", "FLARE", "Z-1B"])
    day.set("layer/PAH-1B/pfd/value", "0.5")
    assert pfds(day) == {"Z-1A": 0.01, "Z-2A": 1e-3, "Z-1B": 2e-3}
    with pytest.raises(InvalidInputError, match="Z-1B is there already"):
        day.do("copy-train", sifs=ids(day, "sif/Z-1A"), replacements=[("#A", "#B")])
    day.do("undo")
    day.do("undo")
    assert day.file == before


def test_a_copy_of_a_mitigation_model_keeps_its_names_together(database):
    house = Study.of_example(database, "compressor-house")
    house.do(
        "copy-train", sifs=ids(house, "sif/30-GZ-001"), replacements=[("001", "002"), ("GD", "GE"), ("Isolate", "Shut")]
    )
    assert pfds(house)["30-GZ-002"] == Solved.of(house.project).sifs["30-GZ-001"].pfd
    assert set(house.project.assessments[1].shares) == {"FGS", "ESD", "GE"}


def test_merged_hazards_share_their_limit_and_no_sif_gains_the_others_causes(day):
    gone, kept = ids(day, "hazard/H-2", "hazard/H-1")
    day.do("merge-hazards", hazard=gone, into=kept)
    [merged] = day.project.hazards
    assert (len(merged.causes), len(merged.consequences)) == (3, 1)
    found = {tag: target.pfd for tag, target in Solved.of(day.project).sifs.items()}
    assert 1e-3 * found["Z-1A"] + 0.01 * found["Z-2A"] == pytest.approx(1e-5)


def test_merged_hazards_keep_their_own_consequences_and_one_lopa(day):
    day.set("assessment/A-2/sif", "Z-1A")
    day.set("hazard/H-2/consequences/1/severity", INJURY["severity"])
    gone, kept = ids(day, "hazard/H-2", "hazard/H-1")
    day.do("merge-hazards", hazard=gone, into=kept)
    assert [row.tag for row in day.project.assessments] == ["A-1"]
    assert Solved.of(day.project).sifs["Z-1A"].pfd == pytest.approx(0.01)
