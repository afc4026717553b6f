"""The risk matrix: a likelihood class and a consequence class meet in a cell that holds a SIL."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from app.methods.by_category import (
    CategoryAssessment,
    CategoryChoice,
    CategoryResult,
    Grounds,
    first_category,
    with_credit,
)
from app.methods.method import Case, Method
from app.methods.result import as_float
from app.methods.risk_matrix.grid import grid_of
from app.model.parts import Part, Reference
from app.model.risk_matrix import axis_name, matrix_name
from app.model.sil import Sil
from app.model.text import Choice, listed, require_unique

AXES = ("likelihood", "consequence")

_CALIBRATED = (
    "A calibrated matrix asks for one level more than the PFD bands do for the same risk reduction, "
    "because any SIF in the band must then be enough."
)
# A tenth of the risk in a SIL 1 cell is within the budget.
_CALIBRATED_SCALE = tuple(sil for sil in Sil if sil is not Sil.BELOW_1)
_TYPED = "A matrix gives a band for a whole class of risks, and is often set one level above the PFD bands."


class MatrixGrounds(Part):
    likelihood: Grounds = Grounds()
    consequence: Grounds = Grounds()


class MatrixChoice(CategoryChoice):
    likelihood: Choice = ""
    consequence: Choice = ""
    why: MatrixGrounds = Field(default=MatrixGrounds(), title="grounds")


class MatrixAssessment(CategoryAssessment):
    matrix: Choice = ""
    choices: list[MatrixChoice] = []

    @model_validator(mode="after")
    def _one_cell_each(self) -> Self:
        require_unique((choice.category for choice in self.choices), "category")
        return self

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        if self.matrix:
            yield Reference(("matrix",), matrix_name(self.matrix))
        for choice in self.choices:
            yield from choice.references()
            for axis in AXES:
                if self.matrix and (name := getattr(choice, axis)):
                    yield Reference(("choices", choice.id, axis), axis_name(self.matrix, axis, name))


class MatrixResult(CategoryResult):
    budget: float | None = None
    cell_risks: dict[str, float] = {}


def evaluate(case: Case[MatrixAssessment]) -> MatrixResult:
    """The SIL in the chosen cell of each category. The highest governs.

    Equation, for a calibrated matrix (`grid.py`); a typed matrix holds its SILs directly:
        budget = tolerable individual risk × share of process hazards / hazards per worker
        cell risk = frequency × consequence / workers at the cell's worst corner, or a tenth of that at its centre

    A risk of at most the budget needs no SIL. At most 10, 100 and 1,000 times the budget needs SIL 1, 2 and 3.
    A credited layer lowers the cell's result by a level for each full decade in its PFD.

    Units: a frequency is events per year, and a consequence is fatalities per event. Risks are per worker per year.

    Source: the article on tolerable risk (source 5 in docs/validation.md), example A.

    Example, from the source: a site of 250 workers tolerates one fatality in 100 years. Half of that is for process
    hazards, and each worker faces 5, so the budget is 0.01 / 250 × 0.5 / 5 = 4e-6. The cell reaches up to 0.667 events
    a year and 1 fatality, so its centre is 0.667 × 1 / 250 / 10 = 2.7e-4. That is 67 times the budget: SIL 2.

    >>> from app.exchange.examples.worked import example_case
    >>> result = evaluate(example_case("matrix-plant-a"))
    >>> result.budget, round(result.cell_risks["Safety"], 5), result.sil.label
    (4e-06, 0.00027, 'SIL 2')
    """
    matrix = case.criteria.matrix(case.assessment.matrix)
    if matrix is None:
        return MatrixResult.incomplete(["Choose a risk matrix."])
    grid = grid_of(matrix, case.criteria.band_edge)
    decided, missing = {}, [f"In the calibration of {matrix.name}: {gap}" for gap in grid.missing]
    risks: dict[str, float] = {}
    for choice in case.assessment.choices:
        words, cell = f"{choice.likelihood} × {choice.consequence}", grid.cell(choice.likelihood, choice.consequence)
        if blank := [f"the {axis}" for axis in AXES if not getattr(choice, axis)]:
            missing.append(f"For {choice.category}, choose {listed(blank)}.")
        elif cell:
            decided[choice.category] = words, cell.sil
            risks |= {choice.category: as_float(cell.risk)} if cell.risk else {}
        elif not grid.missing:
            missing.append(f"In the risk criteria, fill the cell {words} of {matrix.name}.")
    convention = _CALIBRATED if matrix.calibration else _TYPED
    return MatrixResult.after_credit(
        case,
        decided,
        missing,
        budget=grid.budget and as_float(grid.budget),
        cell_risks=risks,
        findings=grid.findings,
        scale=_CALIBRATED_SCALE if matrix.calibration else tuple(Sil),
        convention=convention,
        mode=case.sif.mode,
    )


def _basis(case: Case[MatrixAssessment]) -> object:
    matrix = case.criteria.matrix(case.assessment.matrix)
    if matrix is None:
        return None
    chosen = sorted(
        [axis, place, str(option.up_to.exact), option.description]
        for choice in case.assessment.choices
        for place, (axis, option) in enumerate(matrix.classes)
        if option.name == getattr(choice, axis)
    )
    grid = grid_of(matrix, case.criteria.band_edge)
    cells = [grid.cell(choice.likelihood, choice.consequence) for choice in case.assessment.choices]
    return with_credit(case, (chosen, sorted(str(cell.ratio) for cell in cells if cell)))


METHOD = Method(
    key="risk-matrix",
    title="Risk matrix",
    purpose="Pick the cell of a likelihood and a consequence, in a matrix that is typed or calibrated.",
    inputs=MatrixAssessment,
    result=MatrixResult,
    evaluate=evaluate,
    basis=_basis,
    start=lambda criteria: {
        "matrix": next((matrix.name for matrix in criteria.risk_matrices), ""),
        "choices": first_category(criteria),
    },
)
