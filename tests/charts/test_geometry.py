"""Each mark stands where its chart's own axis says it should. The expected values are worked by hand."""

import math

import pytest

from app import charts
from app.charts.svg import ACCENT, ACCENT_TINT, DANGER, INK, NEUTRAL, SERIES, SIL_TINTS
from app.exchange.examples import EXAMPLES, example_project
from app.exchange.examples.worked import example_case, small_case, two_trips
from app.methods import registry
from app.methods.insight.reasons import Driver, Reasons
from app.methods.insight.sensitivity import Sensitivity, Swing, Threshold
from app.model.example_graphs import example_graphs
from app.model.sil import Sil
from app.study.whole import Study
from tests.support.drawings import Drawing, points, right
from tests.support.files import mitigation_file, result_of


def near(expected):
    """A chart rounds its positions to a tenth of a pixel."""
    return pytest.approx(expected, rel=0.01, abs=0)


def deluge(frequency=0.5, limit=1e-3):
    """Bad = frequency × p. As entered that is 0.5 × 0.04 = 0.02 a year, and the target is 1e-3 / 0.5 = 2e-3."""
    rules, limits = [("Bad", "F fails"), ("Fine", "otherwise")], {"Bad": limit, "Fine": 10}
    return result_of(mitigation_file({"S": 0.04}, {"F": "S"}, rules, limits, frequency=frequency, shares={"S": 1}))


def lopa(frequency):
    cause = {"frequency": frequency, "modifiers": [{"name": "Ignition", "probability": 0.05}]}
    hazard = {"causes": [cause], "consequences": [{"category": "Safety", "severity": "Fatality"}]}
    return registry.evaluate(small_case("lopa", hazard))


def waterfall(result):
    return charts.lopa.waterfall(next(iter(result.scenarios.values())), result)


def alarp(risk=3e-5, cost=20_000):
    """The benefit is 1e-4 × 25 × 4,000,000 = 10,000, and three times that is justified."""
    measure = {"frequency_averted": 1e-4, "years": 25, "harms": [{"count": 1, "value": 4e6}], "cost": cost}
    return small_case("alarp", group="worker", individual_risk=risk, disproportion_factor=3, **measure)


def test_each_severitys_bars_end_at_its_frequencies_beside_its_limit():
    chart = Drawing(charts.state_analysis.limit_bars(deluge()))
    value = chart.log_axis("x")
    assert [value(right(bar)) for bar in chart.all("rect", fill=NEUTRAL, height=7)] == near([0.02, 0.48])
    assert [value(right(bar)) for bar in chart.all("rect", fill=ACCENT, height=7)] == near([1e-3, 0.499])
    _, *limits = chart.all("line", stroke=INK)
    assert [value(line["x1"]) for line in limits] == near([1e-3, 10])


def test_the_pfd_curve_meets_its_limit_at_the_target_inside_the_band_of_sil_2():
    chart = Drawing(charts.state_analysis.pfd_curve(deluge()))
    pfd, frequency = chart.log_axis("x"), chart.log_axis("y")
    [curve], [dot], [band] = chart.all("polyline"), chart.all("circle"), chart.all("rect", fill=SIL_TINTS[Sil.SIL_2])
    assert [frequency(y) for _, y in points(curve)] == near([0.5 * pfd(x) for x, _ in points(curve)])
    assert (pfd(dot["cx"]), frequency(dot["cy"])) == near((2e-3, 1e-3))
    assert frequency(chart.all("line", stroke=SERIES[0], stroke_dasharray="5 4")[0]["y1"]) == near(1e-3)
    assert (pfd(band["x"]), pfd(right(band))) == near((1e-3, 1e-2))


def test_the_waterfall_falls_by_each_factor_and_the_sif_closes_the_rest():
    chart = Drawing(waterfall(lopa(0.2)))
    value, (cause, ignition, sif) = chart.log_axis("x"), chart.all("rect")
    assert value(right(cause)) == near(0.2)
    assert [value(edge) for bar in (ignition, sif) for edge in (right(bar), bar["x"])] == near([0.2, 0.01, 0.01, 1e-5])
    assert value(chart.all("line", stroke=DANGER)[0]["x1"]) == near(1e-5)


def test_kings_curve_follows_his_equation_through_the_flare_drum():
    # λ = 0.05 a year, and with a yearly test H = λ (1 − exp(−D / 2)).
    chart = Drawing(charts.lopa.king_curve(registry.evaluate(example_case("flare-drum")), 8760))
    demands, events = chart.log_axis("x"), chart.log_axis("y")
    [dot], [curve] = chart.all("circle"), chart.all("polyline", stroke=INK)
    assert (demands(dot["cx"]), events(dot["cy"])) == near((22, 0.05))
    assert [events(y) for _, y in points(curve)] == near(
        [-0.05 * math.expm1(-demands(x) / 2) for x, _ in points(curve)]
    )


def test_a_pfh_is_marked_inside_its_band():
    chart = Drawing(charts.bands.pfh_on_bands(5e-7))
    value, [band] = chart.log_axis("x"), chart.all("rect", fill=SIL_TINTS[Sil.SIL_2])
    assert value(chart.all("line", stroke=ACCENT)[0]["x1"]) == near(5e-7)
    assert (value(band["x"]), value(right(band))) == near((1e-7, 1e-6))


