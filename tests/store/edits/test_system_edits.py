"""Editing the compressor house: its event tree, and names that rules and functions use."""

import pytest

from app.model.problems import InvalidInputError
from app.store.errors import InUseError, RefusedError
from tests.support.study import Study

MODEL = "hazard/H-1/mitigation"


@pytest.fixture
def house(database):
    return Study.of_example(database, "compressor-house")


def model(study):
    return study.project.hazards[0].mitigation


def rules(study, category="Asset"):
    return [(rule.severity, rule.when) for rule in model(study).rules if rule.category == category]


def tree(study, *answers, **change):
    return study.do("tree", hazard=study.project.hazards[0].id, category="Asset", answers=answers, **change)


def test_a_tree_edit_rewrites_its_own_category_and_is_undone_in_one_step(house):
    before = model(house)
    tree(house, "Ignition", "Blowdown works", severity="No damage")
    assert rules(house) == [
        ("Major", "Ignition and Blowdown fails and Deluge fails"),
        ("Minor", "Ignition and Blowdown fails and Deluge works"),
        ("No damage", "otherwise"),
    ]
    assert model(house).rules[:3] == before.rules[:3]
    house.do("undo")
    assert model(house) == before
    house.assert_trail_rebuilds_it()


def test_a_new_question_is_kept_while_both_answers_end_alike(house):
    tree(house, "not Ignition", ask=model(house).function("Isolate").id)
    assert "(not Ignition and Isolate works)\nor (not Ignition and Isolate fails)" in dict(rules(house))["No damage"]


def test_taking_a_question_away_keeps_its_worst_end(house):
    tree(house, "Ignition")
    assert rules(house) == [("Major", "Ignition"), ("No damage", "otherwise")]


def test_an_end_that_has_gone_is_refused(house):
    with pytest.raises(RefusedError, match="just changed"):
        tree(house, "Ignition", severity="Minor")


def test_renames_reach_rules_and_needs(house):
    house.set(f"{MODEL}/branches/Ignition/tag", "Gas lit")
    house.set(f"{MODEL}/functions/Water/tag", "Pumps")
    house.set("criteria/categories/Asset/name", "Plant")
    assert rules(house, "Plant")[1] == ("Minor", '"Gas lit"')
    assert model(house).function("Deluge").needs == ["FGS", "DV", "Pumps"]


@pytest.mark.parametrize(
    "path", [f"{MODEL}/branches/Ignition", f"{MODEL}/functions/Water", "criteria/categories/Asset"]
)
def test_removing_what_is_in_use_says_where(house, path):
    with pytest.raises(InUseError):
        house.do("remove", path)


@pytest.mark.parametrize(("path", "tag"), [("subsystems/BDV", "Water"), ("functions/Water", "BDV")])
def test_no_rename_lets_a_subsystem_take_the_place_of_a_needed_function(house, path, tag):
    with pytest.raises(InvalidInputError, match="Deluge needs the function Water"):
        house.set(f"{MODEL}/{path}/tag", tag)


def test_removing_a_subsystem_does_not_hand_its_ticks_to_a_function_of_the_same_tag(house):
    house.set(f"{MODEL}/subsystems/FGS/tag", "Isolate")
    house.do("remove", f"{MODEL}/subsystems/Isolate", options={"clear_uses": True})
    assert [function.needs for function in model(house).functions[:2]] == [["GD", "ESD"], ["GD", "BDV"]]


def test_a_tick_that_would_close_a_cycle_is_refused(house):
    with pytest.raises(InvalidInputError, match="cannot need itself"):
        house.do("tick", f"{MODEL}/functions/Water/needs/Deluge", on=True)


def test_a_value_can_be_typed_and_cleared(house):
    house.set(f"{MODEL}/subsystems/ESD/vote", "1 of 2")
    house.set(f"{MODEL}/functions/Water/at_least", "", base="1")
    assert (model(house).subsystems[2].vote, model(house).function("Water").at_least) == ("1oo2", None)
    assert "1oo2" in house.history[1]


def test_each_tree_stays_in_its_category_when_the_models_category_changes(house):
    before = model(house)
    house.set(f"{MODEL}/category", "Asset")
    after = model(house)
    assert after.category == "Asset"
    assert [after.category_of(rule) for rule in after.rules] == ["Safety"] * 3 + ["Asset"] * 3
    house.set(f"{MODEL}/category", "Safety")
    assert model(house) == before
