"""Inputs are built so that the exact answer lies on an edge, or a hair to either side of it."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tests.support.files import mitigation_file, one_assessment, result_of

LEVELS = ["below-1", "1", "2", "3", "4", "redesign"]
FACTORS = st.sampled_from(["0.1", "0.3", "0.07", "0.9", "0.011", "1/3"]).map(Fraction)
EDGES = st.tuples(st.integers(1, 5), st.sampled_from([-1, 0, 1]), st.sampled_from(["standard", "conservative"]))
FATALITY = [{"category": "Safety", "severity": "Fatality"}]


def near(edge, shift=0, hair=Fraction(1, 10**20)):
    """A target near the edge at 10^-(power + shift), the criteria, and the SIL that it must get."""
    power, side, band_edge = edge
    is_higher = side < 0 or (side == 0 and band_edge == "conservative")
    return (
        Fraction(1, 10 ** (power + shift)) * (1 + side * hair),
        {"band_edge": band_edge},
        LEVELS[power - 1 + is_higher],
    )


def lopa(frequency, before, after, limit, criteria, **inputs):
    layers = [{"tag": "B", "pfd": str(before)}, {"tag": "A", "kind": "relief", "pfd": str(after)}]
    hazard = {"causes": [{"frequency": str(frequency), "layers": ["B", "A"]}], "consequences": FATALITY}
    return result_of(one_assessment("lopa", criteria, hazard, layers=layers, limit=str(limit), **inputs))


@given(EDGES, FACTORS, FACTORS, FACTORS)
def test_lopa_in_low_demand(edge, frequency, before, after):
    pfd, criteria, sil = near(edge)
    assert lopa(frequency, before, after, frequency * before * after * pfd, criteria).sil == sil


@given(EDGES, FACTORS, FACTORS)
def test_lopa_in_high_demand(edge, before, after):
    pfh, criteria, sil = near(edge, 4)
    assert lopa(500, before, after, pfh * 8760 * after, criteria).sil == sil


@given(EDGES)
def test_lopa_in_continuous_mode(edge):
    pfh, criteria, sil = near(edge, 4)
    assert lopa(1, 1, 1, pfh * 8760, criteria, mode="continuous", mode_reason="It controls").sil == sil


@given(FACTORS, st.sampled_from([-1, 0, 1]))
def test_the_edge_between_the_demand_modes(before, side):
    result = lopa((1 + side * Fraction(1, 10**20)) / before, before, 1, "1e-5", {})
    assert result.mode == ("high" if side > 0 else "low")


@given(EDGES, FACTORS)
def test_mem(edge, chance):
    pfh, criteria, sil = near(edge, 4)
    inputs = {"mortality": str(pfh * chance * 8760 * 20), "accident_probability": str(chance)}
    assert result_of(one_assessment("mem", criteria, **inputs)).sil == sil


@given(EDGES, FACTORS, FACTORS)
def test_game(edge, one, other):
    pfh, criteria, sil = near(edge, 4)
    reference = {"kind": "demands", "per_hour": str(pfh / one / other), "failure_probabilities": [str(one), str(other)]}
    assert result_of(one_assessment("game", criteria, reference=reference)).sil == sil


@given(EDGES, FACTORS, FACTORS)
def test_expected_failure(edge, frequency, least):
    pfd, criteria, sil = near(edge)
    inputs = {"consequence_min": str(least), "consequence_max": str(least + 7), "contributions": {"F": 1}}
    inputs |= {"method": "expected-failure", "tolerable_risk": str(frequency * (least + 7 * pfd))}
    file = mitigation_file({"S": 0.1}, {"F": "S"}, [], {"Bad": 1}, frequency=str(frequency), **criteria, **inputs)
    assert result_of(file).sil == sil


@given(EDGES, FACTORS)
def test_state_analysis_to_its_stated_tolerance(edge, frequency):
    pfd, criteria, sil = near(edge, hair=Fraction(1, 10**10))
    rules, limits = [("Bad", "F fails"), ("Fine", "otherwise")], {"Bad": str(frequency * pfd), "Fine": 9}
    file = mitigation_file({"S": 0.1}, {"F": "S"}, rules, limits, frequency=str(frequency), shares={"S": 1}, **criteria)
    assert result_of(file).sil == sil


@given(st.integers(0, 3), st.sampled_from([-1, 0, 1]), FACTORS, FACTORS, st.sampled_from(["centre", "corner"]))
def test_risk_matrix(power, side, frequency, share, benchmark):
    ratio = 10**power * (1 + side * Fraction(1, 10**20))
    risk = frequency * 3 / 7 / (10 if benchmark == "centre" else 1)
    calibration = {"top_frequency": str(frequency), "top_consequence": 3, "workers": 7, "benchmark": benchmark}
    calibration |= {
        "process_share": str(share),
        "hazards_per_worker": 5,
        "individual_risk": str(risk / ratio * 5 / share),
    }
    matrix = {"name": "M", "likelihoods": ["L"], "consequences": ["C"], "calibration": calibration}
    choices = [{"category": "Safety", "likelihood": "L", "consequence": "C"}]
    result = result_of(one_assessment("risk-matrix", {"risk_matrices": [matrix]}, matrix="M", choices=choices))
    assert result.sil == ["none", "1", "2", "3", "redesign"][power + (side > 0)]


@given(st.sampled_from([("worker", 3, 1), ("public", 4, 1), ("worker", 6, 0)]), st.sampled_from([-1, 0, 1]), FACTORS)
def test_alarp_regions_and_the_justified_spend(limit, side, averted):
    (group, power, below), hair = limit, 1 + side * Fraction(1, 10**20)
    inputs = {"group": group, "individual_risk": str(hair / 10**power), "frequency_averted": str(averted), "years": 3}
    inputs |= {
        "harms": [{"count": "0.1", "value": 7}],
        "disproportion_factor": 3,
        "cost": str(averted * Fraction("6.3") * hair),
    }
    result = result_of(one_assessment("alarp", **inputs))
    assert result.region == ["broadly-acceptable", "alarp", "intolerable"][below + (side > 0)]
    assert result.measure_required == (side <= 0 or result.region == "intolerable")
