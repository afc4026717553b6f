"""Reads the answers in a returned action sheet, and makes them one edit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from app.exchange.action_sheet.layout import CHECK, EVIDENCE, RESPONSE, STATUS, TAG, Check, mark
from app.exchange.sheets.grid import UNCOMPUTED, is_error
from app.exchange.sheets.opening import Book
from app.model.minutes import Answer, Minute
from app.model.parts import Kind
from app.model.problems import InvalidInputError, invalid, validated
from app.model.text import counted, fold, listed
from app.store.canonical import digest
from app.store.changes import Effect
from app.store.edits.close_out import Reply
from app.store.edits.draft import Draft
from app.store.edits.note_edits import set_status
from app.store.errors import RefusedError
from app.store.history.trail import Author
from app.store.items import Key

_NEEDED = (TAG, RESPONSE, EVIDENCE, STATUS, CHECK)


@dataclass(frozen=True)
class Returned:
    """What one row changes. A blank changes nothing."""

    action: Minute
    response: str
    evidence: str
    status: str
    clashes: bool
    """The action was answered, closed or reopened after the sheet was exported."""


@dataclass(frozen=True)
class Answers:
    file_name: str
    rows: list[Returned] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    @property
    def clear(self) -> list[Returned]:
        return [row for row in self.rows if not row.clashes]

    @property
    def digest(self) -> str:
        return digest([[*Check.of(row.action), row.response, row.evidence, row.status] for row in self.rows])


def read_answers(book: Book, actions: Sequence[Minute]) -> Answers:
    for grid in book.grids:
        for at, headings in enumerate(grid.rows[:20]):
            if set(_NEEDED) <= set(headings):
                columns = {heading: headings.index(heading) for heading in _NEEDED}
                rows = {
                    row + 1: {heading: grid.cell(row, column) for heading, column in columns.items()}
                    for row in range(at + 1, len(grid.rows))
                }
                return _answers(book.name, rows, {action.id: action for action in actions})
    raise invalid("This is not an action sheet from Silroom, or some of its columns were removed. Export a new one.")


def _answers(file_name: str, rows: Mapping[int, Mapping[str, str]], actions: Mapping[str, Minute]) -> Answers:
    found, seen = Answers(file_name), set[str]()
    for number, cells in rows.items():
        try:
            if any(cells.values()) and (returned := _row(cells, actions, seen)):
                found.rows.append(returned)
        except InvalidInputError as error:
            found.problems.append(f"Row {number} is left out. {error.problems[0].cause}")
    return found


def _row(cells: Mapping[str, str], actions: Mapping[str, Minute], seen: set[str]) -> Returned | None:
    then = Check.read(cells[CHECK])
    action = actions.get(then.note) if then else None
    if not then or not action or fold(action.tag) != fold(cells[TAG]):
        raise invalid(f"{cells[TAG] or 'It'} does not match an action that was exported from this project.")
    if action.id in seen:
        raise invalid(f"An earlier row has {action.tag} too.")
    seen.add(action.id)
    if (status := cells[STATUS].lower()) not in ("", "open", "closed"):
        raise invalid(f"The status of {action.tag} must be Open or Closed.")
    now = Check.of(action)
    response = "" if mark(cells[RESPONSE]) in (then.response, now.response) else cells[RESPONSE]
    evidence = "" if mark(cells[EVIDENCE]) in (then.evidence, now.evidence) else cells[EVIDENCE]
    status = "" if status in (then.status, now.status) else status
    if any(text == UNCOMPUTED or is_error(text) for text in (response, evidence)):
        raise invalid(f"A cell of {action.tag} holds a formula's error. Type its text again.")
    if response or evidence:
        validated(Answer, {"response": response, "evidence": evidence})
    return Returned(action, response, evidence, status, now != then) if response or evidence or status else None


@dataclass(frozen=True)
class ImportAnswers:
    """It never changes a layer: a recommendation that it closes stays proposed."""

    file_name: str
    rows: Sequence[Returned]

    def apply(self, draft: Draft, author: Author) -> Effect:
        for row in self.rows:
            key = Key(Kind.NOTE, row.action.id)
            # The preview was made outside the lock.
            if draft.find(key) != row.action:
                raise RefusedError(f"Someone has just changed {row.action.tag}. Choose the file again.")
            if row.response or row.evidence:
                Reply(note=key.id, response=row.response, evidence=row.evidence).apply(draft, author)
            if row.status:
                set_status(draft, key, row.status, author)
        tags = listed(row.action.tag + (f" (now {row.status})" if row.status else "") for row in self.rows)
        return Effect(
            summary=[f"Took the answers to {counted(len(self.rows), 'action')} from {self.file_name}: {tags}."]
        )
