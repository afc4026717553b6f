"""From a file and a person's choices to what an import would do. Nothing is written here."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.exchange.decoding import CODE_PAGES
from app.exchange.sheets.assembly import Assembly, Change, Existing, Outcome
from app.exchange.sheets.classic_lopa.reading import is_lopa_sheet, merge_lopa_sheet
from app.exchange.sheets.columns import Layout
from app.exchange.sheets.f_matrix import read_f_matrix
from app.exchange.sheets.grid import Grid, letters
from app.exchange.sheets.guessing import MAX_COLUMNS, guess
from app.exchange.sheets.hazop.reading import Hazop, read_hazop
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.lopa.check import Comparison
from app.exchange.sheets.lopa.column_roles import with_lopa_roles
from app.exchange.sheets.lopa.items import add_to_project
from app.exchange.sheets.lopa.limits import Limits
from app.exchange.sheets.lopa.reading import (
    ask_about_columns,
    read_scenarios,
    report_differences,
    settled_by_arithmetic,
)
from app.exchange.sheets.mappings import SavedMapping, read_mapping
from app.exchange.sheets.opening import Book
from app.exchange.sheets.roles import IGNORE, KINDS, NOTES
from app.exchange.sheets.sheet_choice import choose_sheet
from app.exchange.sheets.sifs import read_sif_list
from app.exchange.sheets.table import Table
from app.exchange.sheets.workbook.merging import merge_workbook
from app.exchange.sheets.workbook.reading import is_workbook
from app.model.criteria import Criteria
from app.model.places import item_in_words
from app.model.portable import portable
from app.model.problems import invalid
from app.model.project import Project
from app.model.text import counted, fold, listed


class Choices(BaseModel):
    """Whatever is left out is guessed."""

    model_config = ConfigDict(extra="forbid")

    sheet: str = ""
    encoding: str = ""
    kind: Literal["", "lopa", "hazards", "sifs", "f-matrix"] = ""
    header_row: int | None = Field(default=None, ge=1, le=50_000)
    header_rows: int | None = Field(default=None, ge=1, le=2)
    columns: dict[str, str] = {}
    """Roles, by a column's letter or heading."""
    keep_notes: bool = True
    existing: Existing = ""
    hazard: str = ""
    """The tag of the hazard that takes an F matrix."""
    rows: str = ""
    """Those of a HAZOP that go on, such as 5-8, 12. Blank means all."""
    blank_unreadable: bool = False
    credits: dict[str, bool] = {}
    """Whether each doubtful layer, or status word, earns credit."""
    accept_differences: bool = False
    mapping: str = ""
    """The text of a saved mapping. The other choices outrank it."""


@dataclass
class Plan:
    book: Book
    choices: Choices
    ledger: Ledger = field(default_factory=Ledger)
    grid: Grid | None = None
    layout: Layout | None = None
    """Both are None for Silroom's own workbook."""
    hazop: Hazop | None = None
    outcome: Outcome | None = None
    clashes: list[str] = field(default_factory=list)
    comparisons: list[Comparison] = field(default_factory=list)
    """The sheet's own results, each beside Silroom's."""

    @cached_property
    def saved(self) -> SavedMapping | None:
        return read_mapping(self.choices.mapping) if self.choices.mapping else None

    @property
    def credits(self) -> dict[str, bool]:
        return (self.saved.credits if self.saved else {}) | self.choices.credits

    @property
    def header_rows(self) -> int | None:
        return self.choices.header_rows or (self.saved.header_rows if self.saved else None)

    @property
    def mapping(self) -> SavedMapping | None:
        """What has been chosen so far, to save."""
        return SavedMapping.of(self.layout, self.header_rows, self.credits) if self.layout else None

    @property
    def is_blocked(self) -> bool:
        is_unreadable = self.ledger.has("unreadable") and not self.choices.blank_unreadable
        return self.outcome is None or self.ledger.has("error") or self.ledger.has("question") or is_unreadable

    @property
    def changes(self) -> list[Change]:
        return self.outcome.changes if self.outcome else []

    @property
    def digest(self) -> str:
        """Differs if the import would do anything else."""
        sides = [[portable(side) for side in change] for change in self.changes]
        return hashlib.sha256(json.dumps(sides).encode()).hexdigest()

    @property
    def effects(self) -> list[str]:
        added = Counter(change.after.noun for change in self.changes if not change.before)
        counts, names = [counted(count, noun) for noun, count in added.items()], []
        for before, after in self.changes:
            # Only the workbook changes criteria. A worksheet adds to them.
            if self.layout and isinstance(before, Criteria) and isinstance(after, Criteria):
                was, now = (sum(len(one.severities) for one in side.categories) for side in (before, after))
                counts.append(counted(now - was, "severity", "severities"))
            elif before:
                names.append(item_in_words(after))
        return [f"{verb} {listed(words, most=12)}." for verb, words in (("Adds", counts), ("Changes", names)) if words]

    @property
    def tally(self) -> str:
        counts: Counter[str] = Counter(fate.kind for fate in self.ledger.fates.values())
        words = {"imported": "imported", "heading": "of titles and headings", "empty": "empty", "left out": "left out"}
        parts = [f"{counts[kind]:,} {text}" for kind, text in words.items() if counts[kind]]
        return f"{counted(counts.total(), 'row')}: {listed(parts)}." if parts else ""


