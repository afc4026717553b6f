"""Votes, coverage, effectiveness, functions of functions and sizes in the expected degree of failure."""

import copy
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.methods import registry
from app.methods.basis import basis_hash
from app.methods.insight.cheapest import cheapest
from app.methods.insight.model import LEVELS
from app.study.proof import prove
from app.study.whole import Study
from tests.support.files import case_file, codes, one_assessment, project_of, result_of, solved_case
from tests.support.study import Study as StoredStudy

METHOD = registry.METHODS["expected-failure"]


def system(subsystems, functions, sizes=None, /, allowed=4, **inputs):
    """One event a year, with a consequence from 0 to 100. The last function is the SIF's."""
    mitigation = {
        "frequency": 1,
        "subsystems": [{"tag": tag, **row} for tag, row in subsystems.items()],
        "functions": [{"tag": tag, **row} for tag, row in functions.items()],
        "sizes": [{"tag": tag, "share": share} for tag, share in (sizes or {}).items()],
    }
    own = list(functions)[-1]
    usual = {"function": own, "contributions": {own: 1}, "consequence_min": 0, "consequence_max": 100}
    return one_assessment(METHOD.key, hazard={"mitigation": mitigation}, tolerable_risk=allowed, **usual | inputs)


def one_subsystem(allowed=4, **row):
    return system({"A": {"pfd": 0.01} | row}, {"F": {"needs": ["A"]}}, allowed=allowed)


def chance_of_working(row):
    """Over every state of its channels."""
    pfd, beta = Fraction(row["pfd"]), Fraction(row["beta"] or 0)
    needed, channels = map(int, (row["vote"] or "1oo1").split("oo"))
    together = beta * pfd if row["vote"] else 0
    states = (state for state in product((0, 1), repeat=channels) if sum(state) >= needed)
    alone = sum(prod(1 - (pfd - together) if up else pfd - together for up in state) for state in states)
    return (1 - together) * alone * Fraction(row["coverage"] or 1)


def enumerated(subsystems, functions, weights):
    """Σ u·(1 − s), over every state of the subsystems and of the functions' effectiveness."""
    chances = {tag: chance_of_working(row) for tag, row in subsystems.items()}
    chances |= {tag: Fraction(row["effectiveness"]) for tag, row in functions.items() if row["effectiveness"]}
    unmitigated = 0
    for state in product((False, True), repeat=len(chances)):
        works = dict(zip(chances, state, strict=True))
        chance = prod(chances[tag] if up else 1 - chances[tag] for tag, up in works.items())
        for tag, row in functions.items():
            is_met = sum(works[need] for need in row["needs"]) >= (row["at_least"] or len(row["needs"]))
            works[tag] = is_met and works.get(tag, True)
        unmitigated += chance * sum(Fraction(weight) for tag, weight in weights.items() if not works[tag])
    return unmitigated


@st.composite
def systems(draw):
    def one_of(*values):
        return draw(st.sampled_from(values))

    subsystems = {
        f"S{at}": {
            "pfd": one_of("0.003", "0.05", "0.5", "1e-6", "0", "1"),
            "vote": one_of(None, "1oo2", "2oo3"),
            "beta": one_of(None, "0.1"),
            "coverage": one_of(None, None, "0.9", "0.999"),
        }
        for at in range(draw(st.integers(1, 4)))
    }
    functions = {}
    for at in range(draw(st.integers(1, 4))):
        needs = draw(st.lists(st.sampled_from([*subsystems, *functions]), min_size=1, max_size=4, unique=True))
        least, effectiveness = one_of(None, *range(1, len(needs) + 1)), one_of(None, None, "0.98")
        functions[f"F{at}"] = {"needs": needs, "at_least": least, "effectiveness": effectiveness}
    tags = list(functions)[-one_of(1, 2) :]
    return subsystems, functions, dict.fromkeys(tags, f"1/{len(tags)}")


