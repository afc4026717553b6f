import pytest

from app.methods.state_analysis import diagram
from benchmarks.models import tangled
from tests.support.files import case_file, codes, mitigation_file, result_of


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda m, a, c: m.pop("frequency"), "frequency of the hazardous event"),
        (lambda m, a, c: m.pop("category"), "category"),
        (lambda m, a, c: m["subsystems"][2].pop("pfd"), "PFD for IAD"),
        (lambda m, a, c: m["subsystems"][0].update(pfd=""), "PFD for LHD"),
        (lambda m, a, c: m["rules"][0].update(when="ASF fails"), "no function ASF; did you mean AFS?"),
        (lambda m, a, c: m["rules"][1].update(when="AFS fails and"), "Rule 2 cannot be read"),
        (lambda m, a, c: m["rules"][1].pop("severity"), "severity for rule 2"),
        (lambda m, a, c: m.update(rules=[]), "every state a severity"),
        (lambda m, a, c: a["shares"].update(LHD=0.2), "They sum to 95%"),
        (lambda m, a, c: a["shares"].update(FSS=a["shares"].pop("LHD")), "share of FSS, which ASE does not need"),
        (lambda m, a, c: a.pop("function"), "Choose the function"),
        (lambda m, a, c: c[1].pop("tolerable_frequency"), "tolerable frequency for Major"),
        (lambda m, a, c: (c[1].pop("weight"), a.update(criterion="collective")), "weight for Major"),
    ],
)
def test_a_missing_input_gives_no_sil_and_says_what_is_missing(spoil, said):
    file = case_file("state-analysis/tunnel")
    spoil(file["hazards"][0]["mitigation"], file["assessments"][0], file["criteria"]["categories"][0]["severities"])
    result = result_of(file)
    assert (result.status, result.sil, result.target_pfd) == ("incomplete", None, None)
    assert said in " ".join(result.missing)


def findings(*rules, needs=None, limits=None):
    needs, limits = needs or {"A": "a", "B": "b"}, limits or {"Bad": 0.01, "Mild": 1}
    return result_of(mitigation_file({"a": 0.1, "b": 0.1}, needs, rules, limits))


def test_the_tunnel_raises_no_false_alarm():
    for name in ("tunnel", "tunnel-in-symbols"):
        assert codes(result_of(case_file(f"state-analysis/{name}"))) == ["needs-without-share"]
    assert codes(result_of(case_file("state-analysis/tunnel-ase-without-oms"))) == []


def test_unclassified_states_come_with_an_example():
    [finding] = findings(("Bad", "A fails"), ("Mild", "B works")).findings
    assert (finding.code, "only b fails (losing B)" in finding.message) == ("unclassified-states", True)


def test_a_rule_that_earlier_ones_shadow_is_reported():
    result = findings(("Bad", "A fails"), ("Bad", "A fails and B fails"), ("Mild", "otherwise"))
    assert (codes(result), result.findings[0].message[:6]) == (["rule-never-reached"], "Rule 2")


@pytest.mark.parametrize("limits", [{"Bad": 0.01, "Mild": 1}, {"Mild": 1, "Bad": 0.01}])
def test_a_milder_rule_that_takes_a_worse_ones_states_is_reported(limits):
    result = findings(("Mild", "A fails"), ("Bad", "B fails"), ("Mild", "otherwise"), limits=limits)
    assert codes(result) == ["rule-order-matters"]
    assert result.frequencies["Bad"] == pytest.approx(0.09)


def test_ending_on_the_worst_severity_is_no_fault():
    assert codes(findings(("Mild", "A works and B works"), ("Bad", "otherwise"))) == []


def test_idle_subsystems_and_functions_are_reported():
    result = findings(("Bad", "A fails or B fails"), ("Mild", "otherwise"), needs={"A": "a", "B": ""})
    assert (result.status, codes(result)) == ("ok", ["unused-subsystem", "function-needs-nothing"])


def test_a_model_past_the_node_cap_names_its_hazard(monkeypatch):
    monkeypatch.setattr(diagram, "MAX_NODES", 2000)
    result = result_of(tangled(90, 30, seed=99).project())
    assert (result.status, result.sil, codes(result)[0]) == ("incomplete", None, "model-too-large")
    assert "H-1" in result.missing[0]
    assert "2,000 nodes" in result.missing[0]


def test_a_share_of_zero_is_called_out():
    file = case_file("state-analysis/tunnel")
    file["assessments"][0]["shares"]["OMS"] = 0
    assert codes(result_of(file)) == ["share-of-zero"]
