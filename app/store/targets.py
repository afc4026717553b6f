"""The latest target of each assessment, as the worker recorded it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from sqlalchemy import Connection, bindparam, delete, insert, or_, select, update

from app.methods.registry import ENGINE_VERSION
from app.methods.result import Target
from app.methods.standing import Recorded
from app.model.parts import Kind
from app.store import changes, projects, tables, trail
from app.store.database import Database, Write
from app.store.items import CRITERIA, Items, Key
from app.store.projects import Heading
from app.store.tables import targets
from app.store.trail import Action, Author

WORKER = Author(None, "Silroom")
_NO_TARGET_YET = Target(status="incomplete")


@dataclass(frozen=True)
class Computed:
    label: str
    target: Recorded


_row = tables.projects.c
_BEHIND = select(_row.id).where(or_(_row.computed_version != _row.version, _row.computed_engine != bindparam("engine")))


def projects_behind(connection: Connection) -> list[str]:
    return list(connection.scalars(_BEHIND, {"engine": ENGINE_VERSION}))


def outdated(items: Items, project: Heading) -> set[str]:
    """Ids of the assessments whose recorded target may no longer hold."""
    changed = (
        {CRITERIA} if project.computed_engine != ENGINE_VERSION or project.computed_version > project.version else set()
    )
    if project.computed_version < project.version:
        changed |= trail.changed_since(items.connection, project.id, project.computed_version)
    return items.assessments_touched_by(changed) if changed else set()


@lru_cache(maxsize=8_192)
def parsed(data: str) -> Recorded:
    return Recorded.model_validate_json(data)


def recorded(connection: Connection, project_id: str, ids: list[str] | None = None) -> dict[str, Recorded]:
    query = select(targets.c.assessment_id, targets.c.data).filter_by(project_id=project_id)
    rows = connection.execute(query if ids is None else query.where(targets.c.assessment_id.in_(ids)))
    return {assessment_id: parsed(data) for assessment_id, data in rows}


def record(database: Database, seen: Heading, results: Mapping[str, Computed | None]) -> None:
    """Store the targets computed at `seen.version`, and note those that moved. None is a removed assessment."""
    with database.writing(Write(seen.id)) as connection:
        changes.lock(connection, seen.id)
        now = projects.heading(connection, seen.id)
        if (now.computed_version, now.computed_engine) != (seen.computed_version, seen.computed_engine):
            return  # Another process got there first.
        before = recorded(connection, seen.id, list(results))
        connection.execute(delete(targets).filter_by(project_id=seen.id).where(targets.c.assessment_id.in_(before)))
        moves = {}
        for assessment_id, computed in results.items():
            if computed is None:
                continue
            row = {
                "project_id": seen.id,
                "assessment_id": assessment_id,
                "data": computed.target.model_dump_json(),
            }
            connection.execute(insert(targets), row)
            was, now_is = before.get(assessment_id, _NO_TARGET_YET).words, computed.target.words
            if was != now_is:
                move = f"{was} to {now_is}" if assessment_id in before else now_is
                moves[Key(Kind.ASSESSMENT, assessment_id)] = f"{computed.label}: {move}, after version {seen.version}."
        if moves:
            summary = list(moves.values())
            # The pages of the criteria and of the layers list the targets that their changes moved.
            causes = trail.changed_since(connection, seen.id, seen.computed_version) if seen.computed_version else ()
            about = [*moves, *(key for key in causes if key.kind in (Kind.CRITERIA, Kind.LAYER))]
            if seen.computed_engine not in ("", ENGINE_VERSION):
                summary.append(f"The engine changed from version {seen.computed_engine} to {ENGINE_VERSION}.")
            trail.append(connection, seen.id, WORKER, Action.TARGET_MOVED, now.version, summary, about=about)
        progress = {"computed_version": seen.version, "computed_engine": ENGINE_VERSION}
        connection.execute(update(tables.projects).filter_by(id=seen.id).values(progress))
