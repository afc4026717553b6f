"""The latest target of each assessment and each SIF, as the worker recorded it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from sqlalchemy import Connection, Table, bindparam, delete, insert, or_, select, update

from app.methods.registry import ENGINE_VERSION
from app.methods.result import Recorded, Target
from app.model.parts import Kind
from app.store import changes, projects
from app.store.database import Database, Write, tables
from app.store.database.tables import Query, group_members, sif_targets, targets
from app.store.history import trail
from app.store.history.target_moves import TargetMove
from app.store.history.trail import Action, Author
from app.store.items import CRITERIA, Items, Key
from app.store.projects import Heading
from app.store.queries import groups
from app.study import release_1
from app.study.group_result import GroupResult
from app.study.groups import Group
from app.study.targets import SifTarget

WORKER = Author(None, "Silroom")
_NO_TARGET_YET = Target(status="incomplete")
_AT_ONCE = 5_000
_Moves = dict[Key, tuple[str, TargetMove]]
"""Each with the words that name what moved."""


@dataclass(frozen=True)
class Outdated:
    groups: list[Group] = field(default_factory=list)
    """Those whose recorded targets may no longer hold."""
    changed: Collection[Key] = ()

    @property
    def ids(self) -> set[str]:
        return {item.id for group in self.groups for item in (*group.sifs.values(), *group.assessments)}


_row, _member, _other = tables.projects.c, group_members.c, group_members.alias()
_BEHIND = select(_row.id).where(or_(_row.computed_version != _row.version, _row.computed_engine != bindparam("engine")))
_FAILED: Query = select(sif_targets.c.project_id, sif_targets.c.sif_id).where(sif_targets.c.failed == True)  # noqa: E712
_SOLVED_WITH: Query = select(_other.c.kind, _other.c.item_id).where(
    _member.project_id == bindparam("project"),
    _member.item_id.in_(bindparam("ids")),
    _other.c.project_id == _member.project_id,
    _other.c.group_id == _member.group_id,
)


def projects_behind(connection: Connection) -> list[str]:
    return list(connection.scalars(_BEHIND, {"engine": ENGINE_VERSION}))


def failures(connection: Connection) -> dict[str, list[Key]]:
    """By project, the SIFs on whose groups the engine failed."""
    found: dict[str, list[Key]] = {}
    for project_id, sif_id in connection.execute(_FAILED):
        found.setdefault(project_id, []).append(Key(Kind.SIF, sif_id))
    return found


def outdated(items: Items, project: Heading, also: Collection[Key] = ()) -> Outdated:
    """The groups that the changes since the worker's last pass have touched, as they were then or are now."""
    changed = set()
    if project.computed_version < project.version:
        changed = trail.changed_since(items.connection, project.id, project.computed_version)
    if project.computed_engine != ENGINE_VERSION or project.computed_version > project.version:
        changed.add(CRITERIA)
    seeds = [key for key in changed if key.kind in groups.STUDY_KINDS]
    if CRITERIA in changed or len(seeds) > _AT_ONCE:
        return Outdated([group for group in groups.everything(items)[1] if group.sifs], changed)
    if not (seeds or also):
        return Outdated([], changed)
    layers = [key.id for key in seeds if key.kind is Kind.LAYER]
    seeds += groups.hazards_using(items, layers) + groups.assessments_using(items, layers)
    asked = {"project": project.id, "ids": [key.id for key in seeds]}
    seeds += [Key(Kind(kind), item_id) for kind, item_id in items.connection.execute(_SOLVED_WITH, asked)]
    return Outdated([group for group in groups.around(items, {*seeds, *also}) if group.sifs], changed)


@lru_cache(maxsize=8_192)
def parsed(data: str) -> Recorded:
    return Recorded.model_validate_json(data)


@lru_cache(maxsize=8_192)
def parsed_sif(data: str) -> SifTarget:
    return SifTarget.model_validate_json(data)


def _texts(connection: Connection, table: Table, project_id: str, ids: Sequence[str] | None) -> dict[str, str]:
    query = select(table.c[1], table.c.data).where(table.c.project_id == project_id)
    if ids is not None and len(ids) <= _AT_ONCE:
        query = query.where(table.c[1].in_(ids))
    return {item_id: data for item_id, data in connection.execute(query) if data}


def recorded(connection: Connection, project_id: str, ids: list[str] | None = None) -> dict[str, Recorded]:
    return {key: parsed(data) for key, data in _texts(connection, targets, project_id, ids).items()}


def solved(connection: Connection, project_id: str, ids: list[str] | None = None) -> dict[str, SifTarget]:
    return {key: parsed_sif(data) for key, data in _texts(connection, sif_targets, project_id, ids).items()}


def sif_row(project_id: str, sif_id: str, target: SifTarget | None, **more: object) -> dict[str, object]:
    data = target.model_dump_json(exclude_defaults=True) if target else ""
    return {"project_id": project_id, "sif_id": sif_id, "data": data, "was": "", "moved_in": 0, "failed": False} | more


