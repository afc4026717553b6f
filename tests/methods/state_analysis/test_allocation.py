"""Targets that can be worked out by hand."""

import math

import pytest

from tests.support.files import case_file, mitigation_file, result_of

BARRIER = [("Bad", "F fails"), ("Fine", "otherwise")]


def barrier(limit, frequency=1, **more):
    limits = {"Bad": limit, "Fine": 1000}
    return result_of(
        mitigation_file({"S": 0.5}, {"F": "S"}, BARRIER, limits, frequency=frequency, shares={"S": 1}, **more)
    )


@pytest.mark.parametrize("frequency", ["0.1", "0.3", "0.7", "0.011"])
@pytest.mark.parametrize(
    ("power", "standard", "conservative"), [(1, "below-1", "1"), (3, "2", "3"), (5, "4", "redesign")]
)
def test_a_root_on_a_band_edge_is_on_it(frequency, power, standard, conservative):
    limit = f"{frequency}e-{power}"
    assert (barrier(limit, frequency).target_pfd, barrier(limit, frequency).sil) == (float(f"1e-{power}"), standard)
    assert barrier(limit, frequency, band_edge="conservative").sil == conservative


def test_a_root_just_under_an_edge_takes_the_higher_sil():
    result = barrier("0.0099999999")
    assert (result.sil, result.requirement, result.reduction) == ("2", "PFD ≤ 9.99e-3", "RRF ≥ 101")


def test_above_one_demand_a_year_the_pfh_sets_the_sil():
    # p = 0.01 / 2 would be SIL 2, but PFH = 2p / 2190 h is SIL 1.
    result = barrier(0.01, frequency=2, hours=2190)
    assert (result.sil, result.mode, result.requirement) == ("1", "high", "PFH ≤ 4.56e-6/h")
    assert result.target_pfh == pytest.approx(0.01 / 2190)


def test_exactly_one_demand_a_year_is_low_demand():
    assert barrier(0.005, frequency=1, hours=2190).sil == "2"


def test_high_demand_needs_a_proof_test_interval():
    result = barrier(0.01, frequency=2)
    assert (result.status, result.sil) == ("incomplete", None)
    assert "proof test interval" in result.missing[0]


def test_a_pfh_on_a_band_edge_is_on_it():
    # p = 0.01314 / 3 = 4.38e-3, and 2p / 8760 = 1e-6.
    assert barrier("0.01314", frequency=3, hours=8760).sil == "1"
    assert barrier("0.01314", frequency=3, hours=8760, band_edge="conservative").sil == "2"


@pytest.mark.parametrize(("limit", "sil"), [(1, "none"), (0.8, "below-1")])
def test_tolerable_up_to_one_needs_no_sif_only_if_its_outright_loss_is_tolerable(limit, sil):
    # At p = 1 the function fails with probability 0.75.
    limits, shares = {"Bad": limit, "Fine": 9}, {"A": 0.5, "B": 0.5}
    result = result_of(mitigation_file({"A": 0.1, "B": 0.1}, {"F": "AB"}, BARRIER, limits, shares=shares))
    assert (result.target_pfd, result.sil, result.limiting) == (1, sil, [])


def test_a_narrow_excursion_over_the_limit_is_not_missed():
    # Bad = 0.2p(1 − 0.8p) peaks at p = 0.625, and is over this limit only within 1e-5 of there.
    rules = [("Bad", "GA works and GB fails"), ("Fine", "otherwise")]
    peak = 0.2 * 0.625 * (1 - 0.8 * 0.625)
    limits = {"Bad": peak - 0.16e-10, "Fine": 9}
    needs = {"F": "AB", "GA": "A", "GB": "B"}
    result = result_of(mitigation_file({"A": 0.1, "B": 0.1}, needs, rules, limits, shares={"A": 0.8, "B": 0.2}))
    assert result.target_pfd == pytest.approx(0.625 - 1e-5, rel=1e-9)


def test_a_floor_exactly_on_the_limit_leaves_no_room_for_any_sif():
    file = mitigation_file(
        {"S": 0.1, "X": 0.01}, {"F": "SX"}, BARRIER, {"Bad": 0.001, "Fine": 9}, frequency=0.1, shares={"S": 1}
    )
    result = result_of(file)
    assert (result.status, result.sil, result.blockers) == ("unreachable", None, ["X"])


def test_an_unreachable_target_names_what_sets_the_floor():
    result = result_of(case_file("state-analysis/tunnel-unreachable"))
    assert result.blockers == ["OMS"]
    assert "Catastrophic is 1.4e-3 a year against a limit of 1e-3" in result.summary


def test_rare_events_keep_their_precision():
    rules = [("Bad", "A fails and B fails and C fails"), ("Fine", "otherwise")]
    pfds, needs = dict.fromkeys("abcxyz", 1e-18), {"A": "ax", "B": "by", "C": "cz"}
    result = result_of(mitigation_file(pfds, needs, rules, {"Bad": 1, "Fine": 1}))
    assert result.frequencies["Bad"] == pytest.approx(8e-54, rel=1e-12, abs=0)


def test_two_hundred_shared_subsystems_in_series():
    tags = [f"S{index}" for index in range(200)]
    shares, limits = dict.fromkeys(tags, "1/200"), {"Bad": 0.6, "Fine": 9}
    result = result_of(mitigation_file(dict.fromkeys(tags, 0.1), {"F": tags}, BARRIER, limits, shares=shares))
    assert result.target_pfd == pytest.approx(-200 * math.expm1(math.log(0.4) / 200), rel=1e-12)


def test_the_whole_function_pfd_includes_subsystems_without_a_share():
    result = result_of(case_file("state-analysis/tunnel"))
    assert result.function_pfd == pytest.approx(1 - 0.975 * 0.98 * 0.98 * 0.9993 * 0.965)
    assert result.function_pfd_at_target == pytest.approx(2.0955e-3 + 7e-4, rel=2e-3)
