"""Seeded random studies against an oracle that builds every SIF to its target and adds up the risk."""

import copy
import random
from functools import cache

import pytest

from tests.support.plants import Oracle, hazard, random_plant, solved

SEEDS = range(180)
KINDS = {"low demand": {}, "high demand": {"frequencies": (3e-3, 0.4, 7), "with_models": False, "most_sifs": 2}}


@cache
def studies(kind):
    """Those in which every SIF has a target."""
    pairs = ((data, solved(data)) for data in (random_plant(seed, **KINDS[kind]) for seed in SEEDS))
    return [(data, answer) for data, answer in pairs if {sif["status"] for sif in answer["sifs"].values()} == {"ok"}]


@pytest.mark.parametrize("kind", KINDS)
def test_every_limit_is_met_at_the_targets_or_the_proof_says_so(kind):
    verdicts = []
    for data, answer in studies(kind):
        ratio = Oracle(data, answer["sifs"]).worst_ratio()
        verdicts.append(answer["proof"])
        assert (ratio <= 1 + 1e-9) == (answer["proof"] == "holds"), data
        assert max(row["frequency"] / row["tolerable_frequency"] for row in answer["limits"]) == pytest.approx(ratio)
        # Only a hazard that no assessment and no unclaimed SIF bears on can be left over its limit.
        assert all(row["met"] or not row["assessment"] for row in answer["limits"] if row["kind"] != "sif"), data
    assert verdicts.count("holds") > 25


@pytest.mark.parametrize("kind", KINDS)
def test_no_target_can_be_loosened_alone(kind):
    tried = 0
    for data, answer in studies(kind):
        if Oracle(data, answer["sifs"], with_claims=True).worst_ratio() > 1 + 1e-9:
            continue
        for tag, target in answer["sifs"].items():
            if target["sil"] == "none" or not target["set_by"]["limit"] + target["set_by"]["layer"]:
                continue
            looser = copy.deepcopy(answer["sifs"])
            looser[tag] |= {key: target[key] * 1.01 for key in ("target_pfd", "target_pfh") if target[key]}
            for budgets in looser[tag]["budgets"].values():
                budgets |= {name: pfd * 1.01 for name, pfd in budgets.items()}
            oracle = Oracle(data, looser, with_claims=True)
            claim = min([layer["pfd"] for layer in data["layers"] if layer.get("sif") == tag and "pfd" in layer] or [2])
            assert oracle.worst_ratio() > 1 + 1e-12 or oracle.pfd(tag) > claim, (tag, data)
            tried += 1
    assert tried > 25


def test_more_risk_never_loosens_a_sif_that_is_alone():
    tried = 0
    for seed in SEEDS:
        data, chance = (
            random_plant(seed, most_sifs=1, frequencies=(1e-4, 0.02, 3), with_models=False),
            random.Random(seed),
        )
        worse = copy.deepcopy(data)
        row = chance.choice(worse["hazards"])
        cause = chance.choice(row["causes"])
        match seed % 3:
            case 0:
                row["causes"].append(
                    hazard((chance.choice([1e-3, 50]), *cause["layers"]))["causes"][0] | {"name": "New"}
                )
            case 1:
                cause["frequency"] *= 3
            case _:
                cause["layers"] = [tag for tag in cause["layers"] if not tag.startswith("L")]
        [before], [after] = solved(data)["sifs"].values(), solved(worse)["sifs"].values()
        if before["status"] == after["status"] == "ok" and before["mode"] == after["mode"]:
            key = "target_pfd" if before["mode"] == "low" else "target_pfh"
            assert (after[key] or 1e30) <= (before[key] or 1e30) * (1 + 1e-9), data
            tried += 1
        assert after["status"] != "ok" or before["status"] == "ok"
    assert tried > 50


def test_the_order_of_the_registers_changes_no_target():
    for data, answer in studies("low demand")[:30]:
        turned = data | {key: data[key][::-1] for key in ("sifs", "layers", "hazards", "assessments")}
        for tag, target in solved(turned)["sifs"].items():
            assert target["target_pfd"] == pytest.approx(answer["sifs"][tag]["target_pfd"], rel=1e-9), data


def test_no_assessment_asks_for_more_than_the_study_gives():
    for data, answer in studies("low demand") + studies("high demand"):
        for row in (row for row in data["assessments"] if row["method"] == "lopa"):
            own, target = answer["assessments"][row["tag"]], answer["sifs"][row["sif"]]
            assert own["status"] == "ok", data
            for key in (key for key in ("target_pfd", "target_pfh") if own[key] and not target["budgets"]):
                assert target[key] <= own[key] * (1 + 1e-9), data
