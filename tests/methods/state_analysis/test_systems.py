"""Systems as they are built, against full enumeration and by hand."""

import numpy as np
import pytest

from app.methods import registry
from app.methods.insight.model import LEVELS
from app.methods.state_analysis.explanation import explained
from app.methods.state_analysis.states import StateTable
from app.model.problems import InvalidInputError
from app.study.chosen_figure import tightened
from app.study.whole import Study
from tests.support.files import case_file, codes, project_of, result_of, solved_case
from tests.support.plants import solved
from tests.support.systems import LIMITS, System, random_system, whole_pfd

SEEDS = range(40)


def model_of(data):
    return data["hazards"][0]["mitigation"]


def worst_ratio(frequencies):
    return max(frequencies[category][name] / limit for category, own in LIMITS.items() for name, limit in own.items())


def assert_same(got, want):
    assert {name: pytest.approx(own, rel=1e-9, abs=1e-30) for name, own in want.items()} == got


@pytest.mark.parametrize("seed", SEEDS)
def test_a_generated_system_agrees_with_full_enumeration(seed):
    data = random_system(seed)
    system, answer, shares = System(model_of(data)), solved(data), data["assessments"][0]["shares"]
    result, target = answer["assessments"]["A-1"], answer["sifs"]["SIF-1"]
    assert_same(result["frequencies_by_category"], system.frequencies())
    assert result["frequencies"] == result["frequencies_by_category"]["Safety"]
    assert result["function_pfd"] == pytest.approx(system.function_pfd("F2", {}))
    if worst_ratio(system.frequencies(dict.fromkeys(shares, 0))) > 1 + 1e-9:
        assert (result["status"], target["status"], answer["proof"]) == ("unreachable", "unreachable", "fails")
    elif budgets := target["budgets"].get("H-1"):
        at_target = system.frequencies(budgets)
        assert_same(result["frequencies_at_target_by_category"], at_target)
        assert worst_ratio(at_target) == pytest.approx(1) or sum(budgets.values()) == pytest.approx(1)
        pfd = system.function_pfd("F2", budgets, True) if system.under("F2")[1] else sum(budgets.values())
        assert (target["target_pfd"], result["target_pfd"]) == pytest.approx((pfd, pfd))
        proved = {(row["category"], row["severity"]): row["frequency"] for row in answer["limits"]}
        assert proved == pytest.approx({(name, key): own[key] for name, own in at_target.items() for key in own})
        for row in (row for row in model_of(data)["subsystems"] if row.get("vote") and row["tag"] in budgets):
            channel = result["channel_pfds_at_target"][row["tag"]]
            assert channel == 1 or float(whole_pfd(row, channel)) == pytest.approx(budgets[row["tag"]])
    else:
        assert (target["sil"], answer["proof"]) == ("none", "holds")
        assert worst_ratio(system.frequencies(dict.fromkeys(shares, 1))) <= 1 + 1e-9


def test_the_generated_systems_reach_every_kind_of_result():
    results = [result_of(random_system(seed)) for seed in SEEDS]
    assert {(result.status, bool(result.required_pfd), result.has_alternatives) for result in results} >= {
        *(("ok", True, True), ("ok", True, False), ("unreachable", False, False))
    }


@pytest.mark.parametrize("criterion", ["each-segment", "collective"])
def test_the_questions_vary_every_new_input_as_the_engine_does(criterion):
    for seed in SEEDS[:10]:
        data = random_system(seed)
        data["assessments"][0]["criterion"] = criterion
        asked = solved_case(data)
        model = asked.model
        for row, given in enumerate(model.inputs):
            if given.whole or given.path[0] != "hazard":
                continue
            values = model.entered
            values[row] *= 0.9
            exact = asked.case.edited({(*given.path, "value"): repr(float(values[row]))})
            want = registry.evaluate(exact)
            with np.errstate(all="ignore"):
                got = model.shortcut(values[:, None], np.array([row]))
            assert LEVELS[got.level[0]] == (want.sil or want.status), given.label
            assert not want.required_pfd or got.figure[0] == pytest.approx(want.required_pfd, rel=1e-7), given.label


def test_the_states_of_every_size_add_up_to_each_severity():
    data = next(data for data in map(random_system, SEEDS) if len(model_of(data)["sizes"]) == 3)
    project = project_of(data)
    model = project.hazards[0].mitigation
    tables = [StateTable.of(model, project.criteria, "Asset: Major", size.id) for size in model.sizes]
    states = [table.describe(failed) for table in tables for failed in table.failure_sets()]
    assert len(states) == sum(table.count() for table in tables)
    assert sum(state.frequency for state in states) == pytest.approx(
        System(model_of(data)).frequencies()["Asset"]["Major"]
    )


def test_a_cut_set_leaves_branches_out_and_counts_their_chance():
    asked = solved_case(case_file("systems/compressor-house"))
    result = explained(asked.case, asked.result)
    assert result.cut_sets["Fatality"] == [["GD coverage"], ["ESD"], ["GD"], ["UPS"]]
    assert result.monotone["Fatality"]
    [fatality] = [row for row in asked.reasons if row.outcome == "Fatality"]
    assert fatality.cut_sets.likeliest[0].frequency == pytest.approx(0.002 * 0.1 * 0.2 * 0.05)


