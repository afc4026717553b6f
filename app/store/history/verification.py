"""Checks a project against its own trail."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, Table, select

from app.model.parts import Kind
from app.model.problems import InvalidInputError
from app.store import attachments, projects
from app.store.canonical import Document, digest
from app.store.database import tables
from app.store.history import snapshots, trail
from app.store.history.patches import StalePatchError, patched
from app.store.history.snapshots import Snapshot
from app.store.history.trail import CHANGING, entry_hash
from app.store.items import Items, Key
from app.store.people import password_changes
from app.store.queries import targets
from app.store.review.seals import revision_hash
from app.study.group_result import solve_group
from app.study.groups import groups_of
from app.study.targets import SifTarget, budgets_in_words

_ITEM_TABLES = (tables.criteria, *tables.REGISTERS.values(), tables.hazard_layers, tables.spellings)


@dataclass(frozen=True)
class Verdict:
    problem: str | None
    """The first thing found wrong."""
    entries: int
    trail_hash: str


@dataclass
class _Replay:
    """What the trail says that the database must hold."""

    documents: dict[Key, Document | None] = field(default_factory=dict)
    version: int = 0
    roles: dict[str, str | None] = field(default_factory=dict)
    seals: dict[str, set[tuple[str, ...]]] = field(default_factory=dict)
    touched: set[tuple[int, str, str]] = field(default_factory=set)
    last_entry: dict[str, int] = field(default_factory=dict)

    @property
    def present(self) -> dict[Key, Document]:
        return {key: data for key, data in self.documents.items() if data is not None}


def verify(connection: Connection, project_id: str) -> Verdict:
    try:
        problem = next(_problems(connection, project_id), None)
    except (ValueError, TypeError, KeyError, InvalidInputError, StalePatchError) as error:
        problem = f"Stored data cannot be read ({type(error).__name__})."
    return Verdict(problem, *trail.head(connection, project_id))


def projects_without_a_row(connection: Connection) -> list[str]:
    query = (
        select(tables.trail.c.project_id)
        .distinct()
        .where(tables.trail.c.project_id.not_in(select(tables.projects.c.id)))
    )
    return list(connection.scalars(query))


def _problems(connection: Connection, project_id: str) -> Iterator[str]:
    replay = _Replay()
    yield from _chain(connection, project_id, replay)
    yield from _seals(connection, project_id, replay)
    yield from attachments.problems(connection, project_id, replay.seals.get("attachment", ()))
    signed = _rows(connection, tables.signatures, project_id)
    signers = {(row["user_id"], json.loads(row["data"])["name"]) for row in signed}
    yield from password_changes.problems(connection, signers, replay.seals)
    held = {row["user_id"]: row["role"] for row in _rows(connection, tables.members, project_id)}
    if held != {user: role for user, role in replay.roles.items() if role}:
        yield "The team is not the one that the trail records."
    indexed = {
        (row["number"], row["kind"], row["item_id"]) for row in _rows(connection, tables.trail_items, project_id)
    }
    if differing := indexed ^ replay.touched:
        yield f"Entry {min(differing)[0]} is not indexed under the items that it concerns."
    snapshot = Snapshot.of(replay.version, replay.present)
    yield from _tables(connection, project_id, snapshot, replay)
    yield from _targets(connection, project_id, snapshot)


def _chain(connection: Connection, project_id: str, replay: _Replay) -> Iterator[str]:
    number, previous = 0, ""
    for number, row in enumerate(trail.rows(connection, project_id), 1):
        if row["number"] != number:
            yield f"Entry {number} is missing."
        if row["hash"] != entry_hash(row) or row["previous_hash"] != previous:
            yield f"Entry {number} (version {row['version']}) has been altered: its hash does not fit the chain."
        replay.version += row["action"] in CHANGING
        facts = json.loads(row["facts"] or "{}")
        replay.touched.update((number, kind, item) for kind, item in facts.pop("about", []))
        for patch in trail.read_patches(row["patches"]):
            key = Key(patch.kind, patch.item)
            replay.documents[key] = patched(replay.documents.get(key), patch)
            replay.touched.add((number, *key))
            replay.last_entry[key.id] = number
        replay.roles |= facts.pop("roles", {})
        if "revision" in facts:
            yield from _revision(connection, project_id, facts["revision"][0], replay, previous, number)
        for kind, seal in facts.items():
            replay.seals.setdefault(kind, set()).add(tuple(seal))
            replay.last_entry[" ".join([kind, *seal[:-1]])] = number
        previous = row["hash"]
    if trail.head(connection, project_id) != (number, previous):
        yield f"Entry {number + 1} is missing: the trail ends before its recorded length."


def _revision(
    connection: Connection, project_id: str, revision_id: str, replay: _Replay, trail_hash: str, number: int
) -> Iterator[str]:
    row = connection.execute(select(tables.revisions).filter_by(project_id=project_id, id=revision_id)).first()
    if row is None or revision_hash(row.cover, row.content) != row.hash:
        yield f"The revision issued in entry {number} has been {'altered' if row else 'removed'}."
        return
    cover, items = json.loads(row.cover), json.loads(row.content)["items"]
    as_rebuilt = {Key(Kind(kind), item): data for kind, item, data in items} == replay.present
    if not as_rebuilt or (cover["trail_hash"], cover["number"]) != (trail_hash, row.number):
        yield f"Revision {cover['label']} (entry {number}) is not what the trail rebuilds for its version."


def _seals(connection: Connection, project_id: str, replay: _Replay) -> Iterator[str]:
    """Each revision, signature and stored report has its hash in the trail, and there are no others."""
    held: dict[str, set[tuple[str, ...]]] = {
        "revision": {(row["id"], row["hash"]) for row in _rows(connection, tables.revisions, project_id)},
        "signature": {
            (row["revision_id"], row["user_id"], digest(row["data"]))
            for row in _rows(connection, tables.signatures, project_id)
        },
        "report": {
            (row["revision_id"], hashlib.sha256(row["content"]).hexdigest())
            for row in _rows(connection, tables.reports, project_id)
        },
    }
    for kind, seals in held.items():
        for seal in sorted(seals ^ replay.seals.get(kind, set())):
            number = replay.last_entry.get(" ".join([kind, *seal[:-1]]))
            yield (
                f"The {kind} of entry {number} has been altered or removed."
                if number
                else f"A {kind} is not in the trail."
            )


def _tables(connection: Connection, project_id: str, snapshot: Snapshot, replay: _Replay) -> Iterator[str]:
    """Writes the rebuilt items to a scratch database, so that every column is compared and not only the data."""
    with snapshots.reading(snapshots.as_database(project_id, snapshot, {}, {})) as rebuilt:
        heads = [
            source.execute(select(tables.projects).filter_by(id=project_id)).one() for source in (connection, rebuilt)
        ]
        if len({(head.name, head.archived, head.version, _comparable("data", head.data)) for head in heads}) > 1:
            yield f"The project's details or version differ from the trail (entry {replay.last_entry['project']})."
        for table in _ITEM_TABLES:
            found, wanted = (
                {
                    tuple((name, _comparable(name, value)) for name, value in row.items())
                    for row in _rows(source, table, project_id)
                }
                for source in (connection, rebuilt)
            )
            for row in map(dict, sorted(wanted - found, key=str) or sorted(found - wanted, key=str)):
                number = replay.last_entry.get(
                    row.get("id") or row.get("hazard_id") or row.get("item_id") or "criteria"
                )
                which = f"{row['tag']} in the table" if "tag" in row else "The table"
                yield f"{which} {table.name} differs from the trail" + (
                    f", last changed in entry {number}." if number else "."
                )


def _comparable(column: str, value: Any) -> Any:
    with suppress(ValueError):
        return json.dumps(json.loads(value), sort_keys=True) if column == "data" else value
    return value


def _targets(connection: Connection, project_id: str, snapshot: Snapshot) -> Iterator[str]:
    """Those that the worker has yet to recompute are passed over, as no page shows them."""
    failed = targets.failures(connection).get(project_id, [])
    outdated = targets.outdated(Items(connection, project_id), projects.heading(connection, project_id), failed).ids
    recorded, solved = targets.recorded(connection, project_id), targets.solved(connection, project_id)
    members = {row["item_id"]: row for row in _rows(connection, tables.group_members, project_id)}
    for group in groups_of(snapshot.project):
        if not group.sifs or not outdated.isdisjoint(sif.id for sif in group.sifs.values()):
            continue
        if any(members.get(row["item_id"]) != row for row in targets.member_rows(project_id, group)):
            yield f"The recorded group of {next(iter(group.sifs))} is not what its inputs give."
        result = solve_group(group)
        for row in group.assessments:
            right, held = result.recorded[row.id], recorded.get(row.id)
            if not held or any(
                getattr(held, name) != getattr(right, name) for name in ("words", "mode", "basis", "summary")
            ):
                yield f"The recorded target of {row.tag} is not what its inputs give, {right.words}."
        for tag, target in result.sifs.items():
            kept = solved.get(group.sifs[tag].id)
            if not kept or _shown(kept) != _shown(target):
                yield f"The recorded target of {tag} is not what the study gives, {target.shown.words}."


def _shown(target: SifTarget) -> object:
    """Without the last digits, which may differ between machines."""
    asked = target.asked.words if target.asked else ""
    return target.status, asked, target.mode, target.basis, target.earlier_basis, budgets_in_words(target.budgets)


def _rows(connection: Connection, table: Table, project_id: str) -> list[dict[str, Any]]:
    return [dict(row) for row in connection.execute(select(table).filter_by(project_id=project_id)).mappings()]