def test_the_proofs_bar_passes_the_limit_by_its_ratio():
    # 0.1 × 0.05 × 0.01 is five times the limit of 1e-5.
    chart = Drawing(charts.proof.limits(Study.of(two_trips(TZ=0.05)).proof.worst_first))
    ratio = chart.log_axis("x")
    assert [ratio(right(bar)) for bar in chart.all("rect", fill=DANGER)] == near([5])
    assert ratio(chart.all("line", stroke=DANGER)[0]["x1"]) == near(1)


def test_the_alarp_dot_is_as_many_decades_above_the_lower_limit_as_the_risk_is():
    chart = Drawing(charts.alarp.regions(alarp().assessment))
    lower, upper = (line["y1"] for line in chart.all("line", stroke_dasharray="4 3"))
    [dot] = chart.all("circle")
    assert upper < lower
    assert (lower - dot["cy"]) / (lower - upper) == near(math.log10(30) / 3)


def test_the_bars_of_cost_and_benefit_are_in_proportion():
    bars = Drawing(charts.alarp.cost_against_benefit(registry.evaluate(alarp()), 20_000)).all("rect")
    assert [bar["width"] / bars[0]["width"] for bar in bars] == near([1, 3, 2])
    assert len({bar["x"] for bar in bars}) == 1


def test_the_consequences_of_one_binary_subsystem_stand_at_both_ends_at_their_chances():
    mitigation = {
        "frequency": 0.1,
        "subsystems": [{"tag": "S", "pfd": 0.2}],
        "functions": [{"tag": "F", "needs": ["S"]}],
    }
    inputs = {"contributions": {"F": 1}, "consequence_min": 0, "consequence_max": 100, "tolerable_risk": 5}
    result = registry.evaluate(small_case("expected-failure", {"mitigation": mitigation}, **inputs))
    chart = Drawing(charts.expected_failure.consequence_spread(result.spread, result))
    chance, bars = chart.log_axis("y"), chart.all("rect")
    least, greatest = (bar["x"] + bar["width"] / 2 for bar in bars)
    assert [chance(bar["y"]) for bar in bars] == near([0.8, 0.2])
    # The mean is 0.2 × 100, and the tolerable consequence is 5 / 0.1.
    lines = [chart.all("line", stroke=colour)[0] for colour in (ACCENT, DANGER)]
    assert [100 * (line["x1"] - least) / (greatest - least) for line in lines] == near([20, 50])


def test_a_drivers_bar_ends_at_its_percentage():
    reasons = Reasons(outcome="Bad", governs=True, sentence="", drivers=[Driver(label="Pump", part=0.75)])
    chart = Drawing(charts.insight.drivers(reasons))
    [bar], marks = (
        chart.all("rect", height=15),
        {label["text"]: label["x"] for label in chart.all("text", font_size=11)},
    )
    assert (bar["x"], right(bar)) == pytest.approx((marks["0%"], marks["75%"]), abs=0.1)
    assert chart.outside() == []


def test_a_tornados_bar_ends_at_the_factors_that_move_the_level():
    below = Threshold(value=0.001, factor=0.01, level="1", name="SIL 1", is_stricter=False)
    above = Threshold(value=1, factor=10, level="3", name="SIL 3", is_stricter=True)
    answer = Sensitivity(name="SIL 2", swings=[Swing(label="Rate", entered=0.1, below=below, above=above)], inert=[])
    chart = Drawing(charts.insight.tornado(answer))
    ends = [edge for bar in chart.all("rect", fill=ACCENT_TINT) for edge in (bar["x"], right(bar))]
    marks = {label["text"]: label["x"] for label in chart.all("text")}
    assert ends == pytest.approx([marks[words] for words in ("÷100", "as entered", "as entered", "×10")], abs=0.1)
    assert marks["as entered"] - marks["÷100"] == near(2 * (marks["×10"] - marks["as entered"]))
    assert chart.outside() == []


def charts_of(case, result):
    method = case.assessment.method
    if method == "state-analysis":
        yield from (charts.state_analysis.limit_bars(result), charts.state_analysis.pfd_curve(result, 0.5))
    elif method == "lopa":
        yield from (charts.lopa.waterfall(scenario, result) for scenario in result.scenarios.values())
        yield charts.lopa.king_curve(result, 8760)
    elif method == "expected-failure":
        yield charts.expected_failure.consequence_spread(result.spread, result)
    elif method in ("mem", "game"):
        yield charts.bands.pfh_on_bands(result.target_pfh)


@pytest.mark.parametrize("example", EXAMPLES)
def test_no_chart_of_an_example_leaves_its_view_box(example):
    study = Study.of(example_project(example))
    drawn = [svg for case, result in study.results if result.status == "ok" for svg in charts_of(case, result)]
    drawn += [charts.proof.limits(study.proof.worst_first), *map(charts.risk_graph.tree, example_graphs())]
    assert [(svg.description, beyond) for svg in drawn if svg and (beyond := Drawing(svg).outside())] == []


@pytest.mark.parametrize("extreme", [1e-30, 1.2e-9, 1e-3, 0.85, 1e6])
def test_no_chart_of_an_extreme_value_leaves_its_view_box(extreme):
    drawn = [
        *(
            charts.state_analysis.limit_bars(deluge(limit=extreme)),
            charts.state_analysis.pfd_curve(deluge(0.5, extreme)),
        ),
        *(waterfall(lopa(extreme)), charts.lopa.king_curve(lopa(extreme), 8760), charts.bands.pfh_on_bands(extreme)),
        charts.alarp.regions(alarp(risk=extreme).assessment),
        charts.alarp.cost_against_benefit(registry.evaluate(alarp(cost=extreme)), extreme),
    ]
    assert [(svg.description, beyond) for svg in drawn if svg and (beyond := Drawing(svg).outside())] == []
