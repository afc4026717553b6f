"""A project as it was at one version."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, NullPool, create_engine, insert, update

from app.methods.registry import ENGINE_VERSION, parse_item
from app.methods.result import Recorded
from app.model.parts import Item
from app.model.project import Project
from app.store import projects
from app.store.canonical import Document
from app.store.database import tables
from app.store.database.item_rows import save
from app.store.edits.draft import Draft
from app.store.errors import NotFoundError
from app.store.history import trail
from app.store.items import Items, Key
from app.store.queries.targets import sif_row
from app.study.targets import SifTarget

_MEMORY = create_engine("sqlite://", poolclass=NullPool)


@dataclass(frozen=True)
class Snapshot:
    version: int
    items: Mapping[Key, Item]

    @classmethod
    def of(cls, version: int, documents: Mapping[Key, Document]) -> "Snapshot":
        return cls(version, {key: parse_item(key.kind, data) for key, data in documents.items()})

    @cached_property
    def project(self) -> Project:
        return Project.of(self.items.values())


def at_version(connection: Connection, project_id: str, version: int) -> Snapshot:
    latest = projects.heading(connection, project_id).version
    if not 1 <= version <= latest:
        raise NotFoundError(f"There is no version {version}. This project has versions 1 to {latest}.")
    if version == latest:
        return Snapshot(
            version, {Key(item.item_kind, item.id): item for item in projects.load(connection, project_id).items()}
        )
    return Snapshot.of(version, trail.rebuild(connection, project_id, version))


def as_database(
    project_id: str, snapshot: Snapshot, targets: Mapping[str, Recorded], sifs: Mapping[str, SifTarget]
) -> bytes:
    """The snapshot as a small SQLite database, so that every page can show the past with the queries it already has."""
    with _MEMORY.connect() as connection:
        tables.metadata.create_all(connection)
        connection.execute(insert(tables.projects).values(projects.blank_row(project_id)))
        draft = Draft(Items(connection, project_id))
        for key, item in snapshot.items.items():
            draft.put(key, item)
        save(draft)
        put_results(connection, project_id, snapshot.version, targets, sifs)
        return serialised(connection)


def put_results(
    connection: Connection,
    project_id: str,
    version: int,
    targets: Mapping[str, Recorded],
    sifs: Mapping[str, SifTarget],
) -> None:
    """Into a database in memory that has none yet."""
    progress = {"version": version, "computed_version": version, "computed_engine": ENGINE_VERSION}
    connection.execute(update(tables.projects).values(progress))
    own = [{"assessment_id": key, "data": target.model_dump_json()} for key, target in targets.items()]
    if own:
        connection.execute(insert(tables.targets).values(project_id=project_id), own)
    if sifs:
        connection.execute(insert(tables.sif_targets), [sif_row(project_id, *pair) for pair in sifs.items()])


def serialised(connection: Connection) -> bytes:
    connection.commit()
    return bytes(_driver(connection).serialize())


@contextmanager
def reading(database: bytes) -> Iterator[Connection]:
    with _MEMORY.connect() as connection:
        _driver(connection).deserialize(database)
        yield connection


def _driver(connection: Connection) -> Any:
    return connection.connection.driver_connection
