"""From a worksheet's columns to its scenarios, with the sheet's own results to choose between readings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.exchange.sheets.columns import Column, Layout
from app.exchange.sheets.grid import Grid
from app.exchange.sheets.ledger import Ledger, Question
from app.exchange.sheets.lopa import headings
from app.exchange.sheets.lopa.check import Comparison, compare
from app.exchange.sheets.lopa.credits import CreditReader
from app.exchange.sheets.lopa.grouping import SheetHazard, group_rows
from app.exchange.sheets.lopa.limits import Limits
from app.exchange.sheets.lopa.phrases import TRIP, found_in
from app.exchange.sheets.lopa.scenario_reader import ScenarioReader
from app.exchange.sheets.lopa.scenarios import Scenario, largest_gap
from app.exchange.sheets.roles import CREDITS, KINDS, NOTES, OWN_RESULTS
from app.exchange.sheets.table import Table
from app.exchange.sheets.units import unit_in
from app.exchange.sheets.vocabulary import plain

_TRIAL_ROWS = 40
_MOST_TRIED = 6


@dataclass(frozen=True)
class Reading:
    hazards: list[tuple[SheetHazard, list[Scenario]]]
    remarks: list[str]

    @property
    def comparisons(self) -> list[Comparison]:
        return [found for hazard, scenarios in self.hazards for found in compare(hazard, scenarios)]


def read_scenarios(table: Table, answers: Mapping[str, bool], limits: Limits) -> Reading:
    hazards, remarks = group_rows(table)
    titles = [" ".join(filter(None, row)) for row in table.grid.rows[: table.layout.header] if any(row)]
    reader = ScenarioReader(CreditReader(table, answers, remarks + titles), limits, hazards)
    return Reading([(hazard, reader.read(hazard)) for hazard in hazards], remarks)


def settled_by_arithmetic(
    grid: Grid, layout: Layout, answers: Mapping[str, bool], limits: Limits, ledger: Ledger
) -> Layout:
    """A doubtful column of numbers takes the role with which every one of the sheet's own results comes out."""
    start = replace(grid, rows=grid.rows[: layout.header + _TRIAL_ROWS])

    def tried(*changes: tuple[Column, str]) -> tuple[Layout, Reading]:
        roles = {column.index: replace(column, role=role, doubt="") for column, role in changes}
        trial = replace(layout, columns=[roles.get(column.index, column) for column in layout.columns])
        return trial, read_scenarios(Table(start, trial, Ledger()), answers, limits)

    doubtful = [column for column in layout.columns if column.doubt and column.is_numeric][:_MOST_TRIED]
    for column in reversed(doubtful) if layout.having("frequency") else ():
        without = tried()[1]
        for role in _possible_roles(column, layout):
            trial, reading = tried((column, role))
            if _proves(column, role, reading, without):
                layout, title = trial, KINDS["lopa"].roles[role].title
                ledger.say("note", column.place, f"The sheet's own arithmetic shows what this is: {title}.")
                break
    # Several credits come out only together.
    rest = [(column, _credit_role(column)) for column in doubtful if layout.columns[column.index].doubt]
    is_plain = not any(found_in(TRIP, plain(column.heading)) for column, _ in rest)
    if len(rest) > 1 and is_plain and layout.having("frequency"):
        trial, reading = tried(*rest)
        if _proves(*rest[0], reading, tried()[1]):
            layout = trial
            for column, _ in rest:
                ledger.say("note", column.place, "The sheet's own arithmetic shows that this earns credit.")
    return layout


def _credit_role(column: Column) -> str:
    return "layer" if found_in(rf"{headings.PFD}|{headings.LAYER}", plain(column.heading)) else "modifier"


def _possible_roles(column: Column, layout: Layout) -> list[str]:
    roles = ["own_frequency", "own_rrf", "own_pfd"]
    if layout.having(*OWN_RESULTS) and not found_in(TRIP, plain(column.heading)):
        roles += ["tolerable"] if unit_in(column.heading) or not layout.having("tolerable") else []
        roles += [_credit_role(column)]
        roles += [] if layout.having("count") else ["count"]
    return roles


def _proves(column: Column, role: str, trial: Reading, without: Reading) -> bool:
    found = [
        row
        for row in trial.comparisons
        if (row.place.column == column.index) == (role in OWN_RESULTS) and not row.is_band
    ]
    if not found or not all(row.agrees for row in found):
        return False
    if role in OWN_RESULTS:
        # One round figure can agree by chance.
        return len({row.theirs for row in found}) > 1
    if (earlier := [row for row in without.comparisons if not row.is_band]) and all(row.agrees for row in earlier):
        return False
    # A figure that closes every gap is most likely the SIF's own.
    return role not in CREDITS or any((largest_gap(scenarios) or 0) > 1 for _, scenarios in trial.hazards)


def ask_about_columns(layout: Layout, comparisons: list[Comparison], ledger: Ledger) -> None:
    # Only a required figure shows that the limits are right too.
    required = {column.index for column in layout.having("own_rrf", "own_pfd")}
    figures = [row for row in comparisons if row.place.column in required]
    is_confirmed = len(figures) > 1 and all(row.agrees for row in figures)
    for column in layout.columns:
        place = column.place
        # If the sheet's results come out without these numbers, the sheet does not use them either.
        if column.doubt and not (is_confirmed and column.is_numeric and column.role == NOTES):
            ledger.ask(Question("columns", column.letter), place, f"What is this column? {column.doubt}")
        elif column.is_numeric and column.role in (NOTES, "uncredited_pfd"):
            ledger.say("warning", place, "These numbers are kept as notes, and take no part in the sums.")


def report_differences(comparisons: list[Comparison], is_accepted: bool, ledger: Ledger) -> None:
    """One difference is a slip. If most of a column asks for more than Silroom finds, the sheet may be misread."""
    for row in (row for row in comparisons if not row.agrees):
        words = f"For {row.hazard} the sheet has {row.theirs}, but its inputs give {row.ours}. {row.note}"
        ledger.say("warning", row.place, words.strip())
    for place in dict.fromkeys(row.place._replace(row=None) for row in comparisons):
        rows = [row for row in comparisons if row.place.column == place.column]
        if 2 * sum(row.is_laxer for row in rows) > len(rows) and not is_accepted:
            doubt = (
                "Most of these results ask for more than the inputs give, so a column may be credited that the "
                "team did not count."
            )
            ledger.ask(Question("accept_differences"), place, f"{doubt} Are the columns read correctly?")
