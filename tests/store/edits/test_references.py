import pytest

from app.methods import registry
from app.store.errors import InUseError

MITIGATION = "hazard/H-1/mitigation"
CATEGORY = "criteria/categories/Harm and loss"
FORCED = {"clear_uses": True}


def first_result(study):
    return registry.evaluate(next(registry.cases(study.project)))


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [
        (f"{MITIGATION}/subsystems/LHD/tag", "LHD", "value"),
        (f"{MITIGATION}/functions/ASE/tag", "ASE", "Smoke & heat"),
        (f"{CATEGORY}/severities/Major/name", "Major", "Very bad"),
        (f"{CATEGORY}/name", "Harm and loss", "Loss"),
        ("hazard/H-1/tag", "H-1", "FIRE"),
        ("sif/SIF-1/tag", "SIF-1", "XZ-1"),
    ],
)
def test_a_rename_carries_through_and_moves_no_target(tunnel, path, old, new):
    tunnel.set(f"{MITIGATION}/rules/3/when", "AFS fails and MFS fails and EE works and not Major")
    before = tunnel.file
    tunnel.set(path, new)
    assert old.encode() not in tunnel.file
    assert first_result(tunnel).requirement == "PFD ≤ 2.09e-3"
    tunnel.assert_trail_rebuilds_it()
    tunnel.do("undo")
    assert tunnel.file == before


def test_a_rename_reaches_into_a_half_written_rule(tunnel):
    tunnel.set(f"{MITIGATION}/rules/1/when", "(ase fails and ASE2 and")
    tunnel.set(f"{MITIGATION}/functions/ASE/tag", "AUTO")
    assert tunnel.project.hazards[0].mitigation.rules[0].when == "(AUTO fails and ASE2 and"


def test_a_rename_stays_inside_its_hazard(tunnel):
    tunnel.do("duplicate", "hazard/H-1")
    tunnel.set("hazard/H-2/mitigation/subsystems/LHD/tag", "HEAT")
    assert ["HEAT" in assessment.shares for assessment in tunnel.project.assessments] == [False, False, True, True]


@pytest.mark.parametrize(
    ("path", "place"),
    [
        (f"{MITIGATION}/subsystems/LHD", "the needs of function AFS in H-1"),
        (f"{MITIGATION}/subsystems/LHD", "the share for LHD of assessment A-2"),
        (f"{MITIGATION}/functions/MSE", "the condition of rule 1 in H-1, which would need rewriting"),
        (f"{CATEGORY}/severities/Major", "the severity of rule 2 in H-1"),
        (CATEGORY, "the category of hazard H-1"),
        ("sif/SIF-1", "assessment A-1, which would be removed"),
        ("hazard/H-1", "assessment A-2, which would be removed"),
    ],
)
def test_removing_what_is_in_use_says_where_and_can_be_forced_and_undone(tunnel, path, place):
    before = tunnel.file
    with pytest.raises(InUseError) as caught:
        tunnel.do("remove", path)
    assert place in caught.value.places
    assert tunnel.version == 1
    tunnel.do("remove", path, options=FORCED)
    assert all(registry.evaluate(case).status == "incomplete" for case in registry.cases(tunnel.project))
    tunnel.assert_trail_rebuilds_it()
    tunnel.do("undo")
    assert tunnel.file == before


def test_another_category_asks_before_clearing_the_severities_that_it_lacks(tunnel):
    tunnel.do("add", "criteria/categories", values={"name": "Asset", "severities": [{"name": "Major"}]})
    with pytest.raises(InUseError):
        tunnel.set(f"{MITIGATION}/category", "Asset")
    tunnel.set(f"{MITIGATION}/category", "Asset", options=FORCED)
    assert [rule.severity for rule in tunnel.project.hazards[0].mitigation.rules] == ["", "Major", "", ""]
