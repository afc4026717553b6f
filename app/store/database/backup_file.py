"""A backup, alike for SQLite and PostgreSQL: a zip of one file per table, a JSON row to a line, and a manifest.

Rows are written and read one at a time, so memory does not grow with the database.
"""

import hashlib
import json
import os
import secrets
from base64 import b64decode, b64encode
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from pydantic import BaseModel
from sqlalchemy import Connection, Table, insert, select

from app import __version__
from app.model.problems import InvalidInputError, invalid
from app.store.canonical import timestamp
from app.store.database import schema

PASSING = frozenset({"attempts", "jobs", "password_links", "presence", "setup_links"})
"""Tables about a running server, which are no part of a backup."""

_FORMAT = "silroom-backup/1"
_MANIFEST = "manifest.json"
_BATCH_BYTES = 1024 * 1024
_DAMAGED = "This is not a Silroom backup, or it is damaged or cut short. Nothing was changed."


class StoredTable(BaseModel):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(BaseModel):
    format: str
    release: str
    schema_revision: str
    taken_at: str
    tables: dict[str, StoredTable]


def write(connection: Connection, revision: str, stream: IO[bytes]) -> Manifest:
    """The connection's transaction must see one snapshot."""
    tables = [table for table in schema.tables_at(connection, revision) if table.name not in PASSING]
    manifest = Manifest(format=_FORMAT, release=__version__, schema_revision=revision, taken_at=timestamp(), tables={})
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for table in tables:
            count, checksum = 0, hashlib.sha256()
            with (
                archive.open(_member(table.name), "w", force_zip64=True) as out,
                closing(_rows(connection, table)) as rows,
            ):
                for row in rows:
                    line = json.dumps(list(row), separators=(",", ":"), default=_packed).encode() + b"\n"
                    out.write(line)
                    checksum.update(line)
                    count += 1
            columns = table.columns.keys()
            manifest.tables[table.name] = StoredTable(columns=columns, rows=count, sha256=checksum.hexdigest())
        archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


@contextmanager
def creating(path: Path) -> Iterator[IO[bytes]]:
    """A file that only its owner can read, which takes its name once it is whole and on the disk."""
    # Not by `tempfile`, which on Windows tries names almost for ever in a folder that it may not write.
    unfinished = path.with_name(f".{path.name}.{secrets.token_hex(8)}.part")
    try:
        descriptor = os.open(unfinished, os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0), 0o600)
        try:
            with os.fdopen(descriptor, "wb") as stream:
                yield stream
                stream.flush()
                os.fsync(descriptor)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    except OSError as error:
        raise invalid(f"The backup cannot be written: {error.strerror}.", str(path)) from None
    _sync_folder(path.parent)


class Backup:
    """One that has been read to its end and found whole, and that this release can restore."""

    def __init__(self, stream: IO[bytes]) -> None:
        try:
            self._archive = ZipFile(stream)
            self.manifest = _manifest(self._archive.read(_MANIFEST))
            for name, stored in self.manifest.tables.items():
                with self._archive.open(_member(name)) as member:
                    checksum = hashlib.sha256()
                    while chunk := member.read(_BATCH_BYTES):
                        checksum.update(chunk)
                if checksum.hexdigest() != stored.sha256:
                    raise invalid(_DAMAGED)
        except InvalidInputError:
            raise
        except Exception as error:
            # zipfile and its decompressors have a dozen errors for damage, by where it falls.
            raise invalid(_DAMAGED) from error

    def load(self, connection: Connection, tables: list[Table]) -> None:
        """Into empty tables of the backup's own schema."""
        kept = [table for table in tables if table.name not in PASSING]
        wanted = {table.name: set(table.columns.keys()) for table in kept}
        if wanted != {name: set(stored.columns) for name, stored in self.manifest.tables.items()}:
            raise invalid("The backup's tables are not those of the schema that it names. Nothing was changed.")
        for table in kept:
            for batch in self._batches(table.name):
                connection.execute(insert(table), batch)

    def _batches(self, name: str) -> Iterator[list[dict[str, object]]]:
        columns = self.manifest.tables[name].columns
        with self._archive.open(_member(name)) as member:
            while lines := member.readlines(_BATCH_BYTES):
                yield [dict(zip(columns, json.loads(line, object_hook=_unpacked), strict=True)) for line in lines]


def _manifest(content: bytes) -> Manifest:
    data = json.loads(content)
    if not data["format"].startswith("silroom-backup/"):
        raise invalid(_DAMAGED)
    if data["format"] != _FORMAT or data["schema_revision"] not in schema.revisions():
        raise invalid(f"This backup is from a newer release of Silroom, {data['release']}. Upgrade to restore it.")
    return Manifest.model_validate(data)


def _rows(connection: Connection, table: Table) -> Generator[Sequence[Any], None, None]:
    if connection.dialect.name == "postgresql":
        from app.store.database import postgresql

        yield from postgresql.rows(connection, table)
    else:
        with connection.execute(select(table)) as rows:
            yield from rows


def _member(table: str) -> str:
    return f"{table}.jsonl"


def _packed(value: bytes) -> dict[str, str]:
    return {"base64": b64encode(value).decode()}


def _unpacked(value: dict[str, str]) -> bytes:
    return b64decode(value["base64"])


def _sync_folder(folder: Path) -> None:
    """So that the name, too, outlasts a power cut. Windows and some network drives cannot do it."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
