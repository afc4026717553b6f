"""Risk matrices without the tolerable risk behind them, which companies keep confidential."""

from dataclasses import replace

from app.exchange.csv_files import csv_file, text_cell
from app.methods.risk_matrix.grid import grid_of
from app.model.figures import figure
from app.model.portable import portable
from app.model.problems import validated
from app.model.project import Project
from app.model.risk_matrix import RiskMatrix
from app.model.sil import BandEdge


def as_typed(matrix: RiskMatrix, band_edge: BandEdge) -> RiskMatrix:
    """The same cells and class bounds, with no calibration."""
    if not matrix.calibration:
        return matrix
    grid, data = grid_of(matrix, band_edge), portable(matrix) | {"calibration": None, "cells": {}}
    for (likelihood, consequence), cell in grid.cells.items():
        data["cells"].setdefault(likelihood, {})[consequence] = cell.sil
    rows = [*data.get("likelihoods", []), *data.get("consequences", [])]
    for row, bound in zip(rows, grid.bounds.values(), strict=False):
        row["up_to"] = bound and float(f"{float(bound):.3g}")
    return validated(RiskMatrix, data)


def without_calibrations(project: Project) -> Project:
    criteria = project.criteria
    matrices = [as_typed(matrix, criteria.band_edge) for matrix in criteria.risk_matrices]
    return replace(project, criteria=criteria.model_copy(update={"risk_matrices": matrices}))


def write_matrix(matrix: RiskMatrix, band_edge: BandEdge) -> bytes:
    grid = grid_of(matrix, band_edge)
    bounds = {row: figure(bound) for row, bound in grid.bounds.items() if bound}
    rows = [
        ["Likelihood", "Up to (/yr)", *(text_cell(consequence.name) for consequence in matrix.consequences)],
        ["Up to (fatalities)", "", *(bounds.get(consequence.id, "") for consequence in matrix.consequences)],
    ]
    for row in matrix.likelihoods:
        cells = (grid.cell(row.name, column.name) for column in matrix.consequences)
        rows.append([text_cell(row.name), bounds.get(row.id, ""), *(cell.sil.label if cell else "" for cell in cells)])
    return csv_file(rows)
