"""Tree and rules are two views of one logic."""

import pytest

from app.methods.state_analysis.event_tree import NoTreeError, path_text, rules_of, tree_of
from app.methods.state_analysis.tree_lines import TreeLines
from app.model.mitigation import Mitigation
from tests.support.files import case_file, mitigation_file, project_of, result_of
from tests.support.systems import System, holds, random_system


@pytest.mark.parametrize("seed", range(15))
def test_each_end_has_the_severity_and_frequency_of_its_states_and_survives_being_written(seed):
    data = random_system(seed)
    project, typed = project_of(data), data["hazards"][0]["mitigation"]
    model, events = project.hazards[0].mitigation, list(System(typed).events())
    for category in project.criteria.categories:
        tree = tree_of(model, category)
        old = [rule for rule in model.rules if model.category_of(rule) == category.name]
        new = rules_of(tree, model, category)
        assert tree_of(model.model_copy(update={"rules": new}), category) == tree
        for line in TreeLines.of(model, category, result_of(data)).lines:
            own = [(names, frequency) for names, frequency in events if holds(path_text(line.path), names)]
            assert line.frequencies[0] == pytest.approx(float(sum(frequency for _, frequency in own)), rel=1e-9, abs=0)
            for rules in (old, new):
                assert {next(rule.severity for rule in rules if holds(rule.when, names)) for names, _ in own} <= {
                    line.severity
                }


def test_the_questions_come_in_the_order_of_the_rules():
    project = project_of(case_file("systems/compressor-house"))
    tree = tree_of(project.hazards[0].mitigation, project.criteria.categories[0])
    assert [(path_text(path), severity) for path, severity in tree.ends()] == [
        ("Ignition and Occupied and Isolate works and Deluge works", "Harmless"),
        ("Ignition and Occupied and Isolate works and Deluge fails", "Injury"),
        ("Ignition and Occupied and Isolate fails", "Fatality"),
        ("Ignition and not Occupied", "Harmless"),
        ("not Ignition", "Harmless"),
    ]


def test_rules_that_make_too_large_a_tree_say_so():
    needs = {f"F{at}": ["S"] for at in range(8)}
    project = project_of(
        mitigation_file({"S": 0.1}, needs, [("Bad", f"at least 4 of ({', '.join(needs)})")], {"Bad": 1})
    )
    with pytest.raises(NoTreeError, match="too large to draw"):
        tree_of(project.hazards[0].mitigation, project.criteria.categories[0])


def test_a_size_that_is_added_later_has_no_severity_until_the_team_gives_one():
    data = mitigation_file({"S": 0.1}, {"F": ["S"]}, [("Bad", "Lorry"), ("Mild", "Car")], {"Bad": 1e-3, "Mild": 1})
    category = project_of(data).criteria.categories[0]

    def with_sizes(*tags):
        return Mitigation.model_validate({**data["hazards"][0]["mitigation"], "sizes": [{"tag": tag} for tag in tags]})

    before = with_sizes("Car", "Lorry")
    rules = rules_of(tree_of(before, category), before, category)
    after = tree_of(with_sizes("Car", "Lorry", "Tanker").model_copy(update={"rules": rules}), category)
    assert {path_text(path): severity for path, severity in after.ends()} == {
        "Car": "Mild",
        "Lorry": "Bad",
        "Tanker": "",
    }
