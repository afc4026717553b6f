"""The commands and their flags. Each imports what it needs when it runs, so `evaluate` starts quickly."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app import __version__

if TYPE_CHECKING:
    from app.model.project import Project
    from app.store.database import Database

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

ProjectFile = Annotated[Path, typer.Argument(metavar="FILE", help="A project file.")]


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"silroom {__version__}")
        raise typer.Exit


@cli.callback()
def main(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Facilitated SIL determination workshops."""
    # A Windows console or pipe may lack ≤ and ›.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")


@cli.command()
def serve(
    demo: Annotated[bool, typer.Option("--demo", help="Add the example projects to an empty database.")] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8000,
    offline: Annotated[bool, typer.Option("--offline", help="Never load htmx from the CDN.")] = False,
) -> None:
    """Run the web application."""
    from app.cli import serving
    from app.settings import Settings

    with _refusing(), _database() as database:
        serving.serve(database, host, port, demo=demo, offline=offline or Settings().offline)


@cli.command()
def evaluate(
    file: ProjectFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
) -> None:
    """Compute every assessment in a project file. Needs no database."""
    from app.cli import printing
    from app.methods import registry

    project = _read(file)
    results = [(case, registry.evaluate(case)) for case in registry.cases(project)]
    typer.echo(printing.as_json(results) if as_json else printing.as_text(project, results))


@cli.command("import")
def import_project(file: ProjectFile) -> None:
    """Add a project file to the database as a new project, and print its id."""
    from app.store import projects

    project = _read(file)
    with _refusing(), _database() as database:
        project_id = projects.create(database, projects.COMMAND_LINE, project, f"the file {file.name}")
    typer.echo(f"Imported “{project.details.name}”.", err=True)
    typer.echo(project_id)


@cli.command()
def export(
    project: Annotated[str | None, typer.Argument(help="Its id or name; not needed if there is only one.")] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", help="Write here, not to standard output.")] = None,
) -> None:
    """Write a project in the database as a project file."""
    from app.exchange.project_file import write_project
    from app.store import projects

    with _refusing(), _database() as database, database.reading() as connection:
        content = write_project(projects.load(connection, projects.find(connection, project)))
        if output:
            output.write_bytes(content)
        else:
            typer.echo(content, nl=False)


def _read(file: Path) -> "Project":
    from app.exchange.decoding import MAX_FILE_BYTES
    from app.exchange.project_file import read_project

    with _refusing(f"{file}: "), file.open("rb") as stream:
        return read_project(stream.read(MAX_FILE_BYTES + 1))


@contextmanager
def _database() -> Iterator["Database"]:
    from pydantic import ValidationError

    from app.model.problems import invalid
    from app.settings import Settings
    from app.store.database import Database

    try:
        settings = Settings()
    except ValidationError as error:
        raise invalid(error.errors()[0]["msg"], f"SILROOM_{error.errors()[0]['loc'][0]}".upper()) from None
    database = Database.open(settings.database)
    try:
        yield database
    finally:
        database.close()


@contextmanager
def _refusing(prefix: str = "") -> Iterator[None]:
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
