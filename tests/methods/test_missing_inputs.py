"""Blank any one input of a published example: the result is incomplete, or the input is known not to matter."""

import copy

import pytest

from app.methods.registry import METHODS
from tests.support.files import case_file, one_assessment, result_of

EXAMPLES = [
    ("lopa-two-causes-two-categories", 0),
    ("flare-drum-high-demand", 0),
    ("gas-ventilation", 0),
    ("tunnel-expected-failure", 0),
    ("risk-graph-two-categories", 0),
    ("matrix-plant-a", 6),
    ("alarp-cost-benefit", 0),
    *(("track-worker-warning", index) for index in (0, 3, 4, 6, 7)),
]
CHOICES = {"C", "F", "P", "W", "likelihood", "consequence", "graph", "matrix", "group", "severity"}


def inputs_in(node, path=()):
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(value, dict | list):
            yield from inputs_in(value, (*path, key))
        elif isinstance(value, int | float) or key in CHOICES or key == "top_frequency":
            yield (*path, key)


def is_spare(method, path, file):
    """Inputs of the file that this method does not read."""
    if method == "expected-failure":
        has_degree = "subsystems" in path and len(file["assessments"][0]["degrees"]) == 10
        limit_given = "criteria" in path and "tolerable_risk" in file["assessments"][0]
        # A blank degree means a binary subsystem, whose PFD is then the input.
        return has_degree or limit_given or "rules" in path or "sifs" in path or path[-2] == "degrees"
    return method != "lopa" and path[-1] == "tolerable_frequency"


@pytest.mark.parametrize(("name", "index"), EXAMPLES)
def test_a_blank_input_never_gives_a_sil(name, index):
    whole = case_file(f"methods/{name}")
    whole["assessments"] = [whole["assessments"][index]]
    needed = [path for path in inputs_in(whole) if not is_spare(whole["assessments"][0]["method"], path, whole)]
    assert needed
    for path in needed:
        file = node = copy.deepcopy(whole)
        for step in path[:-1]:
            node = node[step]
        node[path[-1]] = None
        result = result_of(file)
        assert (result.status, result.sil, bool(result.missing)) == ("incomplete", None, True), path


@pytest.mark.parametrize("method", METHODS)
def test_an_assessment_with_no_inputs_is_incomplete(method):
    result = result_of(one_assessment(method))
    assert (result.status, result.sil) == ("incomplete", None)