@settings(max_examples=80)
@given(systems(), st.sampled_from([20.3, 26.1, 61.7]))
def test_the_result_its_picture_and_its_model_agree_with_full_enumeration(drawn, allowed):
    subsystems, functions, weights = drawn
    file = system(subsystems, functions, {"Car": 0.75, "Lorry": 0.25}, allowed=allowed, contributions=weights)
    file["assessments"][0]["sizes"] = {"Lorry": {"consequence_min": 40, "consequence_max": 500}}

    def consequence(rows):
        left = float(enumerated(rows, functions, weights))
        return 0.75 * 100 * left + 0.25 * (40 + 460 * left)

    asked = solved_case(file)
    result, model = asked.result, asked.model
    assert result.expected_consequence == pytest.approx(consequence(subsystems), rel=1e-11)
    assert np.dot(result.spread.chances, result.spread.means) == pytest.approx(consequence(subsystems))
    floor = consequence({tag: row | {"pfd": "0"} for tag, row in subsystems.items()})
    assert (result.status == "unreachable") == (floor >= allowed)
    with np.errstate(all="ignore"):
        targets, ratios = model.targets(model.entered[:, None]), model.ratios(model.entered[:, None])
    verdict = result.sil or ("tolerable" if result.tolerable else "not-tolerable")
    assert LEVELS[targets.level[0]] == (verdict if result.status == "ok" else result.status)
    assert ratios["With the degrees as entered"][0, 0] == pytest.approx(consequence(subsystems) / allowed)
    if result.target_pfd:
        assert targets.figure[0] == pytest.approx(result.target_pfd)
    if needed := result.requirements:
        built = {tag: subsystems[tag] | {"pfd": row.channel_pfd or row.degree} for tag, row in needed.items()}
        level, is_capped = consequence(subsystems | built), max(row.degree for row in needed.values()) > 1 - 1e-9
        assert level <= allowed * (1 + 1e-9) if is_capped else level == pytest.approx(allowed)


def test_a_vote_gives_requirements_for_the_whole_and_for_one_channel():
    result = result_of(one_subsystem(vote="1oo2", beta=0))
    assert (result.degrees, result.requirements["A"].channel_pfd) == ({"A": 1e-4}, pytest.approx(0.2))
    assert result.requirements["A"].requirement == "PFD ≤ 4.00e-2 as 1oo2; one channel ≤ 2.00e-1"


@pytest.mark.parametrize(("degrees", "found"), [({"A": 0.02}, ["vote-not-used"]), ({}, ["vote-without-beta"])])
def test_only_a_binary_subsystem_votes(degrees, found):
    file = one_subsystem(vote="1oo2", coverage=0.99)
    file["assessments"][0]["degrees"] = degrees
    result = result_of(file)
    assert (codes(result), result.expected_consequence) == (found, pytest.approx(2.98 if degrees else 1.0099))


def test_99_percent_coverage_keeps_the_rrf_under_100():
    result = result_of(one_subsystem(allowed=1, coverage="99%"))
    assert (result.status, result.sil, result.floor_consequence) == ("unreachable", None, 1)
    assert "With the coverage of A (99%), the RRF stays under 100" in result.summary
    assert result_of(one_subsystem(allowed=1.01, coverage="99%")).status == "ok"


def test_the_target_is_what_the_floor_leaves_for_the_equipment():
    result = result_of(one_subsystem(coverage=0.965))
    assert (result.rrf, result.target_pfd, result.sil) == (25, pytest.approx(0.005 / 0.965), "2")
    assert result.requirements["A"].degree == pytest.approx(result.target_pfd)


@pytest.mark.parametrize(
    ("pfds", "target"),
    [
        # (0.1 + 0.9q) × q = 0.04 at q = (√0.154 − 0.1) / 1.8 = 0.16246, and both fail with q².
        ((0.01, 0.01), 0.16246**2),
        ((0, 0), 0.16246**2),
        # A reaches 1 long before the limit, and B alone then has all of it.
        ((0.1, 1e-6), 0.04),
    ],
)
def test_with_spares_the_target_is_the_chance_that_the_equipment_fails_at_the_limit(pfds, target):
    subsystems = {"A": {"pfd": pfds[0], "coverage": 0.9}, "B": {"pfd": pfds[1]}}
    result = result_of(system(subsystems, {"F": {"needs": ["A", "B"], "at_least": 1}}))
    assert result.target_pfd == pytest.approx(target, rel=1e-5)


def test_the_proof_counts_the_floor_when_it_sets_a_claim_aside():
    file = one_subsystem(coverage=0.98)
    file["hazards"][0]["mitigation"]["frequency_from"] = "causes"
    file["hazards"][0]["causes"] = [{"name": "Leak", "frequency": 10, "layers": ["TZ"]}]
    file["layers"] = [{"tag": "TZ", "kind": "sif", "pfd": 0.1}]
    file["sifs"].append({"tag": "TZ", "adopted": {"sil": "1", "mode": "high", "target_pfh": 0.05 / 8760}})
    project = project_of(file)
    [row] = prove(project, Study.of(project).groups).limits
    # TZ lets through half of what is claimed, and the SIF at its target leaves the tolerable 4.
    assert row.frequency == pytest.approx(0.5 * 4)


