"""Each method's vectorised model, and the tornado's thresholds, against the exact engine."""

import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.exchange.examples import EXAMPLES, example_project
from app.methods import registry
from app.methods.insight.model import LEVELS
from app.methods.insight.questions import SolvedCase
from app.methods.insight.sensitivity import sensitivity
from app.methods.state_analysis.crossings import first_crossings
from tests.support.enumeration import SEVERITIES, models
from tests.support.files import CASES, case_file, one_assessment, project_of, solved_case

PROJECTS = {key: example_project(key) for key in EXAMPLES} | {
    path.stem: project_of(case_file(f"{path.parent.name}/{path.stem}"))
    for path in sorted(
        [
            *CASES.glob("methods/*.json"),
            *CASES.glob("state-analysis/t*.json"),
            *CASES.glob("study/*.json"),
            *CASES.glob("systems/*.json"),
        ]
    )
    if "expected" not in path.suffixes[0]
}


def modelled(project):
    asked = [SolvedCase(case, registry.evaluate(case)) for case in registry.cases(project)]
    return [
        one for one in asked if one.result.status != "incomplete" and registry.METHODS[one.case.assessment.method].model
    ]


def exactly(asked, values):
    """The exact engine's result with these values, and the shares of each whole made to sum to 1."""
    model, exact = asked.model, [Fraction(f"{value:.12g}") for value in values]
    for whole in model.wholes:
        largest = max(whole, key=exact.__getitem__)
        exact[largest] += 1 - sum(exact[row] for row in whole)
    changes = {(*one.path, "value"): f"{float(value):.15g}" for one, value in zip(model.inputs, exact, strict=True)}
    return registry.evaluate(asked.case.edited(changes))


def level_of(result):
    is_tolerable = (
        not result.measure_required if hasattr(result, "measure_required") else getattr(result, "tolerable", None)
    )
    return result.status if result.status != "ok" else result.sil or ("tolerable" if is_tolerable else "not-tolerable")


def assert_agrees(asked, values):
    with np.errstate(all="ignore"):
        targets = asked.model.targets(values[:, None])
    result = exactly(asked, values)
    assert LEVELS[targets.level[0]] == level_of(result)
    if required := result.required_pfd or result.required_pfh:
        assert targets.figure[0] == pytest.approx(required, rel=1e-7)


@pytest.mark.parametrize("name", PROJECTS)
def test_a_model_agrees_with_the_exact_engine(name):
    chance = random.Random(name)
    for asked in modelled(PROJECTS[name]):
        model = asked.model
        assert_agrees(asked, model.entered)
        for _ in range(6):
            values = np.array(
                [
                    value + 1 if one.path[-1] == "count" else min(value * 3 ** chance.uniform(-1, 1), one.most)
                    for value, one in zip(model.entered, model.inputs, strict=True)
                ]
            )
            for whole in model.wholes:
                values[whole] /= values[whole].sum()
            if exactly(asked, values).status != "incomplete":
                assert_agrees(asked, values)


@settings(max_examples=60)
@given(
    models(most=5), st.sampled_from([0.5, 3]), st.lists(st.sampled_from([1e-4, 0.03, 0.2, 5]), min_size=3, max_size=3)
)
def test_a_random_mitigation_model_agrees_with_the_exact_engine(model, frequency, limits):
    shares = dict.fromkeys(model.needs["F0"], f"1/{len(model.needs['F0'])}")
    asked = solved_case(
        model.file(dict(zip(SEVERITIES, limits, strict=True)), shares=shares, frequency=frequency, hours=4380)
    )
    with np.errstate(all="ignore"):
        targets = asked.model.targets(asked.model.entered[:, None])
    assert LEVELS[targets.level[0]] == level_of(asked.result)


def test_a_crossing_too_narrow_for_the_grid_is_found():
    # 1.0001 − 100(p − 0.4)² is over 1 only from 0.399 to 0.401.
    assert first_crossings(np.array([[[1.0001 - 16], [80], [-100]]])) == pytest.approx([0.399])