def plan_import(book: Book, choices: Choices, project: Project) -> Plan:
    plan = Plan(book, choices)
    assembly = Assembly(project, choices.existing, plan.ledger)
    is_own = (is_workbook(book) or is_lopa_sheet(book)) and not choices.sheet
    merge = merge_workbook if is_workbook(book) else merge_lopa_sheet
    if merge(book, assembly) if is_own else _read_sheet(plan, assembly):
        plan.outcome, plan.clashes = assembly.finish(), assembly.clashes
    return plan


def _read_sheet(plan: Plan, assembly: Assembly) -> bool:
    choices, ledger = plan.choices, plan.ledger
    grid, layout = plan.grid, plan.layout = _choose_layout(plan)
    if page := plan.book.code_page:
        words = f"The file is not Unicode, and was read as {page} ({CODE_PAGES.get(page, 'as asked')})."
        ledger.say("note", Place(), f"{words} If letters look wrong, choose another encoding.")
    if grid.refusal or not grid.width or grid.width > MAX_COLUMNS:
        wide = f"It has more than {MAX_COLUMNS} columns." if grid.width else "It is empty."
        ledger.say("error", Place(), f"“{grid.name}” cannot be imported. {grid.refusal or wide}")
        return False
    if not (layout.is_recognised or choices.kind or choices.columns or choices.mapping):
        ledger.say("error", Place(), "The headings are not those of any kind of sheet. Choose its kind and columns.")
    _check_columns(layout, ledger)
    if ledger.has("error"):
        return False
    table = Table(grid, layout, ledger)
    if layout.kind == "lopa":
        _read_lopa(plan, grid, layout, assembly)
    elif layout.kind == "f-matrix":
        read_f_matrix(table, assembly, choices.hazard)
    elif layout.kind == "hazards":
        plan.hazop = read_hazop(table, assembly, choices.rows)
    else:
        read_sif_list(table, assembly)
    if not (assembly.clashes or (choices.rows and plan.hazop)) and not any(
        fate.kind == "imported" for fate in ledger.fates.values()
    ):
        ledger.say("error", Place(), "There are no rows to import under the header.")
    return True


def _read_lopa(plan: Plan, grid: Grid, layout: Layout, assembly: Assembly) -> None:
    answers, ledger = plan.credits, plan.ledger
    limits = Limits(grid.rows[: layout.header], [other for other in plan.book.grids if other.name != grid.name])
    plan.layout = layout = settled_by_arithmetic(grid, layout, answers, limits, ledger)
    reading = read_scenarios(Table(grid, layout, ledger), answers, limits)
    add_to_project(reading, assembly)
    plan.comparisons = reading.comparisons
    ask_about_columns(layout, plan.comparisons, ledger)
    if ledger.has("question"):
        # The answers may yet change Silroom's figures.
        plan.comparisons = []
    report_differences(plan.comparisons, plan.choices.accept_differences, ledger)


def _choose_layout(plan: Plan) -> tuple[Grid, Layout]:
    choices, saved, depth = plan.choices, plan.saved, plan.header_rows
    kind = choices.kind or (saved.kind if saved else "")
    grid, layout = choose_sheet(plan.book.grids, choices.sheet, kind, plan.ledger, may_rearrange=not choices.header_row)
    if choices.header_row or depth:
        layout = guess(grid, kind, choices.header_row - 1 if choices.header_row else layout.header, depth)
    if saved and (lacking := saved.lacking_in(layout)):
        plan.ledger.say(
            "warning", Place(), f"The saved mapping names columns that this sheet lacks: {listed(lacking)}."
        )
    return grid, _with_choices(layout, (saved.roles_in(layout) if saved else {}) | choices.columns, choices.keep_notes)


def _with_choices(layout: Layout, chosen: dict[str, str], keep_notes: bool) -> Layout:
    columns, roles = list(layout.columns), KINDS[layout.kind].roles
    for name, role in chosen.items():
        found = [column for column in columns if column.letter == name]
        found = found or [column for column in columns if fold(column.heading) == fold(name)]
        if len(found) != 1:
            raise invalid(f"There is no single column “{name}”. Give its letter.")
        if role not in roles:
            raise invalid(f"No column of this kind of sheet can be “{role}”. The choices are: {', '.join(roles)}.")
        columns[found[0].index] = replace(found[0], role=role, is_chosen=True)
    if layout.kind == "lopa" and chosen:
        columns = with_lopa_roles(columns)
    if not keep_notes:
        columns = [
            replace(column, role=IGNORE) if column.role == NOTES and not column.is_chosen else column
            for column in columns
        ]
    return replace(layout, columns=columns)


def _check_columns(layout: Layout, ledger: Ledger) -> None:
    roles = KINDS[layout.kind].roles
    for key, role in roles.items():
        if len(rivals := layout.having(key)) > 1 and not role.many:
            names = listed(f"{letters(one.index)} “{one.heading}”" for one in rivals)
            ledger.say("error", Place(), f"{role.title} is ambiguous: columns {names} could each be it. Choose one.")
    for group in layout.lacks:
        spare = [f"{letters(one.index)} “{one.heading}”" for one in layout.having(NOTES) if one.heading]
        hint = f" Not recognised: {listed(spare)}." if spare else ""
        ledger.say("error", Place(), f"No column is the {roles[group[0]].title}, which is needed. Choose one.{hint}")
