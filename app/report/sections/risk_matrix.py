from collections.abc import Iterator

from app.methods.method import Case
from app.methods.risk_matrix import AXES, MatrixAssessment, MatrixResult
from app.methods.risk_matrix.grid import Grid, grid_of
from app.model.figures import figure
from app.report.blocks import Block, Cell, Rows, Table, Text, outcomes, sil_cell, source, table
from app.report.layer_credits import credited_layers

ACCOUNT = [
    "The team chooses a likelihood and a consequence for each category, and the highest cell governs. In a "
    "calibrated matrix, a cell's risk to one worker is compared with the budget for one hazard. At most 1 times the "
    "budget needs no SIL; at most 10, 100 and 1,000 times need SIL 1, 2 and 3; more needs a redesign. That is one "
    "level above the PFD bands, because any SIF in the band must be enough. The matrix is under the risk criteria.",
    "A calibrated matrix's classes are a decade each, down from the top frequency and consequence. A cell's risk is "
    "frequency × fatalities / workers, at its worst corner or at its geometric centre. The centre is the corner "
    "divided by √10 on each axis, so its risk is a tenth of the corner's.",
]


def blocks(case: Case[MatrixAssessment], result: MatrixResult) -> Iterator[Block]:
    if not (matrix := case.criteria.matrix(case.assessment.matrix)):
        return
    rows: Rows = (
        [choice.category, axis.capitalize(), Cell(getattr(choice, axis), bold=True), source(why), why.rationale]
        for choice in case.assessment.choices
        for axis in AXES
        for why in [getattr(choice.why, axis)]
    )
    yield from table({"Category": 1.4, "Axis": 1.4, "Class": 2, "Source": 2.2, "Rationale": 2.6}, rows, "Choices")
    chosen = {(choice.likelihood, choice.consequence) for choice in case.assessment.choices}
    yield drawn(grid_of(matrix, case.criteria.band_edge), f"Matrix {matrix.name}: ● marks a chosen cell", chosen)
    yield from credited_layers(case)
    yield from outcomes(result.working)


def drawn(grid: Grid, caption: str, chosen: set[tuple[str, str]]) -> Table:
    columns, rows = grid.matrix.consequences[::-1], []
    for row in grid.matrix.likelihoods:
        bound = grid.bounds.get(row.id)
        cells: list[Text] = [Cell(row.name, bold=True, small=f"≤ {figure(bound)} a year" if bound else "")]
        for column in columns:
            cell, mark = grid.cell(row.name, column.name), ("● " if (row.name, column.name) in chosen else "")
            shown = (
                sil_cell(cell.sil, f"{figure(cell.ratio)} × budget" if cell.ratio else "") if cell else Cell("blank")
            )
            cells.append(Cell(mark + shown.text, bool(mark), shown.fill, shown.small))
        rows.append(cells)
    headings = [
        column.name + (f" (≤ {figure(bound)} deaths)" if (bound := grid.bounds.get(column.id)) else "")
        for column in columns
    ]
    return Table([("Likelihood", 1.2), *((heading, 1.0) for heading in headings)], rows, caption, centre_from=1)
