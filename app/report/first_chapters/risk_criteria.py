"""The risk criteria, with the graphs and matrices that the study uses."""

from collections.abc import Iterator

from app.charts.risk_graph import tree
from app.methods.registry import METHODS
from app.methods.risk_matrix.grid import grid_of
from app.model.criteria import LIMIT_BASES, Criteria
from app.model.project import Project
from app.model.risk_graph import PARAMETERS, RiskGraph, graph_name
from app.model.risk_matrix import RiskMatrix, matrix_name
from app.model.text import listed
from app.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Rows,
    grounds,
    inputs,
    pictures,
    table,
    value,
    working,
)
from app.report.sections.risk_matrix import drawn

_CALIBRATION = {
    "top_frequency": "Top frequency, events a year",
    "top_consequence": "Top consequence, fatalities in one event",
    "individual_risk": "Individual risk of death, a year",
    "site_fatality_rate": "Site's tolerable fatalities a year",
    "process_share": "Share of that risk for process hazards",
    "hazards_per_worker": "Hazards per worker",
    "workers": "Workers",
}


def criteria(project: Project) -> Iterator[Block]:
    given = project.criteria
    yield Heading("Risk criteria", 1)
    if given.notes:
        yield Paragraph(given.notes)
    hazards = {hazard.tag: hazard for hazard in project.hazards}
    limited = {
        assessment.tag: METHODS[assessment.method].categories_limiting(assessment, hazards[assessment.hazard])
        for assessment in project.assessments
    }
    if given.categories and (apart := [tag for tag, names in limited.items() if names is None]):
        yield Paragraph(
            f"The tolerable frequencies below play no part in {listed(apart)}. What is tolerable there is set by a "
            "graph, a matrix or its calibration, or the assessment's own inputs."
        )
    in_use = {name for names in limited.values() for name in names or ()} | {row.category for row in given.totals}
    unassessed = hazards.keys() - {row.hazard for row in project.assessments}
    in_use |= {row.category for tag in unassessed for row in hazards[tag].consequences}
    for category in given.categories:
        rows: Rows = (
            [
                Cell(row.name, bold=True),
                row.description,
                value(row.tolerable_frequency),
                row.weight.text,
                grounds(row.tolerable_frequency),
            ]
            for row in category.severities
        )
        yield from table(
            {"Severity": 1.6, "Meaning": 3.6, "Tolerable a year": 1.5, "Weight": 0.9, "Source": 2.2},
            rows,
            category.name + (": no result uses these frequencies" if category.name not in in_use else ""),
        )
    yield Paragraph(LIMIT_BASES[given.limit_basis][1], "Basis of the limits.")
    totals: Rows = (
        [
            *(Cell(row.name, bold=True), f"{row.category}: {row.severity} or worse", value(row.tolerable_frequency)),
            *(", ".join(row.hazards) or "All", grounds(row.tolerable_frequency)),
        ]
        for row in given.totals
    )
    yield from table({"Total": 2, "Counts": 2.4, "Tolerable a year": 1.5, "Hazards": 2, "Source": 2}, totals, "Totals")
    edge = "the higher" if given.band_edge == "conservative" else "the lower"
    yield Paragraph(
        "SIL n covers a probability of failure on demand (PFD) from 1e-(n+1) up to 1e-n, or a dangerous failure "
        f"rate (PFH) from 1e-(n+5) up to 1e-(n+4) an hour. A target exactly on an edge takes {edge} SIL. The risk "
        "reduction factor (RRF) is 1/PFD. Targets are rounded toward safety, and a design must meet the figure, "
        "not only its band.",
        "Bands.",
    )
    yield Paragraph(
        "“Below SIL 1” needs some reduction, but less than SIL 1 gives. “Redesign” is past SIL 4: a PFD under 1e-5, or "
        "a PFH under 1e-9 an hour. A graph or matrix can also give it directly. “Unreachable” means that even a "
        "perfect SIF would not meet the criteria. “Intolerable” means that a result is over its limit, with no target "
        "to solve for. Frequencies are a year unless marked, and a year is 8,760 hours."
    )
    used = {use.name for assessment in project.assessments for use in assessment.references()}
    for graph in given.graphs:
        if graph_name(graph.name) in used:
            yield from _graph(graph)
    for matrix in given.risk_matrices:
        if matrix_name(matrix.name) in used:
            yield from _matrix(given, matrix)


def _graph(graph: RiskGraph) -> Iterator[Block]:
    yield Heading(f"Risk graph {graph.name}", 2)
    yield Paragraph(graph.description)
    rows: Rows = (
        [name, Cell(option.name, bold=True), option.description]
        for key, name in PARAMETERS.items()
        for option in graph.classes(key)
    )
    yield from table({"Parameter": 1.4, "Class": 1, "Meaning": 6}, rows)
    yield from pictures((tree(graph), f"Graph {graph.name}"))


def _matrix(given: Criteria, matrix: RiskMatrix) -> Iterator[Block]:
    grid, calibration = grid_of(matrix, given.band_edge), matrix.calibration
    yield Heading(f"Risk matrix {matrix.name}", 2)
    yield Paragraph(matrix.description)
    described = (
        [axis.capitalize(), option.name, option.description] for axis, option in matrix.classes if option.description
    )
    yield from table({"Axis": 1.4, "Class": 2, "Meaning": 5}, described)
    if calibration:
        numbers = {words: getattr(calibration, name) for name, words in _CALIBRATION.items()}
        yield from inputs({name: number for name, number in numbers.items() if number.filled}, "Calibration")
    yield from working(grid.working)
    yield drawn(grid, "Cells", set())