def test_coverage_is_named_as_the_floor():
    assert result_of(case_file("systems/coverage-sets-a-floor")).blockers == ["GD coverage"]


@pytest.mark.parametrize(
    ("fields", "fires"),
    [({}, False), ({"beta": 0}, False), ({"beta": None}, True), ({"beta": None, "vote": None}, False)],
)
def test_a_vote_without_beta_is_a_finding(fields, fires):
    data = case_file("systems/voted-detectors")
    model_of(data)["subsystems"][0] |= fields
    assert ("vote-without-beta" in codes(result_of(data))) == fires


@pytest.mark.parametrize(
    ("table", "fields", "words"),
    [
        ("subsystems", {"vote": "4oo3"}, "M is from 1 to N"),
        ("subsystems", {"vote": "two"}, "Write 2oo3"),
        ("subsystems", {"coverage": 95}, "type 95%"),
        ("functions", {"at_least": 0}, "1 or more"),
        ("functions", {"at_least": True}, "1 or more"),
        ("functions", {"needs": ["Trip"]}, "cannot need itself: .*Electric"),
    ],
)
def test_bad_input_is_refused_with_advice(table, fields, words):
    data = case_file("systems/functions-within-functions")
    model_of(data)[table][0] |= fields
    with pytest.raises(InvalidInputError, match=words):
        project_of(data)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda model, own: model["functions"][0].update(at_least=3), "has only 2"),
        (lambda model, own: own.update(shares={"P1": 1}), "cannot fail through P1 alone"),
        (lambda model, own: model.update(sizes=[{"tag": "Car", "share": 0.9}]), "sum to 90%"),
        (
            lambda model, own: model.update(
                branches=[{"tag": "Lit"}], rules=[{"severity": "Harmless", "when": "Lit or not Lit"}]
            ),
            "probability of Lit",
        ),
    ],
)
def test_what_cannot_be_known_is_asked_for(change, words):
    data = case_file("systems/parallel-trains")
    change(model_of(data), data["assessments"][0])
    assert words in " ".join(result_of(data).missing)
    assert solved(data)["sifs"]["SIF-1"]["status"] == "incomplete"


def trains(**more):
    """0.02 events a year, and a limit of 1e-5: the pair may fail 5e-4 of the time."""
    data = case_file("systems/parallel-trains")
    data["sifs"][0] |= more
    return data


def test_a_target_adopted_without_budgets_is_proved_as_the_pfd_of_the_whole_pair():
    def proof(pfd):
        adoption = {"sil": "3", "mode": "low", "target_pfd": pfd, "by": "A", "at": "2026-01-01"}
        answer = solved(trains(adopted=adoption))
        return answer["proof"], answer["limits"][0]["frequency"]

    assert [proof(4e-4), proof(9e-4)] == [("holds", pytest.approx(8e-6)), ("fails", pytest.approx(1.8e-5))]


def test_a_claim_and_a_pfh_apply_to_the_whole_pair():
    data = trains() | {"layers": [{"tag": "SIF-1", "pfd": 1e-4}]}
    assert solved(data)["sifs"]["SIF-1"]["budgets"]["H-1"] == pytest.approx({"P1": 0.01, "P2": 0.01})
    data = trains(proof_test_hours=1000)
    model_of(data)["frequency"] = 2
    answer = solved(data)
    assert answer["sifs"]["SIF-1"]["target_pfh"] == pytest.approx(2 * 5e-6 / 1000)
    assert (answer["assessments"]["A-1"]["target_pfh"], answer["proof"]) == (pytest.approx(1e-8), "holds")


def test_a_graph_caps_the_whole_pair_at_its_band():
    data = trains()
    model_of(data)["frequency"] = 2e-4
    graph = {
        "method": "risk-graph",
        "graph": "iec-61508",
        "choices": [{"category": "Safety", "C": "C3", "F": "F2", "W": "W2"}],
    }
    data["assessments"].append({"tag": "A-2", "hazard": "H-1", "sif": "SIF-1", **graph})
    target = solved(data)["sifs"]["SIF-1"]
    assert (target["sil"], target["budgets"]["H-1"]["P1"]) == ("3", pytest.approx(1e-3**0.5))


def test_another_figure_gives_budgets_that_come_to_it():
    target = Study.of(project_of(trains())).sifs["SIF-1"]
    assert tightened(target, 1e-4, "standard")[1]["H-1"] == pytest.approx({"P1": 0.01, "P2": 0.01})
    assert tightened(target, 1e-2, "standard")[1]["H-1"] == pytest.approx({"P1": 0.1, "P2": 0.1})


@pytest.mark.parametrize(("when", "fires"), [("Lorry", True), ("(Lorry or Bus)", False), ("Trip fails", False)])
def test_sizes_that_the_rules_forgot_are_a_finding(when, fires):
    data = case_file("systems/parallel-trains")
    model_of(data)["sizes"] = [{"tag": tag, "share": "1/3"} for tag in ("Car", "Lorry", "Bus")]
    model_of(data)["rules"][0]["when"] += f" and {when}"
    assert ("sizes-end-alike" in codes(result_of(data))) == fires
