import json

import pytest

from app.exchange.matrices import without_calibrations, write_matrix
from app.exchange.project_file import write_project
from tests.support.files import case_file, codes, one_assessment, project_of, result_of, results_of

SOUND = [["none", "1", "2"], ["none", "none", "1"], ["none", "none", "none"]]


def typed(rows, bounds=(1, 0.1, 0.01)):
    """Rows are as drawn: the worst likelihood first, the worst consequence last."""
    columns = [f"C{number}" for number in range(len(rows[0]), 0, -1)]
    matrix = {
        "name": "M",
        "likelihoods": [{"name": f"L{n}", "up_to": bound} for n, bound in enumerate(bounds[: len(rows)], 1)],
        "consequences": columns[::-1],
        "cells": {f"L{n}": dict(zip(columns, row, strict=True)) for n, row in enumerate(rows, 1)},
    }
    choices = [{"category": "Safety", "likelihood": "L1", "consequence": "C1"}]
    return result_of(one_assessment("risk-matrix", {"risk_matrices": [matrix]}, matrix="M", choices=choices))


def test_a_sound_typed_matrix_gives_its_cell_and_no_warning():
    assert (typed(SOUND).sil, codes(typed(SOUND))) == ("2", [])


def test_a_blank_cell_is_incomplete():
    assert typed([["none", "1", ""], *SOUND[1:]]).status == "incomplete"


@pytest.mark.parametrize(
    ("rows", "bounds", "code"),
    [
        (SOUND, (1, 0.1, 0.02), "matrix-classes-not-decades"),
        ([*SOUND[:2], ["none", "none", "2"]], (1, 0.1, 0.01), "matrix-not-monotone"),
        (SOUND[:2], (1, 0.1), "matrix-size"),
        ([["1", "1", "2"], *SOUND[1:]], (1, 0.1, 0.01), "matrix-no-none-column"),
    ],
)
def test_each_warning(rows, bounds, code):
    assert codes(typed(rows, bounds)) == [code]


def test_the_worst_corner_is_one_level_stricter_and_the_risk_can_come_from_the_site():
    file = case_file("methods/matrix-plant-a")
    calibration = file["criteria"]["risk_matrices"][0]["calibration"]
    calibration.update(benchmark="corner", individual_risk=None, site_fatality_rate="once in 100 years")
    assert [results_of(file)[f"L2-C{n}"].sil for n in range(1, 6)] == ["redesign", "3", "2", "1", "none"]


def test_an_export_can_keep_the_cells_and_hide_the_tolerable_risk():
    file = case_file("methods/matrix-plant-a")
    project = project_of(file)
    exported = write_project(without_calibrations(project))
    sheet = write_matrix(project.criteria.risk_matrices[0], "standard")
    assert b"4e-05" not in exported + sheet
    assert b"calibration" not in exported
    assert b"Occasional,0.667,SIL 3,SIL 2,SIL 1,No SIL needed,No SIL needed" in sheet
    assert {tag: one.sil for tag, one in results_of(json.loads(exported)).items()} == {
        tag: one["sil"] for tag, one in case_file("methods/matrix-plant-a.expected")["assessments"].items()
    }
