"""A matrix's cells, derived from tolerable risk where it is calibrated, and doubts about its shape.

The calibration follows the article on SIL assignment by risk matrix that docs/validation.md lists.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise, product

from app.methods.result import Finding, Step, blanks
from app.methods.working import carried, divided, multiplied, worked
from app.model.figures import figure
from app.model.risk_matrix import Calibration, ConsequenceClass, LikelihoodClass, RiskMatrix
from app.model.sil import BandEdge, Sil

_LEVELS = (Sil.SIL_1, Sil.SIL_2, Sil.SIL_3, Sil.REDESIGN)


@dataclass(frozen=True)
class Cell:
    sil: Sil
    risk: Fraction | None = None
    """To one worker, a year."""
    ratio: Fraction | None = None


@dataclass(frozen=True)
class Grid:
    matrix: RiskMatrix
    cells: dict[tuple[str, str], Cell]
    bounds: dict[str, Fraction | None]
    """Each class's upper bound, by its id."""
    missing: list[str] = field(default_factory=list)
    budget: Fraction | None = None
    working: list[Step] = field(default_factory=list)

    def cell(self, likelihood: str, consequence: str) -> Cell | None:
        return self.cells.get((likelihood, consequence))

    @property
    def findings(self) -> list[Finding]:
        return list(_findings(self))


def sil_for_ratio(ratio: Fraction, band_edge: BandEdge = "standard") -> Sil:
    """Risk over budget of at most 1 needs nothing; at most 10, 100 and 1,000 need SIL 1, 2 and 3.

    >>> [sil_for_ratio(Fraction(ratio)).value for ratio in (1, 10, 67, 1001)]
    ['none', '1', '2', 'redesign']
    """
    passed = sum(ratio > edge or (ratio == edge and band_edge == "conservative") for edge in (10, 100, 1000))
    return _LEVELS[passed] if ratio > 1 else Sil.NONE


def grid_of(matrix: RiskMatrix, band_edge: BandEdge) -> Grid:
    if matrix.calibration:
        return _calibrated(matrix, matrix.calibration, band_edge)
    cells = {(row, column): Cell(sil) for row, sils in matrix.cells.items() for column, sil in sils.items()}
    return Grid(matrix, cells, {option.id: option.up_to.exact for _, option in matrix.classes})


def _calibrated(matrix: RiskMatrix, given: Calibration, band_edge: BandEdge) -> Grid:
    """Budget = individual risk × process share / hazards per worker. Classes are one decade each.

    A cell's risk is frequency × consequence / workers at its worst corner, and a tenth of that at its centre.
    """
    tolerated = given.individual_risk if given.individual_risk.filled else given.site_fatality_rate
    if missing := blanks(
        {
            "the tolerable individual risk, or the site's fatality rate": tolerated,
            "the number of workers": given.workers,
            "the share of process hazards": given.process_share,
            "the hazards per worker": given.hazards_per_worker,
            "the top frequency": given.top_frequency,
            "the top consequence": given.top_consequence,
        }
    ):
        return Grid(matrix, {}, {}, missing)
    workers, share, hazards = given.workers.known, given.process_share.known, given.hazards_per_worker.known
    individual, label = tolerated.known, "Tolerable risk to one worker"
    first = Step(label, "as given", f"{carried(individual)} a year")
    if not given.individual_risk.filled:
        individual = tolerated.known / workers
        first = worked(label, "{} a year / {} workers", [tolerated.known, workers], divided, " a year")
    budget = individual * share / hazards
    frequencies = {
        likelihood.id: given.top_frequency.known / 10**at for at, likelihood in enumerate(matrix.likelihoods)
    }
    harms = {consequence.id: given.top_consequence.known / 10**at for at, consequence in enumerate(matrix.consequences)}
    # The centre is half a decade down on each axis, and so exactly one decade down in risk.
    offset = 10 if given.benchmark == "centre" else 1
    cells = {}
    for row, column in product(matrix.likelihoods, matrix.consequences):
        risk = frequencies[row.id] * harms[column.id] / offset / workers
        cells[row.name, column.name] = Cell(sil_for_ratio(risk / budget, band_edge), risk, risk / budget)
    top = [given.top_frequency.known, given.top_consequence.known, workers]
    point = "({} a year / √10) × ({} fatalities / √10)" if offset > 1 else "{} a year × {} fatalities"

    def worst(values: Sequence[Fraction]) -> Fraction:
        return values[0] * values[1] / offset / values[2]

    working = [
        first,
        worked("From process hazards", "{} × {}", [individual, share], multiplied, " a year"),
        worked("Budget for one hazard", "{} / {}", [individual * share, hazards], divided, " a year"),
        worked(f"Risk at the worst cell's {given.benchmark}", point + " / {} workers", top, worst, " a year"),
        worked("Its risk over the budget", "{} / {}", [worst(top), budget], divided, show=figure),
        Step("Each class further down", "a tenth of that", "one level less"),
    ]
    return Grid(matrix, cells, {**frequencies, **harms}, budget=budget, working=working)


def _findings(grid: Grid) -> Iterator[Finding]:
    matrix = grid.matrix
    rows, columns = (
        [likelihood.name for likelihood in matrix.likelihoods],
        [consequence.name for consequence in matrix.consequences],
    )
    if not (3 <= len(rows) <= 5 and 3 <= len(columns) <= 5):
        message = f"{matrix.name} is {len(rows)}×{len(columns)}. Under 3×3 is too coarse, and over 5×5 slows a team."
        message += " Add or merge classes."
        yield Finding(code="matrix-size", message=message)
    for classes in (matrix.likelihoods, matrix.consequences):
        yield from _uneven(grid, classes)
    neighbours = [((a, column), (b, column)) for a, b in pairwise(rows) for column in columns]
    neighbours += [((row, a), (row, b)) for a, b in pairwise(columns) for row in rows]
    for worse, milder in neighbours:
        if worse in grid.cells and milder in grid.cells and grid.cells[worse].sil.rank < grid.cells[milder].sil.rank:
            message = f"In {matrix.name}, {' × '.join(milder)} asks for more than the worse {' × '.join(worse)}."
            yield Finding(
                code="matrix-not-monotone", message=f"{message} Correct one.", subject=" ".join(worse + milder)
            )
    is_filled = bool(grid.cells) and len(grid.cells) == len(rows) * len(columns)
    if is_filled and not any(all(grid.cells[row, column].sil is Sil.NONE for row in rows) for column in columns):
        message = f"{matrix.name} has no column that never needs a SIL. Add a milder consequence class."
        yield Finding(code="matrix-no-none-column", message=message)


def _uneven(grid: Grid, classes: Sequence[LikelihoodClass | ConsequenceClass]) -> Iterator[Finding]:
    for worse, milder in pairwise(classes):
        upper, lower = grid.bounds.get(worse.id), grid.bounds.get(milder.id)
        # Bounds are often typed rounded, as 0.67 and 0.0667.
        if upper and lower and not Fraction("9.5") <= upper / lower <= Fraction("10.5"):
            message = f"{worse.name} is {figure(upper / lower)} times {milder.name}. A SIL is a decade, so make it 10."
            yield Finding(code="matrix-classes-not-decades", message=message, subject=milder.name, rows=(milder.id,))
