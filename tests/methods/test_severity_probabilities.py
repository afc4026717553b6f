"""Equation 5 of "PFD or PDF", with sizes of event. Every expected value is worked by hand."""

import json

import numpy as np
import pytest
from jsonschema import Draft202012Validator

from app.exchange.project_file import write_project
from app.exchange.schema import project_schema
from app.exchange.sheets.assembly import spelt
from app.methods import registry
from app.methods.basis import basis_hash
from app.methods.insight.sensitivity import sensitivity
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store.errors import InUseError
from app.study.proof import prove
from app.study.whole import Study
from tests.support.files import codes, one_assessment, project_of, result_of, solved_case
from tests.support.pdf import pages_of
from tests.support.serving import eventually
from tests.support.sheets import imported
from tests.support.study import Study as StoredStudy

KEY = "severity-probabilities"


def estimate(no_harm, **severities):
    return {"Safety": {"severities": severities, "no_harm": no_harm}}


def tunnel(frequency=0.1, **inputs):
    """Pr(Fatal) = 0.9 × 0.001 + 0.1 × 0.05 = 0.0059, and Pr(Injury) = 0.9 × 0.02 + 0.1 × 0.25 = 0.043."""
    severities = [
        {"name": "Fatal", "tolerable_frequency": 5e-4, "weight": 10},
        {"name": "Injury", "tolerable_frequency": 1e-2, "weight": 1},
    ]
    sizes = [{"tag": "Car", "share": 0.9}, {"tag": "Lorry", "share": 0.1}]
    lorry = estimate(0.7, Fatal={"value": 0.05, "source": "Fire brigade records"}, Injury=0.25)
    return one_assessment(
        KEY,
        {"categories": [{"name": "Safety", "severities": severities}]},
        {"mitigation": {"frequency": frequency, "category": "Safety", "sizes": sizes}},
        **{"sizes": {"Car": estimate(0.979, Fatal=0.001, Injury=0.02), "Lorry": lorry}} | inputs,
    )


def proved(file):
    project = project_of(file)
    groups = Study.of(project).groups
    return {tag: target for group in groups for tag, target in group.sifs.items()}, prove(project, groups)


def test_sizes_weight_the_probabilities_and_weights_give_the_risk():
    result = result_of(tunnel())
    assert result.frequencies == {"Fatal": 5.9e-4, "Injury": 4.3e-3}
    assert (result.expected_consequence, result.risk, result.tolerable_risk) == (0.102, 0.0102, 0.015)
    assert (result.status, result.sil, result.tolerable, result.exceeded) == ("ok", None, False, ["Fatal"])


@pytest.mark.parametrize(
    ("frequency", "tolerable", "found"), [(0.01, True, []), (0.1, True, ["collective-hides-excess"]), (0.2, False, [])]
)
def test_the_collective_criterion_judges_the_risk(frequency, tolerable, found):
    result = result_of(tunnel(frequency, criterion="collective"))
    assert (result.tolerable, codes(result)) == (tolerable, found)


def test_without_sizes_or_weights_a_frequency_on_its_limit_is_tolerable():
    hazard = {"mitigation": {"frequency": 0.1, "category": "Safety"}}
    file = one_assessment(KEY, hazard=hazard, estimates=estimate(0.9999, Fatality=1e-4))
    result = result_of(file)
    assert (result.frequencies, result.tolerable, result.risk) == ({"Fatality": 1e-5}, True, None)
    file["assessments"][0]["criterion"] = "collective"
    assert result_of(file).missing == ["In the risk criteria, enter a weight for Fatality."]


def test_the_probabilities_of_every_size_must_sum_to_one():
    result = result_of(tunnel(sizes={"Car": estimate(0.9, Fatal=0.01)}, estimates=estimate(1)))
    assert result.missing == [
        "Make the probabilities for Car sum to 100%. They sum to 91%.",
        "Make the probabilities for Lorry sum to 100%. They sum to 0%.",
    ]


@pytest.mark.parametrize(("frequency", "status", "verdict"), [(0.1, "intolerable", "fails"), (0.01, "ok", "holds")])
def test_its_limits_are_in_the_proof(frequency, status, verdict):
    sifs, proof = proved(tunnel(frequency))
    assert (sifs["SIF-1"].status, proof.verdict, proof.not_judged) == (status, verdict, [])
    levels = {row.severity: row.frequency for row in proof.limits}
    assert levels == pytest.approx({"Fatal": frequency * 0.0059, "Injury": frequency * 0.043})


def test_the_proof_has_one_limit_for_the_collective_risk():
    [row] = proved(tunnel(criterion="collective"))[1].limits
    assert (row.frequency, row.tolerable_frequency) == pytest.approx((0.0102, 0.015))


def test_its_frequencies_count_in_a_total():
    file = tunnel(0.01)
    total = {"name": "Driver", "category": "Safety", "severity": "Injury", "tolerable_frequency": 4e-4}
    file["criteria"]["totals"] = [total]
    proof = proved(file)[1]
    [row] = proof.totals
    assert (row.frequency, row.left_out, row.offers, proof.verdict) == (pytest.approx(4.89e-4), [], [], "fails")


