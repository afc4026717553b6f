"""From a file and a person's choices to what an import would do. Nothing is written here."""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.exchange.decoding import CODE_PAGES
from app.exchange.sheets.assembly import Assembly, Change, Existing, Outcome
from app.exchange.sheets.classic_lopa.reading import is_lopa_sheet, merge_lopa_sheet
from app.exchange.sheets.columns import Layout
from app.exchange.sheets.f_matrix import read_f_matrix
from app.exchange.sheets.grid import Grid, letters
from app.exchange.sheets.guessing import MAX_COLUMNS, guess
from app.exchange.sheets.hazards import read_hazard_list
from app.exchange.sheets.ledger import Ledger, Place
from app.exchange.sheets.lopa import read_lopa
from app.exchange.sheets.opening import Book
from app.exchange.sheets.roles import IGNORE, KINDS, NOTES
from app.exchange.sheets.sifs import read_sif_list
from app.exchange.sheets.table import Table
from app.exchange.sheets.workbook.merging import merge_workbook
from app.exchange.sheets.workbook.reading import is_workbook
from app.model.criteria import Criteria
from app.model.places import item_in_words
from app.model.portable import portable
from app.model.problems import invalid
from app.model.project import Project
from app.model.text import counted, fold, listed, unknown_message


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
    blank_unreadable: bool = False


@dataclass
class Plan:
    book: Book
    choices: Choices
    ledger: Ledger = field(default_factory=Ledger)
    grid: Grid | None = None
    layout: Layout | None = None
    """Both are None for Silroom's own workbook."""
    outcome: Outcome | None = None
    clashes: list[str] = field(default_factory=list)

    @property
    def is_blocked(self) -> bool:
        is_unreadable = self.ledger.has("unreadable") and not self.choices.blank_unreadable
        return self.outcome is None or self.ledger.has("error") or is_unreadable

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
    grid, layout = _choose_sheet(plan)
    plan.grid = grid
    plan.layout = layout = _with_choices(layout, choices)
    if page := plan.book.code_page:
        words = f"The file is not Unicode, and was read as {page} ({CODE_PAGES.get(page, 'as asked')})."
        ledger.say("note", Place(), f"{words} If letters look wrong, choose another encoding.")
    if grid.refusal or not grid.width or grid.width > MAX_COLUMNS:
        wide = f"It has more than {MAX_COLUMNS} columns." if grid.width else "It is empty."
        ledger.say("error", Place(), f"“{grid.name}” cannot be imported. {grid.refusal or wide}")
        return False
    if not (layout.is_recognised or choices.kind or choices.columns):
        ledger.say("error", Place(), "The headings are not those of any kind of sheet. Choose its kind and columns.")
    _check_columns(layout, ledger)
    if ledger.has("error"):
        return False
    table = Table(grid, layout, ledger)
    if layout.kind == "f-matrix":
        read_f_matrix(table, assembly, choices.hazard)
    else:
        {"lopa": read_lopa, "hazards": read_hazard_list, "sifs": read_sif_list}[layout.kind](table, assembly)
    if not assembly.clashes and not any(fate.kind == "imported" for fate in ledger.fates.values()):
        ledger.say("error", Place(), "There are no rows to import under the header.")
    return True


def _choose_sheet(plan: Plan) -> tuple[Grid, Layout]:
    choices, grids = plan.choices, plan.book.grids
    guessed = [(grid, guess(grid, choices.kind)) for grid in grids]
    named = [pair for pair in guessed if fold(pair[0].name) == fold(choices.sheet)]
    if choices.sheet and not named:
        raise invalid("There is " + unknown_message("sheet", choices.sheet, [grid.name for grid in grids]))
    grid, layout = max(named or guessed, key=lambda pair: (pair[1].is_recognised, not pair[0].is_hidden, pair[1].score))
    for other, its in guessed:
        if other is not grid and (other.refusal or (its.is_recognised and not its.lacks)):
            why = other.refusal or f"It could be imported next, as: {KINDS[its.kind].title}."
            plan.ledger.say("note" if named else "warning", Place(sheet=other.name), f"This sheet is not read. {why}")
    if choices.header_row or choices.header_rows:
        header = choices.header_row - 1 if choices.header_row else layout.header
        layout = guess(grid, choices.kind, header, choices.header_rows)
    return grid, layout


def _with_choices(layout: Layout, choices: Choices) -> Layout:
    columns = [
        replace(one, role=IGNORE) if one.role == NOTES and not choices.keep_notes else one for one in layout.columns
    ]
    roles = KINDS[layout.kind].roles
    for name, role in choices.columns.items():
        found = [one for one in columns if letters(one.index) == name]
        found = found or [one for one in columns if fold(one.heading) == fold(name)]
        if len(found) != 1:
            raise invalid(f"There is no single column “{name}”. Give its letter.")
        if role not in roles:
            raise invalid(f"No column of this kind of sheet can be “{role}”. The choices are: {', '.join(roles)}.")
        columns[found[0].index] = replace(found[0], role=role)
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
