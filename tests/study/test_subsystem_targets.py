"""One PFD for each subsystem. With the deluge valve at 0.01, f events a year leave ESD a budget of 1e-3 / f."""

import pytest

from tests.support.plants import fire, plant, shares, solved

ASSESSED = [("H-1", "Z-1", shares("Isolate", ESD=1)), ("H-2", "Z-2", shares("Isolate", ESD=1))]


def test_the_strictest_budget_wins_and_names_its_sif():
    hazards = [fire(0.1), fire(0.5)]
    hazards[1]["mitigation"]["subsystems"][0] |= {"name": "Shutdown valves", "vote": "1oo2", "beta": 0}
    [row] = solved(plant(["Z-1", "Z-2"], hazards, ASSESSED))["subsystem_targets"]
    assert (row["tag"], row["name"], row["sifs"], row["hazards"]) == ("ESD", "Shutdown valves", ["Z-2"], ["H-2"])
    assert (row["pfd"], row["channel_pfd"]) == pytest.approx((2e-3, 2e-3**0.5))
    assert row["remarks"] == ["Its hazards differ on its vote or β (1oo2 and no vote)."]


def test_an_adopted_budget_that_has_become_too_lax_says_so():
    budgets = [{"hazard": "H-1", "subsystem": "ESD", "pfd": 0.05}]
    adoption = {"sil": "1", "mode": "low", "target_pfd": 0.05, "by": "A", "at": "2026-01-01", "budgets": budgets}
    [row] = solved(plant([{"tag": "Z-1", "adopted": adoption}], [fire(0.1)], ASSESSED[:1]))["subsystem_targets"]
    assert (row["pfd"], row["is_adopted"]) == (0.05, True)
    assert "now asks for 1.00e-2" in row["remarks"][0]


def test_a_better_pfd_credited_elsewhere_is_named():
    [row] = solved(plant(["Z-1"], [fire(0.1), fire(0.1, ESD=1e-3)], ASSESSED[:1]))["subsystem_targets"]
    assert "credited at 1.00e-3 in H-2" in row["remarks"][0]