@pytest.mark.parametrize(
    "name", ["road-tunnel", "gas-plant", "gas-ventilation", "tunnel-degrees", "flare-drum", "alarp-cost-benefit"]
)
def test_the_level_moves_at_each_threshold_and_not_before(name):
    checked = 0
    for asked in modelled(PROJECTS[name]):
        model = asked.model
        rows = {given.label: row for row, given in enumerate(model.inputs)}
        for swing in sensitivity(model).swings:
            for threshold, step in ((swing.below, 1 - 1e-6), (swing.above, 1 + 1e-6)):
                if (
                    threshold
                    and threshold.factor != 1
                    and threshold.value * step <= model.inputs[rows[swing.label]].most
                ):
                    for value, level in (
                        (threshold.value / step, level_of(asked.result)),
                        (threshold.value * step, threshold.level),
                    ):
                        values, row = model.entered, rows[swing.label]
                        for whole in (whole for whole in model.wholes if row in whole):
                            values[whole] *= (1 - value) / (1 - values[row])
                        values[row] = value
                        assert level_of(exactly(asked, values)) == level, swing.label
                    checked += 1
    assert checked


def lopa(frequency, pfd, kind="other", **more):
    hazard = {
        "causes": [{"name": "Leak", "frequency": frequency, "layers": ["L"]}],
        "consequences": [{"category": "Safety", "severity": "Fatality"}],
    }
    return sensitivity(
        solved_case(
            one_assessment("lopa", hazard=hazard, layers=[{"tag": "L", "pfd": pfd, "kind": kind}], **more)
        ).model
    )


def sides(swing):
    return [one and (pytest.approx(one.value), one.level) for one in (swing.below, swing.above)]


def test_a_lopas_thresholds_are_those_worked_by_hand():
    # RRF = 0.04 × 0.1 / 1e-5 = 400: SIL 1 at a quarter of it, and SIL 3 past two and a half times.
    frequency, pfd, limit = lopa(0.04, 0.1).swings
    assert sides(frequency) == [(0.01, "1"), (0.1, "3")]
    assert sides(pfd) == [(0.025, "1"), (0.25, "3")]
    assert sides(limit) == [(4e-6, "3"), (4e-5, "1")]


def test_a_level_that_holds_only_until_the_mode_changes_is_not_missed():
    # RRF 1,000 comes at 0.98 a year. Past 1 a year the target is a PFH of 1.1e-7, which is SIL 2 again.
    assert sides(lopa(0.5, 0.0102, "relief").swings[0])[1] == (0.01 / 0.0102, "3")


def test_a_threshold_says_when_the_demand_mode_has_changed():
    # RRF 102 at 0.9 a year. Past one a year the target is a PFH of 9.7e-4 / 0.11 / 8,760 = 1.007e-6.
    [swing] = [swing for swing in lopa(0.9, 0.11, "relief", limit=9.7e-4).swings if "cause 1" in swing.label]
    assert swing.above.words == "◆ SIL 1 (PFH)"


def test_the_inputs_shown_include_those_that_the_sentence_names():
    # RRF 400 needs only × 2.5 to rise, but × 4 to fall: each input does both, so the first is named for both.
    answer = lopa(0.04, 0.1)
    assert [one.label for one in answer.nearest(0)] == ["the frequency of cause 1"]
    assert answer.nearest(3) == answer.swings


def test_a_steady_indicative_sil_does_not_hide_how_near_the_risk_is_to_its_limit():
    # 0.1 × 0.1 × 250 × (1 − 0.966 × 0.9999 × 0.998 × 0.996) = 0.0997, against 0.1.
    answer = sensitivity(solved_case(case_file("methods/gas-ventilation")).model)
    assert answer.sentence.endswith("As entered, they put the risk at 0.997 times its limit.")


def test_on_a_band_edge_any_rise_moves_it():
    assert "“SIL 2” with any rise in the frequency of cause 1, now 0.01." in lopa(0.01, 0.1).sentence
