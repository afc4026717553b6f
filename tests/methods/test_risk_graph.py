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


@pytest.mark.parametrize(
    ("path", "marks"),
    {
        "C1": "a--",
        "C2 F1 P1": "1a-",
        "C2 F1 P2": "11a",
        "C2 F2 P1": "211",
        "C2 F2 P2": "321",
        "C3 F1": "332",
        "C3 F2": "433",
        "C4": "b43",
    }.items(),
)
def test_the_generic_graph_needs_only_the_parameters_on_its_path(path, marks):
    for w, mark in zip(("W3", "W2", "W1"), marks, strict=True):
        assert follow("iec-61508", W=w, **{step[0]: step for step in path.split()}).sil == SIL.get(mark, mark)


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
