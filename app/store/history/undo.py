"""Undo, as a new change that reverses an earlier one."""

from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import Connection, select

from app.model.problems import InvalidInputError
from app.store.canonical import Document, document
from app.store.changes import Effect
from app.store.database.tables import trail as trail_table
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history import trail
from app.store.history.patches import StalePatchError, patched
from app.store.history.trail import Action, Author, Reversal
from app.store.items import Key

UNDOABLE = (Action.EDITED, Action.UNDONE)


class Undo(BaseModel):
    """Reverse one entry, or else the author's own latest edit that still stands."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["undo"] = "undo"
    entry: int | None = Field(default=None, ge=1, lt=2**31)
    as_of: int | None = Field(default=None, ge=1, lt=2**31)
    """The version at which it was asked for. If the edit to reverse is a later one, it is refused."""

    keeps_twins: ClassVar[bool] = True

    def apply(self, draft: Draft, author: Author) -> Effect:
        connection, project_id = draft.stored.connection, draft.stored.project_id
        number = self.entry or _latest_standing(connection, project_id, author)
        entry = trail.entry(connection, project_id, number) if number else None
        if entry is None or entry.action not in UNDOABLE:
            raise RefusedError("You have nothing to undo. The history can undo other people's changes.")
        if self.as_of and entry.version > self.as_of:
            raise RefusedError("You have made other changes since you pressed Undo. Use the history to undo it.")
        if is_undone(connection, project_id, entry.number):
            raise RefusedError(f"Version {entry.version} has been undone already.")
        documents: dict[Key, Document | None] = {}
        try:
            for patch in reversed(trail.patches_of(connection, project_id, entry.number)):
                key = Key(patch.kind, patch.item)
                if key not in documents:
                    documents[key] = document(item) if (item := draft.find(key)) else None
                documents[key] = patched(documents[key], patch.reversed())
            for key, data in documents.items():
                draft.put(key, data)
        except (StalePatchError, InvalidInputError):
            raise RefusedError(
                f"Version {entry.version} cannot be undone, because a later change touched the same thing. "
                "Undo that one first, from the history."
            ) from None
        return Effect(summary=_summary(trail.reversal(connection, project_id, entry.number)), undoes=entry.number)


def is_undone(connection: Connection, project_id: str, number: int) -> bool:
    """Undoing an undo puts the change back, so follow the chain to its end."""
    undone = False
    query = select(trail_table.c.number).filter_by(project_id=project_id).order_by(trail_table.c.number.desc())
    while later := connection.scalar(query.where(trail_table.c.undoes == number).limit(1)):
        number, undone = later, not undone
    return undone


def _latest_standing(connection: Connection, project_id: str, author: Author) -> int | None:
    query = select(trail_table.c.number).filter_by(project_id=project_id, author_id=author.id, action=Action.EDITED)
    numbers = connection.scalars(query.order_by(trail_table.c.number.desc()).limit(1000)).all()
    return next((number for number in numbers if not is_undone(connection, project_id, number)), None)


def _summary(reversal: Reversal) -> list[str]:
    verb, edit = "Undid" if reversal.is_undo else "Redid", reversal.edit
    return [f"{verb} version {edit.version}, which was: {' '.join(edit.lines)}"]