def member_rows(project_id: str, group: Group) -> list[dict[str, str]]:
    sifs = list(group.sifs.values())
    items = [*sifs, *group.hazards.values(), *group.assessments, *(group.layers[tag] for tag in group.links)]
    return [
        {"project_id": project_id, "item_id": item.id, "kind": item.item_kind.value, "group_id": sifs[0].id}
        for item in items
    ]


def record(
    database: Database, seen: Heading, done: Sequence[GroupResult], failed: Sequence[Group], changed: Collection[Key]
) -> None:
    """Store the targets computed at `seen.version`, and note those that moved. A failure is no result."""
    with database.writing(Write(seen.id)) as connection:
        changes.lock(connection, seen.id)
        now = projects.heading(connection, seen.id)
        if (now.computed_version, now.computed_engine) != (seen.computed_version, seen.computed_engine):
            return  # Another process got there first.
        moves = _store(connection, seen, done, failed, changed)
        if moves:
            summary = [f"{subject}: {move.words}" for subject, move in moves.values()]
            facts = dict(move.as_fact(key.id) for key, (_, move) in moves.items())
            # The pages of the criteria and of the layers list the targets that their changes moved.
            causes = [key for key in changed if key.kind in (Kind.CRITERIA, Kind.LAYER) and seen.computed_version]
            if seen.computed_engine not in ("", ENGINE_VERSION):
                summary.append(f"The engine changed from version {seen.computed_engine} to {ENGINE_VERSION}.")
            trail.append(
                connection,
                seen.id,
                WORKER,
                Action.TARGET_MOVED,
                now.version,
                summary,
                about=[*moves, *causes],
                facts=facts,
            )
        progress: dict[str, object] = {"computed_version": seen.version, "computed_engine": ENGINE_VERSION}
        if done and (seen.computed_version, seen.computed_engine) == (seen.version, ENGINE_VERSION):
            progress["nudges"] = now.nudges + 1  # A second try worked, and no version says so.
        connection.execute(update(tables.projects).filter_by(id=seen.id).values(progress))


def _store(
    connection: Connection,
    seen: Heading,
    done: Sequence[GroupResult],
    failed: Sequence[Group],
    changed: Collection[Key],
) -> _Moves:
    everything = [*(result.group for result in done), *failed]
    sif_ids = [sif.id for group in everything for sif in group.sifs.values()]
    assessment_ids = [key for result in done for key in result.recorded]
    before, sifs_before = recorded(connection, seen.id, assessment_ids), solved(connection, seen.id, sif_ids)
    moves: _Moves = {}
    sif_rows = [
        sif_row(seen.id, sif.id, sifs_before.get(sif.id), failed=True)
        for group in failed
        for sif in group.sifs.values()
    ]
    for result in done:
        told = _assessment_moves(result, before, seen.version, moves)
        for tag, sif in result.group.sifs.items():
            was, target = sifs_before.get(sif.id), result.sifs[tag]
            if not was and seen.computed_engine == "1":
                own = [before[row.id] for row in result.group.assessments if row.sif == tag and row.id in before]
                was = release_1.as_it_proposed(sif, own)
            old, new = was.shown.words if was else _NO_TARGET_YET.words, target.shown.words
            moved = {"was": old, "moved_in": seen.version} if was and old != new and seen.computed_engine != "1" else {}
            sif_rows.append(sif_row(seen.id, sif.id, target, **moved))
            if old != new and (tag, old, new) not in told and (was or all(row[::2] != (tag, new) for row in told)):
                move = TargetMove(old if was else "", new, seen.version)
                moves[Key(Kind.SIF, sif.id)] = f"{tag} (the study's target)", move
    rows = [
        {"project_id": seen.id, "assessment_id": key, "data": target.model_dump_json()}
        for result in done
        for key, target in result.recorded.items()
    ]
    members = [row for group in everything for row in member_rows(seen.id, group)]
    # What changed and is in no group now has been removed, or no longer bears on any SIF.
    kept = {row.id for group in failed for row in group.assessments}
    gone = {key.id for key in changed} - kept
    _replace(connection, targets, seen.id, gone, rows)
    _replace(connection, sif_targets, seen.id, gone, sif_rows)
    _replace(connection, group_members, seen.id, gone, members)
    return moves


def _assessment_moves(
    result: GroupResult, before: dict[str, Recorded], version: int, moves: _Moves
) -> set[tuple[str, str, str]]:
    """Adds them to `moves`, and gives each one's SIF with the old and new words."""
    told = set()
    for row in result.group.assessments:
        was, now = before.get(row.id, _NO_TARGET_YET).words, result.recorded[row.id].words
        if was != now:
            move = TargetMove(was if row.id in before else "", now, version)
            moves[Key(Kind.ASSESSMENT, row.id)] = f"{row.tag} ({row.sif} for {row.hazard})", move
            told.add((row.sif, was, now))
    return told


def _replace(
    connection: Connection, table: Table, project_id: str, gone: set[str], rows: Sequence[Mapping[str, object]]
) -> None:
    key = table.c[1]
    ids = sorted(gone.union(str(row[key.name]) for row in rows))
    for start in range(0, len(ids), _AT_ONCE):
        connection.execute(
            delete(table).where(table.c.project_id == project_id, key.in_(ids[start : start + _AT_ONCE]))
        )
    if rows:
        connection.execute(insert(table), rows)
