"""What the commands share. Imports wait until they are needed, so that `evaluate` starts quickly."""

from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def open_database() -> Iterator["Database"]:
    from app.model.problems import invalid
    from app.store.database import Database
    from app.store.errors import RefusedError

    with refusing():
        database = Database.open(settings().database, settings().backups)
        try:
            yield database
        except RefusedError as error:
            raise invalid(str(error)) from None
        finally:
            database.close()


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
