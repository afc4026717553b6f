"""Opening a database for a command that only reads. Where it cannot be written, a temporary copy stands in."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL
from sqlalchemy.exc import DBAPIError

from app.model.problems import InvalidInputError, invalid
from app.store.database import Database, backups, faults
from app.store.database.backup_file import Backup

_TRIES = 3


@contextmanager
def opened(url: str, backups_folder: Path, *, upgraded: bool = True) -> Iterator[Database]:
    """It never creates one. Unless `upgraded`, the schema stays as it is."""
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database.at(url)))
        with database.explaining("The database cannot be opened"):
            if not _opens_in_place(database, backups_folder, upgraded):
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
                database = stack.enter_context(closing(_copy(database, folder)))
                database.require_data()
                if upgraded:
                    database.migrate()
        yield database


def _opens_in_place(database: Database, backups_folder: Path, upgraded: bool) -> bool:
    # AnswerKey first, since beside a read-only file SQLite leaves read-only files that later shut its owner out.
    file = database.file
    if file and file.exists() and not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK)):
        return False
    try:
        database.require_data()
        if upgraded:
            database.migrate(backups_folder)
    except (DBAPIError, OSError, InvalidInputError) as error:
        # The last two come from the backup that goes before an upgrade.
        causes = [error.orig] if isinstance(error, DBAPIError) else [error, error.__context__]
        if not any(map(faults.is_unwritable, causes)):
            raise
        database.close()
        return False
    return True


def _copy(original: Database, folder: Path) -> Database:
    file = folder / "silroom.db"
    copy = Database(URL.create("sqlite", database=str(file)))
    copy.place, copy.file = original.place, original.file
    if original.file:
        _copy_sqlite(original.file, file)
        return copy
    with closing(copy), (folder / "backup.zip").open("w+b") as stream:
        backups.write(original, stream)
        backups.restore(copy, Backup(stream))
    return copy


def _copy_sqlite(original: Path, copy: Path) -> None:
    for _ in range(_TRIES):
        if _copy_beside_server(original, copy) or _copy_at_rest(original, copy):
            return
    raise invalid("The database changed while it was being read. Try again.", str(original))


def _copy_beside_server(original: Path, copy: Path) -> bool:
    """A server that runs as another user has a `-shm` file, through which SQLite can share one snapshot."""
    if Path(f"{original}-shm").exists():
        # SQLite wants a network path after an empty host.
        address = "file://" + original.as_uri().removeprefix("file:" if original.drive[:2] == "\\\\" else "file://")
        with (
            suppress(sqlite3.Error),
            closing(sqlite3.connect(f"{address}?mode=ro", uri=True)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            source.backup(target)
            return True
    return False


def _copy_at_rest(original: Path, copy: Path) -> bool:
    """With its `-wal` file, which has the newest changes if the server was killed. False if either moved meanwhile."""

    def stamps() -> dict[str, tuple[int, int]]:
        files = {suffix: Path(f"{original}{suffix}") for suffix in ("", "-wal", "-journal")}
        return {key: (file.stat().st_size, file.stat().st_mtime_ns) for key, file in files.items() if file.exists()}

    for leftover in copy.parent.iterdir():
        leftover.unlink()
    for suffix in (before := stamps()):
        shutil.copyfile(f"{original}{suffix}", f"{copy}{suffix}")
    return stamps() == before
