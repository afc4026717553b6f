"""What a person is shown of a plan before it is imported."""

from dataclasses import dataclass
from typing import NamedTuple

from app.exchange.sheets.grid import Address
from app.exchange.sheets.importing import Plan
from app.exchange.sheets.ledger import Fate, Level, Question, Remark
from app.exchange.sheets.lopa.check import Comparison
from app.methods import registry
from app.methods.result import Target
from app.model.assessment import Assessment
from app.model.parts import Kind
from app.study.group_result import solve_group
from app.study.groups import Group, groups_of

_MOST_CELLS = 15_000
_MOST_TARGETS = 200
_MOST_COMPARISONS = 2_000
_MOST_HAZARDS = 300
_MOST_SUBSYSTEMS = 40


class ShownRow(NamedTuple):
    at: int
    fate: Fate | None
    cells: list[str]


class ShownTarget(NamedTuple):
    assessment: Assessment
    alone: Target
    in_study: Target | None
    """Its SIF's target from the whole study. None where that may take too long for a preview."""


@dataclass(frozen=True)
class Preview:
    remarks: list[tuple[Remark, list[int]]]
    """The same words about one column are said once, with their other rows."""
    rows: list[ShownRow]
    unshown: int
    marks: dict[Address, Level]
    targets: list[ShownTarget]
    questions: list[tuple[Remark, Question]]
    """Each once, however many rows raise it."""
    comparisons: list[Comparison]
    """Those that differ come first."""


def preview_of(plan: Plan) -> Preview:
    remarks = plan.ledger.remarks
    grouped: dict[Remark, tuple[Remark, list[int]]] = {}
    questions: dict[Question, Remark] = {}
    for remark in remarks:
        if question := plan.ledger.said[remark]:
            questions.setdefault(question, remark)
            continue
        first, more = grouped.setdefault(remark._replace(place=remark.place._replace(row=None)), (remark, []))
        more += [remark.place.row + 1] if remark is not first and remark.place.row is not None else []
    marks = {
        (one.place.row, one.place.column): one.level
        for one in reversed(remarks)
        if one.place.row is not None and one.place.column is not None
    }
    rows = _rows(plan, {one.place.row for one in remarks if one.level != "note"})
    return Preview(
        list(grouped.values()),
        rows,
        len(plan.grid.rows) - len(rows) if plan.grid else 0,
        marks,
        _targets(plan),
        [(remark, question) for question, remark in questions.items()],
        sorted(plan.comparisons, key=lambda row: row.agrees)[:_MOST_COMPARISONS],
    )


def _rows(plan: Plan, troubled: set[int | None]) -> list[ShownRow]:
    """In a long sheet, the rows with a problem or left out come before the rest."""
    if not (plan.grid and plan.layout):
        return []
    grid, width, fates = plan.grid, len(plan.layout.columns), plan.ledger.fates
    wanted = troubled | {row for row, fate in fates.items() if fate.kind == "left out"}
    # The rows on show must not change as they are ticked.
    wanted -= plan.hazop.rows.keys() - troubled if plan.hazop else set()
    chosen = sorted(range(len(grid.rows)), key=lambda row: row > 20 and row not in wanted)[: _MOST_CELLS // (width + 2)]
    return [
        ShownRow(row, fates.get(row), [grid.cell(row, column) for column in range(width)]) for row in sorted(chosen)
    ]


def _targets(plan: Plan) -> list[ShownTarget]:
    """Of the LOPAs that it touches, to compare with the sheet's own. Other methods may take too long for a preview."""
    if plan.is_blocked or not plan.outcome:
        return []
    changed = {change.after.id for change in plan.changes if change.after.item_kind is not Kind.PROJECT}
    cases = [
        case
        for case in registry.cases(plan.outcome.project)
        if case.assessment.method == "lopa" and any(item.id in changed for item in case.items())
    ]
    # New criteria touch every LOPA, and those that the file holds must not be pushed out.
    cases.sort(key=lambda case: not {case.assessment.id, case.hazard.id} & changed)
    shown = {case.assessment.id: case for case in cases[:_MOST_TARGETS]}
    solved = {}
    for group in groups_of(plan.outcome.project):
        if any(row.id in shown for row in group.assessments) and _is_quick(group):
            found = solve_group(group)
            for key, (case, result) in found.results.items():
                solved[key] = ShownTarget(case.assessment, result, found.sifs[case.sif.tag].shown)
    return [
        solved.get(key) or ShownTarget(case.assessment, registry.evaluate(case), None) for key, case in shown.items()
    ]


def _is_quick(group: Group) -> bool:
    subsystems = sum(len(hazard.mitigation.subsystems) for hazard in group.hazards.values())
    return len(group.hazards) <= _MOST_HAZARDS and subsystems <= _MOST_SUBSYSTEMS
