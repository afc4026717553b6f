"""Backing a whole database up, and restoring one."""

from pathlib import Path
from typing import IO

from sqlalchemy import literal, select

from app.model.problems import invalid
from app.store.database import Database, backup_file, item_fields, schema
from app.store.database.backup_file import PASSING, Backup, Manifest


def write(database: Database, stream: IO[bytes]) -> Manifest:
    """One snapshot, in whichever schema the database has. Writers carry on meanwhile."""
    database.require_data()
    with database.reading() as connection:
        return backup_file.write(connection, str(schema.revision_of(connection)), stream)


def save(database: Database, path: Path) -> Manifest:
    own = [Path(f"{database.file}{suffix}") for suffix in ("", "-wal", "-shm")] if database.file else []
    if path.resolve() in own:
        raise invalid("This is the database itself. Give the backup another name.", str(path))
    if path.exists() and not path.is_file():
        raise invalid("This must be a file's name.", str(path))
    with backup_file.creating(path.resolve()) as stream:
        return write(database, stream)


def restore(database: Database, backup: Backup) -> None:
    """All of it or nothing: the backup's own schema is built and filled, and then migrated like any other."""
    wanted = backup.manifest.schema_revision
    with database.migrating() as connection:
        if revision := schema.revision_of(connection):
            tables = schema.tables_at(connection, revision)
            schema.hold(connection, tables)
            kept = (table for table in tables if table.name not in (*PASSING, "item_fields"))
            if any(connection.scalar(select(literal(1)).select_from(table).limit(1)) for table in kept):
                raise invalid("This database holds data, so nothing was restored. Use an empty one.", database.place)
            schema.drop(connection, tables)
        schema.upgrade(connection, wanted)
        backup.load(connection, schema.tables_at(connection, wanted))
        schema.upgrade(connection)
        item_fields.record(connection)
