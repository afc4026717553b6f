"""The one write path. Every change to a project, from any source, is one call and one transaction."""

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Protocol

from sqlalchemy import Connection, select, update

from app.model.appearance import without_direction_controls
from app.model.project import Details
from app.store.canonical import timestamp
from app.store.database import Database, Write
from app.store.database.item_rows import save
from app.store.database.tables import projects
from app.store.database.tables import trail as trail_table
from app.store.edits import integrity, note_rules, revised_documents, twin_checks, words
from app.store.edits.draft import Draft
from app.store.errors import ForbiddenError, NotFoundError
from app.store.history import trail
from app.store.history.patches import Patch
from app.store.history.trail import Action, Author
from app.store.items import DETAILS, Items
from app.store.options.renames import carry_into_options
from app.store.people import members
from app.store.people.members import Permission

ARCHIVED = "This project is archived. Bring it back, under Project, to change it."


@dataclass(frozen=True)
class Effect:
    """What an edit knows that the difference in the data does not show."""

    created: str | None = None
    summary: Sequence[str] = ()
    undoes: int | None = None
    facts: Mapping[str, object] | None = None
    restores_all: bool = False


class Edit(Protocol):
    """It needs Permission.EDIT, unless it has a `permission` of its own.

    One that brings back or imports what exists elsewhere has `keeps_twins`, since it must not be refused for them.
    """

    def apply(self, draft: Draft, author: Author) -> Effect | None: ...


@dataclass(frozen=True)
class Receipt:
    version: int
    entry: int | None = None
    """None when there was nothing to change."""
    summary: str = ""
    created: str | None = None
    is_undo: bool = False
    """It took an edit back. A redo is not an undo."""


def apply(
    database: Database,
    project_id: str,
    author: Author,
    edits: Sequence[Edit],
    *,
    reason: str = "",
    request_id: str | None = None,
    clear_uses: bool = False,
    begin: Callable[[Connection], None] | None = None,
) -> Receipt:
    """Apply all the edits or none. A repeated `request_id` is answered again, not applied again.

    `begin` runs first in the same transaction, so that a new project and its first version are one step.
    """
    with database.writing(Write(project_id, is_edit=True)) as connection:
        if begin:
            begin(connection)
        version = lock(connection, project_id)
        for permission in {getattr(edit, "permission", Permission.EDIT) for edit in edits}:
            _require(connection, project_id, author, permission)
        request_id = request_id and f"{author.id} {request_id}"
        if request_id and (earlier := _earlier_receipt(connection, project_id, request_id)):
            return earlier

        draft = Draft(Items(connection, project_id))
        effects = [effect for edit in edits if (effect := edit.apply(draft, author))]
        asked = draft.patches()
        if not asked:
            return Receipt(version)
        _refuse_if_archived(draft, asked)
        if any(patch.path == ("archived",) for patch in asked):
            _require(connection, project_id, author, Permission.MANAGE)
        note_rules.enforce(draft, author)
        summary = [line for effect in effects for line in effect.summary] or words.describe(draft, asked)
        integrity.settle(draft, clear_uses)
        if not all(getattr(edit, "keeps_twins", False) for edit in edits):
            twin_checks.refuse_new(draft)
        patches = draft.patches()
        if clear_uses:
            summary += words.describe(draft, [patch for patch in patches if patch not in asked])
        elif patches != asked:
            summary.append("Everything that refers to it was updated.")
        # Going back brings the marks back as they were.
        if not any(effect.undoes or effect.restores_all for effect in effects) and (
            marked := revised_documents.mark_sifs(draft)
        ):
            patches = draft.patches()
            summary += marked
        if carry_into_options(draft):
            patches = draft.patches()
            summary.append("The options that refer to it were updated.")
        summary = [without_direction_controls(line) for line in summary]
        save(draft)

        undoes = next((effect.undoes for effect in effects if effect.undoes), None)
        action = Action.CREATED if version == 0 else Action.UNDONE if undoes else Action.EDITED
        created = next((effect.created for effect in effects if effect.created), None)
        facts = dict(next((effect.facts for effect in effects if effect.facts), {}))
        if request_id and created:
            facts["created"] = [created]  # For the answer to a retry.
        number = trail.append(
            *(connection, project_id, author, action, version + 1, summary),
            patches=patches,
            reason=reason,
            undoes=undoes,
            request_id=request_id,
            facts=facts,
        )
        row = update(projects).filter_by(id=project_id)
        connection.execute(row.values(version=version + 1, changed_at=timestamp()))
        return Receipt(version + 1, number, "\n".join(summary), created, _is_undo(connection, project_id, undoes))


@contextmanager
def authorised(database: Database, project_id: str, author: Author, permission: Permission) -> Iterator[Connection]:
    """A transaction with the project locked and the role checked, for what is in the trail but is no item."""
    with database.writing() as connection:
        lock(connection, project_id)
        _require(connection, project_id, author, permission)
        yield connection


def _require(connection: Connection, project_id: str, author: Author, permission: Permission) -> None:
    if author.id:
        members.require(connection, project_id, author.id, permission)


def lock(connection: Connection, project_id: str) -> int:
    """Hold the project until the transaction ends, and give its version."""
    version: int | None = connection.scalar(select(projects.c.version).filter_by(id=project_id).with_for_update())
    if version is None:
        raise NotFoundError(members.NO_SUCH_PROJECT)
    return version


def _earlier_receipt(connection: Connection, project_id: str, request_id: str) -> Receipt | None:
    query = select(
        trail_table.c.version, trail_table.c.number, trail_table.c.summary, trail_table.c.facts, trail_table.c.undoes
    )
    row = connection.execute(query.filter_by(project_id=project_id, request_id=request_id)).first()
    if not row:
        return None
    [created] = json.loads(row.facts or "{}").get("created", [None])
    return Receipt(row.version, row.number, row.summary, created, _is_undo(connection, project_id, row.undoes))


def _is_undo(connection: Connection, project_id: str, undoes: int | None) -> bool:
    return undoes is not None and trail.reversal(connection, project_id, undoes).is_undo


def _refuse_if_archived(draft: Draft, patches: list[Patch]) -> None:
    details = draft.stored.find(DETAILS)
    if isinstance(details, Details) and details.archived and any(patch.path != ("archived",) for patch in patches):
        raise ForbiddenError(ARCHIVED)
