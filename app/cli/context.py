"""What the commands share. Imports wait until they are needed, so that `evaluate` starts quickly."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from app.settings import Settings
    from app.store.database import Database


Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write here, not to standard output.")]


def settings() -> "Settings":
    from pydantic import ValidationError

    from app.model.problems import invalid
    from app.settings import Settings

    try:
        return Settings()
    except ValidationError as error:
        raise invalid(error.errors()[0]["msg"], f"SILROOM_{error.errors()[0]['loc'][0]}".upper()) from None


def database_url() -> str:
    """With a warning if the data is not where the settings say."""
    chosen = settings()
    warn(chosen.misplaced_warning)
    return chosen.database


def warn(warning: str) -> None:
    if warning:
        typer.echo(f"Warning: {warning}", err=True)


def warn_if_shared(database: "Database") -> None:
    from app.store.database import shared_folders

    if database.file:
        warn(shared_folders.warning(database.file))


@contextmanager
def open_database(*, create: bool = False) -> Iterator["Database"]:
    """For a command that writes. Unless it may `create` one, a mistyped data folder is refused."""
    from app.store.database import Database

    with refusing(), closing(Database.open(database_url(), settings().backups, create=create)) as database:
        warn_if_shared(database)
        with _explaining(database, "The database failed"):
            yield database


@contextmanager
def read_database(*, upgraded: bool = True) -> Iterator["Database"]:
    """For a command that only reads. It works in a read-only folder too."""
    from app.model.problems import invalid
    from app.store.database import faults, read_access

    with (
        refusing(),
        read_access.opened(database_url(), settings().backups, upgraded=upgraded) as database,
        _explaining(database, "The database cannot be read"),
    ):
        try:
            yield database
        except (ValueError, TypeError, LookupError) as error:
            # The database does not notice damage inside a value.
            cause = f"Stored data cannot be read ({type(error).__name__}). {faults.DAMAGED}"
            raise invalid(cause, database.place) from None


@contextmanager
def _explaining(database: "Database", what: str) -> Iterator[None]:
    from app.model.problems import invalid
    from app.store.errors import RefusedError

    try:
        with database.explaining(what):
            yield
    except RefusedError as error:
        raise invalid(str(error)) from None


@contextmanager
def refusing(prefix: str = "") -> Iterator[None]:
    """Turn bad input into a message and exit status 2."""
    from app.model.problems import InvalidInputError

    try:
        yield
    except InvalidInputError as error:
        typer.echo("\n".join(f"{prefix}{problem}" for problem in error.problems), err=True)
        raise typer.Exit(2) from None
    except OSError as error:
        typer.echo(f"{error.filename}: {error.strerror}" if error.filename else str(error), err=True)
        raise typer.Exit(2) from None


def write_out(content: bytes, output: Path | None) -> None:
    if output:
        output.write_bytes(content)
    else:
        typer.echo(content, nl=False)