def test_its_frequencies_count_in_the_sum_over_a_sifs_hazards():
    file = tunnel(0.05)
    file["criteria"]["limit_basis"] = "sif"
    file["hazards"].append(file["hazards"][0] | {"tag": "H-2"})
    file["assessments"].append(file["assessments"][0] | {"tag": "A-2", "hazard": "H-2"})
    [row] = proved(file)[1].exceeded
    assert (row.kind, row.frequency) == ("sif", pytest.approx(5.9e-4))


def test_the_proof_uses_the_target_of_a_sif_on_a_cause_and_not_its_claim():
    file = tunnel()
    file["hazards"][0]["mitigation"]["frequency_from"] = "causes"
    file["hazards"][0]["causes"] = [{"name": "Crash", "frequency": 0.5, "layers": ["TZ"]}]
    file["layers"] = [{"tag": "TZ", "kind": "sif", "pfd": 0.02}]
    file["sifs"].append({"tag": "TZ", "adopted": {"sil": "below-1", "mode": "low", "target_pfd": 0.2}})
    assert result_of(file).frequencies["Fatal"] == 5.9e-5
    [row] = proved(file)[1].exceeded
    assert (row.frequency, row.sifs) == (pytest.approx(5.9e-4), ["SIF-1", "TZ"])


def test_a_model_on_the_same_hazard_is_still_judged():
    file = tunnel(0.01)
    file["hazards"][0]["mitigation"] |= {
        "subsystems": [{"tag": "Fan", "pfd": 0.1}],
        "functions": [{"tag": "Extract", "needs": ["Fan"]}],
        "rules": [{"severity": "Fatal", "when": "Extract fails"}, {"severity": "Injury", "when": "otherwise"}],
    }
    assert [row.frequency for row in proved(file)[1].exceeded] == pytest.approx([1e-3])


def test_a_target_from_elsewhere_says_that_it_leaves_this_out():
    file = tunnel(0.01)
    assert codes(proved(file)[0]["SIF-1"]) == []
    paths = {"causes": [{"frequency": 0.2}], "consequences": [{"category": "Safety", "severity": "Fatal"}]}
    file["hazards"].append({"tag": "H-2"} | paths)
    file["assessments"].append({"tag": "A-2", "hazard": "H-2", "sif": "SIF-1", "method": "lopa"})
    assert "target-leaves-out-assessment" in codes(proved(file)[0]["SIF-1"])


@pytest.mark.parametrize(("criterion", "ratios"), [("each-segment", [1.18, 0.43]), ("collective", [0.68])])
def test_its_model_gives_the_same_ratios_and_finds_where_the_verdict_turns(criterion, ratios):
    model = solved_case(tunnel(criterion=criterion)).model
    assert np.ravel(model.ratios(model.entered[:, None])["As entered"]) == pytest.approx(ratios)
    [swing] = [row for row in sensitivity(model).swings if row.label == "the event's frequency"]
    assert (swing.below or swing.above).value == pytest.approx(0.1 / ratios[0], rel=1e-5)


def test_the_basis_moves_with_each_input():
    other = tunnel()["assessments"][0]["sizes"] | {"Car": estimate(1)}
    files = [tunnel(), tunnel(0.2), tunnel(criterion="collective"), tunnel(sizes=other)]
    assert len({basis_hash(registry.METHODS[KEY].basis(solved_case(file).case)) for file in files}) == len(files)


@pytest.fixture
def study(sqlite_site):
    return StoredStudy(sqlite_site.database, project_of(tunnel()))


def test_renames_carry_through_and_a_removal_says_what_it_loses(study):
    study.set("criteria/categories/Safety/severities/Fatal/name", "Death")
    study.set("criteria/categories/Safety/name", "People")
    study.set("hazard/H-1/mitigation/sizes/Lorry/tag", "Truck")
    assert result_of(json.loads(study.file)).frequencies == {"Death": 5.9e-4, "Injury": 4.3e-3}
    with pytest.raises(InUseError):
        study.do("remove", "hazard/H-1/mitigation/sizes/Truck")
    before = study.file
    told = study.set("assessment/A-1/estimates/People/severities/Death/value", "0.5").summary
    assert told == "Set the probability for Death of the estimate for People of assessment A-1 to 0.5."
    study.do("undo")
    assert study.file == before
    study.assert_trail_rebuilds_it()


def test_the_project_file_the_workbook_and_the_report_hold_it(sqlite_site, study):
    assert json.loads(study.file)["assessments"] == tunnel()["assessments"]
    assert Draft202012Validator(project_schema()).is_valid(tunnel())
    with sqlite_site.client(study.user) as client:
        address = study.address("/exchange/workbook.xlsx")
        workbook = eventually(lambda: (found := client.get(address).content).startswith(b"PK") and found)
    assert spelt(json.loads(write_project(imported(workbook)))["assessments"]) == spelt(tunnel()["assessments"])
    text = " ".join(pages_of(typeset(study.read(from_store, "", None, False), None)))
    assert [words for words in ("Fire brigade records", "Fatal is over its limit", "5.9e-4") if words not in text] == []
