import pytest

from app.model.problems import InvalidInputError
from tests.support.study import Study


@pytest.fixture
def study(database):
    """H-1's first cause credits PAH-102 and PSV-101, and its second PSV-101."""
    return Study.of_example(database, "gas-plant")


def credited(study):
    return [cause.layers for cause in study.project.hazards[0].causes]


def layer(study, tag):
    return next((layer for layer in study.project.layers if layer.tag == tag), None)


def recredit(study, old, new):
    study.do("recredit", f"hazard/H-1/causes/1/layers/{old}", value=new)


def test_another_layers_tag_swaps_it_in_place(study):
    recredit(study, "PAH-102", "lah-402")
    assert credited(study) == [["LAH-402", "PSV-101"], ["PSV-101"]]
    assert layer(study, "PAH-102")


def test_another_layers_name_swaps_it_too_and_never_keeps_the_old_credit(study):
    recredit(study, "PAH-102", layer(study, "LAH-402").name.upper())
    assert credited(study) == [["LAH-402", "PSV-101"], ["PSV-101"]]
    assert layer(study, "PAH-102")


def test_a_new_tag_leaves_a_shared_layer_alone_and_takes_none_of_its_credit(study):
    recredit(study, "PSV-101", "PSV-999")
    assert credited(study) == [["PAH-102", "PSV-999"], ["PSV-101"]]
    assert (layer(study, "PSV-101").pfd.filled, layer(study, "PSV-999").pfd.filled) == (True, False)
    study.assert_trail_rebuilds_it()


def test_a_new_tag_renames_a_layer_that_is_credited_only_here(study):
    study.do("remove", "hazard/H-1/causes/2/uncredited/PAH-102")
    recredit(study, "PAH-102", "PAH-109")
    assert (credited(study)[0], layer(study, "PAH-102")) == (["PAH-109", "PSV-101"], None)
    assert layer(study, "PAH-109").pfd.text == "0.1"


def test_a_layer_is_never_credited_twice_nor_a_value_taken_for_a_tag(study):
    with pytest.raises(InvalidInputError, match="credited here already"):
        recredit(study, "PAH-102", "PSV-101")
    for name, words in [("PSV-101", "credited here already"), ("0.3", "looks like a value")]:
        with pytest.raises(InvalidInputError, match=words):
            study.do("credit", "hazard/H-1/causes/1", values={"name": name})


def test_a_source_typed_for_a_registered_layer_is_kept_and_another_value_refused(study):
    path, before = "hazard/H-2/causes/2", layer(study, "PAH-102").pfd.source
    with pytest.raises(InvalidInputError, match="in the register"):
        study.do("credit", path, values={"name": "PAH-102", "probability": {"value": "0.5", "source": "Log"}})
    study.do("credit", path, values={"name": "PAH-102", "probability": {"value": None, "source": "Log"}})
    assert layer(study, "PAH-102").pfd.source == f"{before}; Log"


def test_a_row_takes_the_id_that_its_edit_brings_but_only_once(study):
    study.do("add", "hazard/H-1/causes", values={"name": "Third"}, id="0123456789ab")
    assert study.project.hazards[0].causes[2].id == "0123456789ab"
    with pytest.raises(InvalidInputError, match="in use"):
        study.do("add", "hazard/H-1/causes", values={"name": "Fourth"}, id="0123456789ab")
