"""SCRAM works out the frequencies from the export."""

import subprocess
from xml.etree.ElementTree import fromstring

import pytest

from app.exchange.examples import example_project
from app.exchange.open_psa import write_open_psa
from app.model.problems import InvalidInputError
from tests.support.files import case_file, mitigation_file, project_of
from tests.support.systems import System, random_system
from tests.support.tools import program


def by_scram(project, folder):
    model = write_open_psa(project.hazards[0], project.criteria)
    (folder / "export.xml").write_bytes(model)
    run = subprocess.run(
        [program("scram"), "--bdd", "--probability", "true", "-l", "1", folder / "export.xml"], capture_output=True
    )
    assert run.returncode == 0, run.stderr
    tree = fromstring(model)
    labels = {gate.get("name"): gate.findtext("label") for gate in tree.iter("define-gate")}
    rate = float(tree.find(".//attribute[@name='frequency-per-year']").get("value"))
    tops = fromstring(run.stdout).iter("sum-of-products")
    return {labels[top.get("name")]: rate * float(top.get("probability")) for top in tops}


def test_scram_reproduces_the_tunnel(tmp_path):
    expected = case_file("state-analysis/tunnel.expected")["assessments"]["A-1"]["frequencies"]
    theirs = by_scram(example_project("road-tunnel"), tmp_path)
    assert theirs == pytest.approx({name: value for name, value in expected.items() if value}, rel=1e-5)


def test_every_form_of_rule_and_awkward_names(tmp_path):
    rules = [
        ("Very bad", "at least 2 of (A fails, B fails, C fails)"),
        ("Très <bad>", "never"),
        ("1", 'not "Very bad" and at least 2 of (A fails, A fails, C fails) and Free'),
        ("Very bad", "B fails and B fails"),
        ("a.1", "otherwise"),
    ]
    needs = {"A": ["a.1"], "B": ["a-1"], "C": ["Ω"], "Free": []}
    data = mitigation_file(
        {"a.1": 0.1, "a-1": 0.2, "Ω": 0.5}, needs, rules, {name: 1 for name, _ in rules}, frequency=2
    )
    # Very bad: B, or A and C without B: 0.2 + 0.1 × 0.5 × 0.8. 1: A alone: 0.1 × 0.8 × 0.5. The rest: 0.9 × 0.8.
    expected = {"Very bad": 0.48, "Très <bad>": 0, "1": 0.08, "a.1": 1.44}
    assert by_scram(project_of(data), tmp_path) == pytest.approx(expected, rel=1e-5)


def test_a_blank_pfd_is_not_exported():
    project = project_of(mitigation_file({"S": None}, {"F": ["S"]}, [("Bad", "F fails")], {"Bad": 1}))
    with pytest.raises(InvalidInputError, match="Enter a PFD for S"):
        write_open_psa(project.hazards[0], project.criteria)


@pytest.mark.parametrize("seed", range(8))
def test_scram_reproduces_a_system_with_votes_branches_and_sizes(seed, tmp_path):
    data = random_system(seed)
    wanted = System(data["hazards"][0]["mitigation"]).frequencies()
    wanted = wanted["Safety"] | {f"Asset: {name}": frequency for name, frequency in wanted["Asset"].items()}
    assert by_scram(project_of(data), tmp_path) == pytest.approx(wanted, rel=1e-5)
