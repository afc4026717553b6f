"""`silroom backup` and `silroom restore`."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, TYPE_CHECKING, Annotated

import typer

from app.cli.context import database_url, read_database, refusing, warn_if_shared

if TYPE_CHECKING:
    from app.store.database import Database
    from app.store.database.backup_file import Manifest

_PIPE = Path("-")


def backup(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="The backup to write; - is a pipe.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="The same as FILE.")] = None,
) -> None:
    """Write the whole database to one file. The server can keep running."""
    from app.model.problems import invalid
    from app.store.database import backups

    with refusing():
        if not (path := file or output) or (file and output):
            raise invalid("Name one file to write, as in: silroom backup silroom-backup.zip")
        if path == _PIPE and sys.stdout.isatty():
            raise invalid("A terminal would damage the backup. Send it to a file; with docker compose exec, add -T.")
        with read_database(upgraded=False) as database, database.explaining("The backup failed"):
            manifest = backups.write(database, sys.stdout.buffer) if path == _PIPE else backups.save(database, path)
    typer.echo(f"Backed up {_contents(manifest)} from {database.place}.", err=path == _PIPE)


def restore(file: Annotated[Path, typer.Argument(metavar="FILE", help="A backup; - is a pipe.")]) -> None:
    """Fill an empty database from a backup, and verify it. Exits 1 if a project's trail has a fault."""
    from app.store.database import Database, backups
    from app.store.database.backup_file import Backup

    with refusing(), _opened(file) as stream, closing(Database.at(database_url())) as database:
        warn_if_shared(database)
        with refusing(f"{file}: "):
            checked = Backup(stream)
        with database.explaining("Nothing was restored"):
            backups.restore(database, checked)
        typer.echo(f"Restored {_contents(checked.manifest)}, as of {checked.manifest.taken_at}, to {database.place}.")
        with database.explaining("It could not be verified"):
            faults = _faults(database)
    # The checksums held, so a fault was there before the backup. Refusing would withhold the sound projects too.
    typer.echo("\n".join(faults) or "Every project's trail is sound.")
    raise typer.Exit(int(bool(faults)))


@contextmanager
def _opened(file: Path) -> Iterator[IO[bytes]]:
    import shutil
    import tempfile

    with tempfile.TemporaryFile() if file == _PIPE else file.open("rb") as stream:
        if file == _PIPE:
            shutil.copyfileobj(sys.stdin.buffer, stream)
        yield stream


def _faults(database: "Database") -> list[str]:
    from app.store import projects
    from app.store.history import verification

    with database.reading() as connection:
        verdicts = [(project, verification.verify(connection, project.id)) for project in projects.headings(connection)]
        lost = verification.projects_without_a_row(connection)
    faults = [
        f"{project.name!r} ({project.id}): FAILED. {verdict.problem}"
        for project, verdict in verdicts
        if verdict.problem
    ]
    return faults + [f"({project_id}): FAILED. The project has been removed from its table." for project_id in lost]


def _contents(manifest: "Manifest") -> str:
    from app.model.text import counted

    return " and ".join(counted(manifest.tables[f"{noun}s"].rows, noun) for noun in ("project", "user"))
