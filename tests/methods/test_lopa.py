from fractions import Fraction
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.model.problems import InvalidInputError
from tests.support.files import case_file, codes, one_assessment, result_of

FATALITY = {"category": "Safety", "severity": "Fatality"}
CHANCES = st.sampled_from(["1", "0.5", "0.1", "0.03", "0.01"])
SOME = st.lists(CHANCES, max_size=2)


def lopa(causes, layers=(), consequence=None, **more):
    hazard = {"causes": causes, "consequences": [FATALITY | (consequence or {})]}
    return result_of(one_assessment("lopa", hazard=hazard, layers=layers, **more))


@given(
    st.lists(
        st.tuples(CHANCES, st.sampled_from(["bpcs", "relief", "passive"]), st.sampled_from(["", "before", "after"])),
        min_size=3,
        max_size=3,
    ),
    st.lists(
        st.tuples(st.sampled_from(["0.01", "0.7", "30"]), SOME, st.sets(st.integers(0, 2)), SOME),
        min_size=1,
        max_size=4,
    ),
    SOME,
)
def test_the_sums_follow_the_formulas(layers, causes, modifiers):
    def times(texts):
        return prod(map(Fraction, texts))

    def factors(texts):
        return [{"name": "Same name", "probability": text} for text in texts]

    before = [acts == "before" or (not acts and kind == "bpcs") for _, kind, acts in layers]
    demand = sum(times([f, *enablers, *(layers[i][0] for i in used if before[i])]) for f, enablers, used, _ in causes)
    harm = sum(
        times([f, *enablers, *own, *modifiers, *(layers[i][0] for i in used)]) for f, enablers, used, own in causes
    )
    gap = harm / Fraction("1e-5")
    result = lopa(
        [
            {"frequency": f, "enablers": factors(e), "layers": [f"L{i}" for i in used], "modifiers": factors(m)}
            for f, e, used, m in causes
        ],
        [{"tag": f"L{i}", "pfd": pfd, "kind": kind, "acts": acts} for i, (pfd, kind, acts) in enumerate(layers)],
        {"modifiers": factors(modifiers)},
    )
    assert (result.demand_rate, result.gap) == (float(demand), float(gap))
    assert result.rrf == (float(gap) if gap > 1 and demand <= 1 else None)
    pairs = [
        (
            times([f, *enablers, *(layers[i][0] for i in used if before[i])]),
            times([*own, *modifiers, *(layers[i][0] for i in used if not before[i])]),
        )
        for f, enablers, used, own in causes
    ]
    per_failure = min(max(k for _, k in pairs), sum(k * min(1, d) for d, k in pairs))
    assert result.target_pfh == (float(Fraction("1e-5") / per_failure / 8760) if gap > 1 and demand > 1 else None)


def test_the_waterfall_falls_factor_by_factor():
    scenarios = result_of(case_file("methods/lopa-two-causes-two-categories")).scenarios.values()
    assert [list(fall) for fall in list(scenarios)[1].falls] == [
        ["2 causes", 0.6],
        ["Tank already above half", 0.3],
        ["ALARM", 0.03],
        ["LIC", 0.012],
        ["Not noticed on rounds", 0.011],
        ["BUND", 0.00011],
    ]


def test_twins_zeros_and_misplaced_layers_are_called_out():
    layers = [{"tag": "A", "name": "Bund", "pfd": 0.1}, {"tag": "B", "name": "bund", "pfd": 0}]
    raised = codes(lopa([{"frequency": 50, "layers": ["A"]}], layers, {"layers": ["B"]}))
    assert {"same-name-credited-twice", "zero-probability", "layer-before-sif-credited"} <= set(raised)


