from math import hypot, log, sqrt
from statistics import NormalDist

import pytest

from app.methods.insight.uncertainty import uncertainty
from app.model.problems import InvalidInputError
from tests.support.files import mitigation_file, one_assessment, result_of, solved_case

Z = 1.6448536
DRAWS = 100_000
FATALITY = {"category": "Safety", "severity": "Fatality"}


def lopa(causes, pfd):
    return one_assessment(
        "lopa", hazard={"causes": causes, "consequences": [FATALITY]}, layers=[{"tag": "L", "pfd": pfd}]
    )


def run(data, draws=DRAWS):
    return uncertainty(solved_case(data).model, draws)


def chances(answer):
    return {chance.level: chance.chance for chance in answer.chances}


def near(chance):
    """Within four standard errors."""
    return pytest.approx(chance, abs=4 * sqrt(chance * (1 - chance) / DRAWS) + 1e-5)


def test_a_product_of_lognormals_is_lognormal():
    frequency, pfd = {"value": 0.04, "error_factor": 2}, {"value": 0.01, "low": 0.001, "high": "10%"}
    answer = run(lopa([{"frequency": frequency, "layers": ["L"]}], pfd))
    rrf = NormalDist(log(40), hypot(log(2), log(10)) / Z)
    edges = [0, *(rrf.cdf(log(edge)) for edge in (1, 10, 100, 1000))]
    for level, low, high in zip(("none", "below-1", "1", "2"), edges, edges[1:], strict=False):
        assert chances(answer)[level] == near(high - low)
    assert answer.stricter == near(1 - rrf.cdf(log(100)))
    for percentile in answer.percentiles:
        assert log(1 / percentile.figure) == pytest.approx(rrf.inv_cdf(1 - percentile.percent / 100), abs=0.04)
    assert answer.limits == {
        "Without the SIF": [("Safety: Fatality", near(rrf.cdf(0)))],
        "With the SIF at its target": [("Safety: Fatality", near(0.5))],
    }


def test_a_shared_layer_is_drawn_once():
    causes = [{"frequency": 0.01, "layers": ["L"]}] * 4
    answer = run(lopa(causes, {"value": 0.01, "error_factor": 5}))
    # Four separate draws would narrow this.
    assert answer.percentiles[0].figure == pytest.approx(1 / (40 * 5), rel=0.03)


def test_a_shared_subsystem_is_drawn_once_and_can_put_the_target_out_of_reach():
    pfds = {"SIF": 0.1, "Power": {"value": 5e-4, "error_factor": 3}}
    rules = [("Bad", "A fails and B fails"), ("Fine", "otherwise")]
    data = mitigation_file(
        pfds, {"A": ["SIF", "Power"], "B": ["SIF", "Power"]}, rules, {"Bad": 1e-3, "Fine": 9}, shares={"SIF": 1}
    )
    assert chances(run(data))["unreachable"] == near(1 - NormalDist(log(5e-4), log(3) / Z).cdf(log(1e-3)))


def test_lopsided_ends_are_the_percentiles_and_the_value_is_the_median():
    answer = run(lopa([{"frequency": {"value": 0.01, "low": 0.008, "high": 0.04}}], None))
    figures = {percentile.percent: percentile.figure for percentile in answer.percentiles}
    assert [figures[percent] for percent in (5, 50, 95)] == pytest.approx([1e-5 / 0.04, 1e-3, 1e-5 / 0.008], rel=0.05)


def test_the_percentiles_are_of_every_draw_in_either_mode():
    answer = run(lopa([{"frequency": {"value": 1, "error_factor": 3}}], None))
    assert answer.hourly == near(0.5)
    # The laxest draws are the rare causes, at a PFD of 1e-5 / frequency.
    assert (answer.percentiles[-1].is_hourly, answer.percentiles[-1].figure) == (False, pytest.approx(3e-5, rel=0.03))


def test_draws_with_no_target_head_the_percentiles():
    rules, frequency = [("Bad", "F fails"), ("Fine", "otherwise")], {"value": 0.5, "error_factor": 3}
    data = mitigation_file(
        {"A": 0.1, "B": 1e-3}, {"F": "AB"}, rules, {"Bad": 1e-3, "Fine": 99}, shares={"A": 1}, frequency=frequency
    )
    # Every draw above one a year is in high demand, and out of reach too.
    answer = run(data)
    assert chances(answer)["unreachable"] == near(1 - NormalDist(log(0.5), log(3) / Z).cdf(0))
    assert answer.percentiles[0].name == "Unreachable"


def test_it_is_seeded_and_a_range_changes_no_target():
    data = lopa([{"frequency": {"value": 0.04, "error_factor": 2}, "layers": ["L"]}], 0.1)
    assert run(data, 3000) == run(data, 3000)
    assert result_of(data).rrf == 400


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({}, "at least one input a range"),
        ({"low": 0.01}, "the high end"),
        ({"low": 0.2, "high": 0.3}, "must hold its value"),
    ],
)
def test_an_unfinished_range_gives_no_chances(given, said):
    answer = run(lopa([{"frequency": {"value": 0.1, **given}}], None))
    assert (said in answer.sentence, answer.chances) == (True, [])


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"error_factor": 0.5}, "1 or more"),
        ({"error_factor": 3, "low": 0.01}, "not both"),
        ({"low": 0.5, "high": 0.2}, "above the high end"),
        ({"low": 0}, "more than zero"),
        ({"high": 2}, "above 1"),
        ({"error_factor": "wide"}, "cannot be read"),
    ],
)
def test_a_senseless_range_is_refused(given, said):
    with pytest.raises(InvalidInputError, match=said):
        result_of(lopa([], {"value": 0.1, **given}))
