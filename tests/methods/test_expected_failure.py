import pytest

from app.methods import registry
from benchmarks.models import zoned
from tests.support.files import case_file, codes, project_of, result_of


def gas(**changes):
    file = case_file("methods/gas-ventilation")
    file["assessments"][0] |= changes
    return result_of(file)


def test_the_solved_targets_use_up_the_tolerable_consequence_and_read_as_design_requirements():
    result = gas(tolerable_risk=0.05)
    k = result.scale
    assert 250 * (1 - (1 - 0.034 * k) * (1 - 1e-4 * k) * (1 - 2e-3 * k) * (1 - 4e-3 * k)) == pytest.approx(5)
    assert (result.tolerable, result.sil, result.rrf) == (False, "1", 50)
    assert [requirement.requirement for requirement in result.requirements.values()] == [
        "Expected response time ≤ 1.7 s",
        "PFD ≤ 5.00e-5",
        "PFD ≤ 1.00e-3",
        "PFD of one module ≤ 2.00e-3",
    ]


def test_a_tolerable_consequence_at_the_least_is_unreachable():
    result = gas(consequence_min=10)
    assert (result.status, result.sil) == ("unreachable", None)


def test_a_tolerable_consequence_at_the_greatest_needs_no_sil():
    assert gas(consequence_max=10).sil == "none"


@pytest.mark.parametrize(
    ("degree", "mean"),
    [
        (
            {
                "kind": "distribution",
                "points": [{"degree": 0, "probability": 0.9}, {"degree": 0.5, "probability": 0.1}],
            },
            0.05,
        ),
        ({"kind": "distribution", "points": [{"degree": 0, "probability": 0.9}]}, None),
        ({"kind": "response-time", "expected": "30 s", "maximum": "2 min"}, 0.25),
        ({"kind": "response-time", "expected": 5, "maximum": 4}, None),
        ({"value": "2%", "source": "Trials"}, 0.02),
    ],
)
def test_each_kind_of_degree(degree, mean):
    assert gas(degrees={"GD": degree, "DMP": 0}).degrees.get("GD") == mean


def test_the_distribution_puts_the_binary_failures_at_the_greatest_consequence():
    spread = gas().spread
    assert (sum(spread.chances), spread.is_sampled) == (pytest.approx(1), False)
    assert spread.chances[-1] == pytest.approx(1 - 0.9999 * 0.998)
    # The detector alone loses 3.4%, which is the second bin of fifty.
    assert spread.chances[1] == pytest.approx(0.9999 * 0.998 * 0.996**10)
    assert spread.means[1] == pytest.approx(250 * 0.034)


def test_a_large_models_distribution_is_sampled_around_the_exact_mean():
    file = zoned(200, 40, 1).project()
    inputs = {"consequence_min": 0, "consequence_max": 1, "tolerable_risk": 1, "shares": None}
    file["assessments"][0] |= inputs | {
        "method": "expected-failure",
        "contributions": {f"F{n}": "1/40" for n in range(1, 41)},
    }
    result = result_of(file)
    mean = sum(chance * (index + 0.5) / 50 for index, chance in enumerate(result.spread.chances))
    assert (result.spread.is_sampled, mean) == (True, pytest.approx(result.expected_consequence, abs=0.01))


def test_it_says_when_other_functions_leave_no_room():
    file = case_file("methods/tunnel-expected-failure")
    file["assessments"][0]["degrees"]["TUs"] = 0.5
    result = result_of(file)
    assert (result.tolerable, result.requirements, codes(result)) == (False, {}, ["function-cannot-close-gap"])


@pytest.mark.parametrize(("other", "is_found"), [(0.6, True), (0.4, False)])
def test_its_events_count_toward_the_demand_on_the_sif_whatever_their_modifiers(other, is_found):
    file = case_file("methods/gas-ventilation")
    [first], [assessment] = file["hazards"], file["assessments"]
    first["mitigation"]["frequency"] = 0.6
    file["hazards"].append(first | {"tag": "H-9", "mitigation": first["mitigation"] | {"frequency": other}})
    file["assessments"].append(assessment | {"tag": "A-9", "hazard": "H-9"})
    results = [result for _, result in registry.evaluate_all(project_of(file))]
    assert [result.demand_rate for result in results] == [0.6, other]
    assert ["total-demand-high" in codes(result) for result in results] == [is_found] * 2