def built():
    subsystems = {
        "A": {"pfd": 0.1, "vote": "2oo3", "beta": 0.05, "coverage": 0.99},
        "B": {"pfd": 0.1},
        "C": {"pfd": 0.2},
    }
    functions = {"Pump": {"needs": ["B", "C"], "at_least": 1}, "F": {"needs": ["A", "Pump"], "effectiveness": 0.995}}
    file = system(subsystems, functions, {"Car": 0.9, "Lorry": 0.1}, allowed=5)
    file["assessments"][0]["sizes"] = {"Lorry": {"consequence_min": 1, "consequence_max": 200}}
    return file


def basis_of(file):
    return basis_hash(METHOD.basis(solved_case(file).case))


def changed(file, path, value):
    node = file = copy.deepcopy(file)
    for step in path[:-1]:
        node = node[step]
    node[path[-1]] = value
    return file


MODEL = ("hazards", 0, "mitigation")


def test_the_basis_moves_with_each_input():
    changes = [
        *(((*MODEL, "subsystems", 0, key), new) for key, new in (("vote", "1oo3"), ("beta", 0), ("coverage", 1))),
        *(((*MODEL, "functions", 0, key), new) for key, new in (("at_least", 2), ("effectiveness", 0.9))),
        ((*MODEL, "functions", 1, "needs"), ["A", "Pump", "B"]),
        ((*MODEL, "sizes"), [{"tag": "Car", "share": 0.1}, {"tag": "Lorry", "share": 0.9}]),
        *((("assessments", 0, "sizes", "Lorry", key), 50) for key in ("consequence_min", "consequence_max")),
    ]
    assert len({basis_of(built()), *(basis_of(changed(built(), *change)) for change in changes)}) == len(changes) + 1


@pytest.mark.parametrize(
    ("name", "released"),
    [("gas-ventilation", "43a0df782c3be2e92a258348"), ("tunnel-expected-failure", "1887938daeb69bd2218ff3e4")],
)
def test_a_plain_model_keeps_the_basis_that_adopted_targets_hold(name, released):
    assert basis_of(case_file(f"methods/{name}")) == released


@pytest.mark.parametrize(
    ("path", "value", "gap"),
    [
        ((*MODEL, "sizes", 0, "share"), 0.5, "Make the shares of the sizes sum to 100%. They sum to 60%."),
        ((*MODEL, "functions", 0, "at_least"), 3, "Pump asks for at least 3 of its needs, but has only 2."),
        ((*MODEL, "subsystems", 2, "pfd"), None, "Enter the PFD of C."),
        (("assessments", 0, "consequence_max"), None, "Enter the greatest consequence of Car."),
        (("assessments", 0, "sizes", "Lorry", "consequence_min"), 300, "Make the greatest consequence of Lorry larger"),
    ],
)
def test_it_says_what_is_missing(path, value, gap):
    [missing] = result_of(changed(built(), path, value)).missing
    assert missing.startswith(gap)


def test_coverage_is_among_the_reasons():
    asked = solved_case(one_subsystem(coverage=0.98))
    [reasons] = METHOD.reasons(asked.case, asked.result)
    parts = {driver.label: driver.part for driver in reasons.drivers}
    assert parts == pytest.approx({"A coverage": 1 - 1 / 2.98, "A": 1 - 2 / 2.98})


def test_the_least_cost_types_back_the_pfd_of_one_channel():
    asked = solved_case(one_subsystem(pfd=0.5, vote="1oo2", beta=0, coverage=0.97, cost_per_decade=1, best=1e-4))
    found = cheapest(asked.case, METHOD.allocation(asked.case, asked.result))
    # The whole may reach 0.01 / 0.97 = 0.0103, whose root is 0.1015.
    assert (found.lines[0].cheapest, found.changes[0][1]) == (0.0103, "0.101")


def test_a_large_model_with_spares_is_sampled_around_its_mean():
    subsystems = {f"S{at}": {"pfd": 0.3} for at in range(20)}
    result = result_of(system(subsystems, {"F": {"needs": list(subsystems), "at_least": 14}}))
    mean = np.dot(result.spread.chances, result.spread.means)
    # Of 20 that each fail with 0.3, the binomial table gives 0.6080 for at most 6.
    assert result.expected_consequence == pytest.approx(39.20, abs=0.01)
    assert (result.spread.is_sampled, mean) == (True, pytest.approx(39.2, abs=1))


def test_a_sizes_consequences_follow_its_rename(sqlite_site):
    study = StoredStudy(sqlite_site.database, project_of(built()))
    study.set("hazard/H-1/mitigation/sizes/Lorry/tag", "Truck")
    assert list(study.project.assessments[0].sizes) == ["Truck"]
    told = study.set("assessment/A-1/sizes/Car/consequence_max/value", "50").summary
    assert "the greatest consequence of the range for Car" in told
    study.set("assessment/A-1/sizes/Car/consequence_max/value", "")
    study.assert_trail_rebuilds_it()
