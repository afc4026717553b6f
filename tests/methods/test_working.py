"""Someone with a calculator, and only what is printed, must get what is printed."""

import re
from fractions import Fraction

import pytest

from app.exchange.examples import EXAMPLES, example_project
from app.methods import registry
from app.methods.risk_matrix.grid import grid_of
from app.methods.working import divided, worked
from app.model.figures import at_least, at_most, figure
from tests.support.files import case_file, mitigation_file, one_assessment, result_of, solved_case

NUMBER = r"\d[\d.]*(?:e-?\d+)?"
RULES = [("Bad", "F fails"), ("Fine", "otherwise")]


def redone(step):
    """None for a step that is in words."""
    text = re.sub(r",| (a year|years|fatalities|workers|h)\b", "", step.sum).replace("×", "*").replace("−", "-")
    text = text.replace("/ √10", "/ 10", 1).replace("/ √10", "")
    if re.sub(NUMBER + r"|[-+*/() ]", "", text):
        return None
    return eval(re.sub(NUMBER, r"Fraction('\g<0>')", text), {"Fraction": Fraction})


@pytest.mark.parametrize("key", [key for key in EXAMPLES if key not in ("road-tunnel", "compressor-house")])
def test_each_printed_sum_gives_its_printed_result(key):
    project = example_project(key)
    steps = [step for _, result in registry.evaluate_all(project) for step in result.working]
    steps += [step for matrix in project.criteria.risk_matrices for step in grid_of(matrix, "standard").working]
    sums = [(step, value) for step in steps if (value := redone(step)) is not None]
    assert sums
    for step, value in sums:
        printed = re.match(NUMBER, step.value.replace(",", ""))[0]
        digits = max(len(printed.split("e")[0].replace(".", "").lstrip("0")), 3)
        is_target = re.search("[Tt]arget|Indicative", step.label)
        expected = at_most(value) if is_target else at_least(value) if "RRF" in step.label else figure(value, digits)
        assert expected.replace(",", "") == printed, step


def test_a_value_that_just_passes_an_edge_keeps_the_digits_that_show_it():
    step = worked("Target", "{} / {}", [Fraction(1), Fraction("100.0000001")], divided, show=at_most)
    assert step[1:] == ("1 / 100.0000001", "9.99e-3")


def test_the_scale_of_the_degrees_is_put_back_into_the_sum():
    result = result_of(case_file("methods/tunnel-expected-failure"))
    assert float(redone(result.working[-1])) == pytest.approx(result.tolerable_consequence, rel=1e-4)


@pytest.mark.parametrize(
    ("shares", "opening"),
    [({"A": 0.5, "B": 0.5}, "F must reach a PFD"), ({"A": 1}, "F's subsystems with a share must together reach a PFD")],
)
def test_the_headline_gives_a_function_a_pfd_only_if_the_target_covers_all_of_it(shares, opening):
    file = mitigation_file({"A": 0.1, "B": 1e-4}, {"F": "AB"}, RULES, {"Bad": 1e-3, "Fine": 10}, shares=shares)
    assert result_of(file).summary.startswith(opening)


def test_harms_go_by_name_unless_the_name_is_blank_or_used_twice():
    harms = [{"name": name, "count": 1, "value": 10} for name in ("Fatality", "Injury", "Injury", "")]
    numbers = dict.fromkeys(["individual_risk", "frequency_averted", "years", "disproportion_factor", "cost"], 1)
    labels = [
        given.label
        for given in solved_case(one_assessment("alarp", group="worker", harms=harms, **numbers)).model.inputs
    ]
    assert [label.removeprefix("the count of ") for label in labels if "count" in label] == [
        "“Fatality”",
        "harm 2",
        "harm 3",
        "harm 4",
    ]
