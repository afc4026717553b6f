from fractions import Fraction
from itertools import product
from math import log10

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.methods import registry
from app.methods.insight.cheapest import cheapest
from tests.support.enumeration import SEVERITIES, models
from tests.support.files import case_file, mitigation_file, solved_case


def priced(data, costs, best=1e-6):
    for row in data["hazards"][0]["mitigation"]["subsystems"]:
        if row["tag"] in costs:
            row |= {"cost_per_decade": costs[row["tag"]], "best": best}
    return data


def solve(data):
    asked = solved_case(data)
    return cheapest(asked.case, asked.allocation)


def values(answer):
    return {line.tag: line.cheapest for line in answer.lines}


def series(limit=1e-4, **more):
    rules = [("Bad", "F fails"), ("Fine", "otherwise")]
    return mitigation_file(dict.fromkeys("ABC", 0.1), {"F": "ABC"}, rules, {"Bad": limit, "Fine": 9}, **more)


def test_in_series_each_pfd_is_proportional_to_its_cost():
    answer = solve(priced(series(), {"A": 1, "B": 3, "C": 6}))
    assert values(answer) == pytest.approx({"A": 1e-5, "B": 3e-5, "C": 6e-5}, rel=0.004)
    assert "not proved to be the cheapest" in answer.caveat


def test_a_subsystem_stops_at_its_best_and_the_rest_make_up_for_it():
    data = priced(priced(series(), {"B": 3, "C": 6}), {"A": 1}, best=4e-5)
    assert values(solve(data)) == pytest.approx({"A": 4e-5, "B": 2e-5, "C": 4e-5}, rel=0.004)


def test_applying_it_makes_the_shares_and_the_target_describe_the_new_pfds():
    asked = solved_case(priced(series(shares=dict.fromkeys("ABC", "1/3")), {"A": 1, "B": 3, "C": 6}))
    answer = cheapest(asked.case, asked.allocation)
    assert answer.allocated_cost == pytest.approx(10 * log10(0.1 / (1e-4 / 3)), rel=1e-4)
    assert answer.cost < answer.allocated_cost
    result = registry.evaluate(asked.case.edited(dict(answer.changes)))
    assert result.tolerable
    assert result.pfds_at_target == pytest.approx(values(answer), rel=0.01)


@settings(max_examples=40)
@given(models(most=3), st.data())
def test_nothing_on_a_fine_grid_is_cheaper(model, data):
    model.pfds = {tag: data.draw(st.sampled_from(["0.05", "0.3"])) for tag in model.pfds}
    costs = {tag: data.draw(st.integers(1, 9)) for tag in model.pfds}
    anchor = model.frequencies(
        {tag: Fraction(pfd) / data.draw(st.sampled_from([1, 4, 20, 900])) for tag, pfd in model.pfds.items()}
    )
    limits = {
        name: float(f"{float(anchor[name]) * data.draw(st.sampled_from([0.95, 1.1, 50])):.3g}") or 1
        for name in SEVERITIES
    }
    answer = solve(priced(model.file(limits), costs, best=0.001))

    axes = [np.geomspace(0.001, float(pfd), 40) for pfd in model.pfds.values()]
    grid = dict(zip(model.pfds, np.array(list(product(*axes))).T, strict=True))
    levels = dict.fromkeys(SEVERITIES, 0)
    for _, severity, chance in model.states(grid):
        levels[severity] = levels[severity] + chance
    is_tolerable = np.ones(40 ** len(axes), bool)
    for name in SEVERITIES:
        is_tolerable &= levels[name] <= limits[name]
    spent = sum(costs[tag] * np.log10(float(pfd) / grid[tag]) for tag, pfd in model.pfds.items())
    if is_tolerable.any():
        assert answer.status in ("found", "tolerable")
        assert (answer.cost or 0) <= spent[is_tolerable].min() + 0.005 * sum(costs.values())
    if answer.status == "found":
        reached = model.frequencies({tag: Fraction(str(value)) for tag, value in values(answer).items()})
        assert all(reached[name] <= limits[name] * (1 + 1e-12) for name in SEVERITIES)


def test_it_says_what_blocks_when_nothing_is_feasible():
    answer = solve(priced(series(), {"A": 1, "B": 3}))
    assert (answer.status, answer.changes) == ("impossible", [])
    assert "Bad stays at 1,000 times its limit" in answer.sentence


def test_the_best_corner_may_break_a_limit_that_a_lesser_improvement_keeps():
    rules = [("Bad", "F fails"), ("Fine", "otherwise")]
    data = mitigation_file({"A": 0.5}, {"F": "A"}, rules, {"Bad": 0.2, "Fine": 0.81})
    assert values(solve(priced(data, {"A": 1}))) == pytest.approx({"A": 0.2}, rel=0.006)
    data = mitigation_file({"A": 0.5}, {"F": "A"}, rules, {"Bad": 0.2, "Fine": 0.7})
    assert solve(priced(data, {"A": 1})).status == "impossible"


@pytest.mark.parametrize(
    ("costs", "best", "status"), [({}, 1, "incomplete"), ({"A": 1}, None, "incomplete"), ({"A": 1}, 0.5, "impossible")]
)
def test_a_blank_is_never_a_number(costs, best, status):
    assert solve(priced(series(), costs, best)).status == status


@pytest.mark.parametrize(
    "degree",
    [
        0.5,
        {"kind": "response-time", "expected": 30, "maximum": 60},
        {"kind": "modules", "count": 4, "pfd": 0.5},
        {"kind": "distribution", "points": [{"degree": 0.5, "probability": 1}]},
    ],
)
def test_expected_degrees_of_failure_are_allocated_too(degree):
    data = series(method="expected-failure", contributions={"F": 1}, degrees={"A": degree})
    data["assessments"][0] |= {"consequence_min": 0, "consequence_max": 100, "tolerable_risk": 0.01}
    asked = solved_case(priced(data, {"A": 1, "B": 3, "C": 6}))
    answer = cheapest(asked.case, asked.allocation)
    assert values(answer) == pytest.approx({"A": 1e-5, "B": 3e-5, "C": 6e-5}, rel=0.004)
    assert registry.evaluate(asked.case.edited(dict(answer.changes))).degrees == values(answer)


def test_sixty_subsystems_are_allocated():
    data = case_file("large/zoned-60")
    for severity in data["criteria"]["categories"][0]["severities"][:3]:
        severity["tolerable_frequency"] /= 30
    tags = [row["tag"] for row in data["hazards"][0]["mitigation"]["subsystems"]]
    answer = solve(priced(data, {tag: 1 + at % 7 for at, tag in enumerate(tags)}))
    assert answer.status == "found"
    assert 0.98 < max(after for _, _, after in answer.ratios) <= 1
