"""Deeply nested functions, against enumeration, closed forms and SCRAM."""

import math
import random
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import pytest

from app.methods import registry
from app.methods.state_analysis import construction, diagram, node_arrays, variable_order
from benchmarks.engine import SCRAM
from tests.support.fault_trees import analysed, event, gate, top_probability, tree
from tests.support.files import codes
from tests.support.tools import program


@pytest.fixture(autouse=True)
def no_kept_diagrams():
    yield
    diagram.build_diagram.cache_clear()


def random_tree(seed, events, gates, with_votes=True):
    """Each gate comes after its arguments, as the number that must occur and their names. The last is the top."""
    chance = random.Random(seed)
    pfds = {f"e{at}": chance.choice([0.01, 0.1, 0.3]) for at in range(events)}
    logic, unused = {}, list(pfds)
    for at in range(gates):
        chance.shuffle(unused)
        fresh = unused if at == gates - 1 else unused[: chance.randint(1, 3)]
        arguments = list(dict.fromkeys(fresh + chance.sample([*pfds, *logic], chance.randint(0, 2))))
        unused = [name for name in unused if name not in arguments] + [f"g{at}"]
        vote = chance.randint(1, len(arguments)) if with_votes else 1
        logic[f"g{at}"] = (chance.choice([1, vote, len(arguments)]), arguments)
    return pfds, logic


def as_xml(pfds, logic):
    def definition(name, least, arguments):
        if len(arguments) == 1:
            return f'<define-gate name="{name}"><event name="{arguments[0]}"/></define-gate>'
        return gate(name, {1: "or", len(arguments): "and"}.get(least, least), *arguments)

    return tree(*(definition(name, *rest) for name, rest in logic.items()), *(event(*pair) for pair in pfds.items()))


def failing_states(pfds, logic):
    for size in range(len(pfds) + 1):
        for failed in combinations(pfds, size):
            occurs = set(failed)
            for name, (least, arguments) in logic.items():
                occurs |= {name} if len(occurs.intersection(arguments)) >= least else set()
            if name in occurs:
                yield frozenset(failed)


@pytest.mark.parametrize("ordering", range(len(variable_order._ORDERINGS)))
def test_every_order_agrees_with_enumeration(ordering, monkeypatch):
    monkeypatch.setattr(variable_order, "_ORDERINGS", variable_order._ORDERINGS[ordering : ordering + 1])
    monkeypatch.setattr(node_arrays, "_DUMPED_FROM", ordering % 2 * 10**9)
    for seed in range(20 * ordering, 20 * ordering + 20):
        pfds, logic = random_tree(seed, events=8, gates=2 + seed % 9)
        states = set(failing_states(pfds, logic))
        expected = sum(math.prod(pfd if tag in state else 1 - pfd for tag, pfd in pfds.items()) for state in states)
        minimal = {state for state in states if not any(state - {tag} in states for tag in state)}
        result = registry.explained(*analysed(as_xml(pfds, logic)))
        assert result.frequencies["Top event"] == pytest.approx(expected, rel=1e-12)
        assert set(map(frozenset, result.cut_sets["Top event"])) == minimal
        assert set(result.single_points["Top event"]) == {tag for tag in pfds if {tag} in minimal}


@pytest.mark.parametrize("seed", range(3))
def test_a_race_of_orders_agrees_with_scram(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(construction, "_HEAD_START", 10)
    (tmp_path / "tree.xml").write_bytes(content := as_xml(*random_tree(seed, 120, 100, with_votes=False)))
    command = [program("scram"), *SCRAM[1:], tmp_path / "tree.xml"]
    report = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True, timeout=60).stdout)
    expected = float(next(report.iter("sum-of-products")).get("probability"))
    assert top_probability(content) == pytest.approx(expected, rel=1e-5)


def test_a_chain_of_2000_functions_is_summed_and_explained():
    gates = [gate(f"g{at}", "and" if at % 2 else "or", f"g{at + 1}", f"e{at}") for at in range(1_999)]
    events = [event(f"e{at}", 0.5) for at in range(2_000)]
    result = registry.explained(*analysed(tree(*gates, gate("g1999", "or", "e1999"), *events)))
    # p = 1/2 + 1/2 × 1/2 × p. There is a cut set for each `or`.
    assert result.frequencies["Top event"] == pytest.approx(2 / 3)
    assert (result.cut_set_counts["Top event"], result.single_points["Top event"]) == (1_001, ["e0"])


def test_independent_parts_stay_apart_in_the_diagram(monkeypatch):
    monkeypatch.setattr(diagram, "MAX_NODES", 5_000)
    bridges = [
        gate(f"g{at}", "or", *(f"<and><event name='{x}{at}'/><event name='{y}{at}'/></and>" for x, y in ("ab", "bc")))
        for at in range(60)
    ]
    events = [event(f"{letter}{at}") for letter in "abc" for at in range(60)]
    content = tree(gate("top", "or", *(f"g{at}" for at in range(60))), *bridges, *events)
    assert top_probability(content) == pytest.approx(1 - (1 - 0.1 * 0.19) ** 60)


def test_a_large_diagram_needs_no_temporary_folder(monkeypatch, tmp_path):
    monkeypatch.setattr(node_arrays, "_DUMPED_FROM", 0)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    assert top_probability(tree(gate("top", 2, "a", "b", "c"), *map(event, "abc"))) == pytest.approx(0.028)


def test_a_tree_past_the_node_cap_says_so(monkeypatch):
    monkeypatch.setattr(diagram, "MAX_NODES", 300)
    names = [f"e{at}" for at in range(60)]
    _, result = analysed(tree(gate("top", 30, *names), *map(event, names)))
    assert (result.frequencies, codes(result)) == (None, ["model-too-large"])
