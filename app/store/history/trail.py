"""The audit trail: append-only, hash-chained, and enough to rebuild any version."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, bindparam, insert, select, update

from app.model.parts import Kind, Path
from app.store.canonical import Document, canonical, digest, timestamp
from app.store.database.tables import Query, projects, trail, trail_items
from app.store.history.patches import Patch, patched
from app.store.items import Key


class Action(StrEnum):
    CREATED = "created"
    EDITED = "edited"
    UNDONE = "undone"
    TARGET_MOVED = "target-moved"
    TEAM = "team"
    ISSUED = "issued"
    SIGNED = "signed"
    STORED = "stored"
    RESET = "password-reset"


CHANGING = (Action.CREATED, Action.EDITED, Action.UNDONE)
"""The actions that raise the version."""


@dataclass(frozen=True)
class Author:
    id: str | None
    """None for the program itself and for the command line, which have no role to check."""
    name: str


COMMAND_LINE = Author(None, "Command line")


@dataclass(frozen=True)
class Entry:
    number: int
    version: int
    at: str
    action: str
    author_id: str | None
    author: str
    summary: str
    reason: str
    undoes: int | None

    @property
    def lines(self) -> list[str]:
        return self.summary.splitlines()


@dataclass(frozen=True)
class Reversal:
    """What reversing an entry comes to."""

    edit: Entry
    """The edit at the start of the chain of undos and redos."""
    is_undo: bool
    """False if it puts that edit back."""


# Built once, since building a statement takes longer than running it.
_project = bindparam("project", type_=trail.c.project_id.type)
_ENTRY = [trail.c[field.name] for field in fields(Entry)]
_HEAD = select(projects.c.trail_length, projects.c.trail_hash).where(projects.c.id == _project)
_LATEST_NUMBERS = (
    select(trail_items.c.number)
    .where(trail_items.c.project_id == _project, trail_items.c.item_id == bindparam("item"))
    .order_by(trail_items.c.number.desc())
    .limit(bindparam("count"))
)
_NUMBERED = (
    select(*_ENTRY)
    .where(trail.c.project_id == _project, trail.c.number.in_(bindparam("numbers")))
    .order_by(trail.c.number.desc())
)
_FACTS = select(trail.c.facts).where(trail.c.project_id == _project, trail.c.number == bindparam("number"))
_LATER = select(trail.c.number).where(
    trail.c.project_id == _project, trail.c.version > bindparam("version"), trail.c.action.in_(CHANGING)
)
_CHANGED = select(trail_items.c.kind, trail_items.c.item_id).where(
    trail_items.c.project_id == _project, trail_items.c.number.in_(_LATER)
)


def entry_hash(row: dict[str, Any]) -> str:
    """Of every filled column but the hash itself, so that a column added later changes no old hash."""
    return digest({name: value for name, value in row.items() if name != "hash" and value is not None})


def append(
    connection: Connection,
    project_id: str,
    author: Author,
    action: Action,
    version: int,
    summary: Sequence[str],
    *,
    patches: Sequence[Patch] = (),
    about: Iterable[Key] = (),
    reason: str = "",
    undoes: int | None = None,
    request_id: str | None = None,
    facts: Mapping[str, object] | None = None,
) -> int:
    """Add an entry and return its number. The caller holds the project's lock.

    `facts` put under the hash what is no patch: roles given, the hashes of revisions and signatures, and whatever
    a program needs to know of the summary. Make a new fact a flat list of strings, since `verify` reads it as a seal.
    """
    length, previous = head(connection, project_id)
    number, about = length + 1, sorted(about)
    facts = {**(facts or {}), **({"about": about} if about else {})}
    row = {
        "project_id": project_id,
        "number": number,
        "version": version,
        "at": timestamp(),
        "action": action.value,
        "author_id": author.id,
        "author": author.name,
        "summary": "\n".join(summary),
        "reason": reason,
        "undoes": undoes,
        "request_id": request_id,
        "patches": canonical([patch._asdict() for patch in patches]),
        "facts": canonical(facts) if facts else None,
        "previous_hash": previous,
    }
    row["hash"] = entry_hash(row)
    connection.execute(insert(trail), row)
    if keys := {*about, *(Key(patch.kind, patch.item) for patch in patches)}:
        links = [{"project_id": project_id, "number": number, "kind": key.kind, "item_id": key.id} for key in keys]
        connection.execute(insert(trail_items), links)
    connection.execute(update(projects).filter_by(id=project_id).values(trail_length=number, trail_hash=row["hash"]))
    return number


def note(
    connection: Connection,
    project_id: str,
    author: Author,
    action: Action,
    words: str,
    facts: Mapping[str, object] | None = None,
) -> None:
    """An entry that changes no item, and so raises no version."""
    version = connection.execute(select(projects.c.version).filter_by(id=project_id)).scalar_one()
    append(connection, project_id, author, action, version, [words], facts=facts)


def head(connection: Connection, project_id: str) -> tuple[int, str]:
    """The trail's length and its last hash."""
    row = connection.execute(_HEAD, {"project": project_id}).one()
    return row.trail_length, row.trail_hash