@pytest.mark.parametrize(
    ("one", "other", "is_twin"),
    [
        ({"tag": "PSV-1"}, {"tag": "PSV 1"}, True),
        ({"tag": "PSV-1"}, {"tag": "psv1"}, True),
        ({"tag": "Bund"}, {"tag": "L-2", "name": "bund"}, True),
        ({"tag": "PSV-1-1"}, {"tag": "PSV-11"}, False),
        ({"tag": "PSV-1A"}, {"tag": "PSV-1B"}, False),
        ({"tag": "A", "name": "Alarm at T > 50"}, {"tag": "B", "name": "Alarm at T < 50"}, False),
    ],
)
def test_one_layer_under_two_spellings_is_called_out(one, other, is_twin):
    result = lopa(
        [{"frequency": 0.1, "layers": [one["tag"], other["tag"]]}], [one | {"pfd": 0.1}, other | {"pfd": 0.1}]
    )
    assert ("same-name-credited-twice" in codes(result)) == is_twin


def test_the_team_can_set_high_demand_but_must_say_why():
    causes, layers = [{"frequency": 0.5, "layers": ["PSV"]}], [{"tag": "PSV", "kind": "relief", "pfd": 0.01}]
    assert lopa(causes, layers, mode="high").status == "incomplete"
    result = lopa(causes, layers, mode="high", mode_reason="Tested every six years")
    # k × min(1, d·τ) = 0.01 × 0.5.
    assert (result.target_pfh, result.sil, result.sil_if_low_demand) == (pytest.approx(2e-3 / 8760), "2", "2")


def test_low_demand_cannot_be_imposed():
    with pytest.raises(InvalidInputError, match="mode"):
        lopa([{"frequency": 5}], mode="low", mode_reason="Wishful")


def test_continuous_mode_needs_no_cause_and_credits_only_the_consequence():
    result = lopa([], consequence={"modifiers": [{"probability": 0.01}]}, mode="continuous", mode_reason="It controls")
    assert (result.mode, result.target_pfh, result.sil) == ("continuous", pytest.approx(1e-3 / 8760), "2")


def test_one_layer_is_never_credited_twice():
    layers = [{"tag": "BUND", "kind": "passive", "pfd": 0.01}]
    result = lopa([{"frequency": 0.1, "layers": ["BUND"]}], layers, {"layers": ["BUND"]})
    assert (result.rrf, "layer-listed-twice" in codes(result)) == (100, True)
    with pytest.raises(InvalidInputError, match="Duplicate layer"):
        lopa([{"frequency": 0.1, "layers": ["BUND", "BUND"]}], layers)


@pytest.mark.parametrize(
    ("kind", "loops", "is_raised"), [("other", 2, False), ("other", 3, True), ("bpcs", 1, False), ("BPCS", 2, True)]
)
def test_too_many_control_loops(kind, loops, is_raised):
    layers = [{"tag": f"L{n}", "kind": "bpcs", "pfd": 0.1} for n in range(loops)]
    result = lopa([{"frequency": 0.1, "kind": kind, "layers": [row["tag"] for row in layers]}], layers)
    assert ("bpcs-layers-too-many" in codes(result)) == is_raised


def test_independence_ignores_case_and_looks_at_one_cause_at_a_time():
    layers = [{"tag": tag, "pfd": 0.1, "equipment": ["Panel operator"]} for tag in "AB"]
    causes = [{"frequency": 0.1, "layers": [tag]} for tag in "AB"]
    assert "not-independent" not in codes(lopa(causes, layers))
    assert "not-independent" in codes(lopa(causes, layers, sif={"equipment": "PT-1, PANEL OPERATOR"}))


@pytest.mark.parametrize(("hours", "is_raised"), [("2 years", False), (17521, True)])
def test_a_long_test_interval(hours, is_raised):
    assert ("long-test-interval" in codes(lopa([{"frequency": 0.5}], sif={"proof_test_hours": hours}))) == is_raised


def test_thresholds_are_the_projects_own():
    causes, layers = [{"frequency": 0.1, "layers": ["OP"]}], [{"tag": "OP", "kind": "operator", "pfd": 0.05}]
    assert "operator-credit-too-high" in codes(lopa(causes, layers))
    assert "operator-credit-too-high" not in codes(
        lopa(causes, layers, criteria={"thresholds": {"operator_pfd": 0.05}})
    )
