from itertools import product

import pytest

from app.model.problems import InvalidInputError
from tests.support.files import one_assessment, result_of

SIL = {"-": "none", "a": "below-1", "b": "redesign"}


def follow(graph, criteria=None, **classes):
    return result_of(one_assessment("risk-graph", criteria, graph=graph, choices=[{"category": "Safety", **classes}]))


def test_the_process_graph_rises_one_level_with_each_worse_class():
    for c, f, p, w in product(range(4), range(2), range(2), range(3)):
        mark = "--a1234b"[(c + f + p if c else 0) + w]
        result = follow("iec-61511", C=f"C{'ABCD'[c]}", F=f"F{'AB'[f]}", P=f"P{'AB'[p]}", W=f"W{w + 1}")
        assert result.sil == SIL.get(mark, mark)


def generic_branch(c, f, p):
    """Counted from the top of the tree, from 0. C1 and C4 do not split, C2 splits on F then P, and C3 on F alone."""
    splits = {1: [], 2: [f, p], 3: [f], 4: []}
    above = sum(2 ** len(splits[milder]) for milder in range(1, c))
    return above + sum((choice - 1) * 2**place for place, choice in enumerate(reversed(splits[c])))


def test_the_generic_graph_climbs_one_ladder_by_a_step_for_each_branch_and_each_demand_class():
    # The ladder has eight steps of risk reduction. SIL 1 and SIL 3 each take two, and the top is beyond one system.
    ladder = ["below-1", "1", "1", "2", "3", "3", "4", "redesign"]
    for c, f, p, w in product((1, 2, 3, 4), (1, 2), (1, 2), (1, 2, 3)):
        step = generic_branch(c, f, p) - (3 - w)
        result = follow("iec-61508", C=f"C{c}", F=f"F{f}", P=f"P{p}", W=f"W{w}")
        assert result.sil == (ladder[step] if step >= 0 else "none"), (c, f, p, w)


def test_schaebes_track_workers_need_sil_3_or_4():
    assert [follow("iec-61508", C="C3", F="F2", W=w).sil for w in ("W2", "W3")] == ["3", "4"]


@pytest.mark.parametrize(("c", "needed"), [("C1", ""), ("C2", "FP"), ("C3", "F"), ("C4", "")])
def test_the_generic_graph_needs_only_the_parameters_on_its_path(c, needed):
    for given in ("", "F", "P", "FP"):
        result = follow("iec-61508", C=c, W="W3", **{key: f"{key}1" for key in given})
        assert result.status == ("ok" if set(needed) <= set(given) else "incomplete")


def test_an_unknown_class_is_refused():
    with pytest.raises(InvalidInputError, match="no C class C2"):
        follow("iec-61511", C="C2")


def test_in_a_projects_own_graph_a_gap_is_incomplete_and_an_overlap_takes_the_higher():
    paths = [{"C": "High", "outcomes": {"W": 2}}, {"C": "High", "F": "Often", "outcomes": {"W": "3"}}, {"C": "Low"}]
    own = {
        "risk_graphs": [
            {"name": "Own", "C": ["Low", "High", "Odd"], "F": ["Rare", "Often"], "W": ["W"], "paths": paths}
        ]
    }
    asked = [{"C": "High", "F": "Rare"}, {"C": "High", "F": "Often"}, {"C": "High"}, {"C": "Low"}, {"C": "Odd"}]
    assert [follow("Own", own, W="W", **classes).sil for classes in asked] == ["2", "3", None, None, None]