def entries(project_id: str) -> Query:
    query: Query = select(*_ENTRY)
    return query.where(trail.c.project_id == project_id).order_by(trail.c.number.desc())


def entry(connection: Connection, project_id: str, number: int) -> Entry | None:
    row = connection.execute(entries(project_id).where(trail.c.number == number)).first()
    return Entry(*row) if row else None


def facts_of(connection: Connection, project_id: str, number: int) -> dict[str, Any]:
    return dict(json.loads(connection.scalar(_FACTS, {"project": project_id, "number": number}) or "{}"))


def reversal(connection: Connection, project_id: str, number: int) -> Reversal:
    """Of the entry with this number, which must exist."""
    is_undo = True
    while True:
        reversed_entry = Entry(*connection.execute(entries(project_id).where(trail.c.number == number)).one())
        if not reversed_entry.undoes:
            return Reversal(reversed_entry, is_undo)
        number, is_undo = reversed_entry.undoes, not is_undo


def latest(connection: Connection, project_id: str, count: int, *, about: Sequence[str]) -> list[Entry]:
    """The newest entries that concern these item ids. It costs the same however long the trail is."""
    asked = {"project": project_id, "count": count}
    numbers = {number for item in about for number in connection.scalars(_LATEST_NUMBERS, asked | {"item": item})}
    return [Entry(*row) for row in connection.execute(_NUMBERED, asked | {"numbers": sorted(numbers)[-count:]})]


def read_patches(text: str) -> list[Patch]:
    return [Patch(**row | {"kind": Kind(row["kind"]), "path": tuple(row["path"])}) for row in json.loads(text)]


def patches_of(connection: Connection, project_id: str, number: int) -> list[Patch]:
    return read_patches(
        connection.scalar(select(trail.c.patches).filter_by(project_id=project_id, number=number)) or "[]"
    )


def last_author(connection: Connection, project_id: str, key: Key, path: Path) -> str:
    for recent in latest(connection, project_id, 30, about=[key.id]):
        for patch in patches_of(connection, project_id, recent.number):
            if patch.item == key.id and patch.path == path[: len(patch.path)] and patch.shape != "order":
                return recent.author
    return "Someone"


def changed_since(connection: Connection, project_id: str, version: int) -> set[Key]:
    return {
        Key(Kind(kind), item)
        for kind, item in connection.execute(_CHANGED, {"project": project_id, "version": version})
    }


def rows(connection: Connection, project_id: str) -> Iterator[dict[str, Any]]:
    query = select(trail).filter_by(project_id=project_id).order_by(trail.c.number)
    return (dict(row) for row in connection.execute(query).mappings())


def rebuild(connection: Connection, project_id: str, version: int | None = None) -> dict[Key, Document]:
    """The project's items at a version, from the trail alone."""
    documents: dict[Key, Document | None] = {}
    for row in rows(connection, project_id):
        if version is None or row["version"] <= version:
            for patch in read_patches(row["patches"]):
                key = Key(patch.kind, patch.item)
                documents[key] = patched(documents.get(key), patch)
    return {key: data for key, data in documents.items() if data is not None}
