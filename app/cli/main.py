"""The commands and their flags. Each imports what it needs when it runs, so `evaluate` starts quickly."""

import gc
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app import __version__
from app.cli import backups, conversion, streams, users
from app.cli.context import Output, open_database, read_database, refusing, settings, write_out

if TYPE_CHECKING:
    from app.model.project import Project

cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.add_typer(users.commands, name="user")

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
    # The sums are small, and idle threads of NumPy's linear algebra would spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Projects are many small objects that live long, so frequent collections would find nothing.
    gc.set_threshold(50_000, 20, 20)
    streams.configure()


@cli.command()
def serve(
    demo: Annotated[bool, typer.Option("--demo", help="Add the example projects to an empty database.")] = False,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8000,
    offline: Annotated[bool, typer.Option("--offline", help="Never load htmx from the CDN.")] = False,
) -> None:
    """Run the web application."""
    from app.cli import serve_command

    with open_database(create=True) as database:
        chosen = settings().model_copy(update={"offline": True} if offline else {})
        serve_command.serve(database, chosen, host, port, demo=demo)


@cli.command()
def evaluate(
    file: ProjectFile,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    explain: Annotated[bool, typer.Option("--explain", help="Add importance and cut sets to state analyses.")] = False,
) -> None:
    """Size every SIF in a project file, and prove the result. Needs no database."""
    from app.cli import result_text
    from app.methods import registry
    from app.study.whole import Study

    study = Study.of(_read(file))
    results = study.results
    if explain:
        results = [(case, registry.explained(case, result)) for case, result in results]
    typer.echo(result_text.as_json(study, results) if as_json else result_text.as_text(study, results))


@cli.command("import")
def import_project(file: ProjectFile) -> None:
    """Add a project file to the database as a new project, and print its id."""
    from app.store import projects
    from app.store.history.trail import COMMAND_LINE

    project = _read(file)
    with open_database(create=True) as database:
        project_id = projects.create(database, COMMAND_LINE, project, f"the file {file.name}")
    typer.echo(f"Imported “{project.details.name}”.", err=True)
    typer.echo(project_id)


@cli.command()
def export(
    project: Annotated[str | None, typer.Argument(help="Its id or name; not needed if there is only one.")] = None,
    output: Output = None,
) -> None:
    """Write a project in the database as a project file."""
    from app.exchange.project_file import write_project
    from app.store import projects

    with read_database() as database, database.reading() as connection:
        found = projects.load(connection, projects.find(connection, project))
    write_out(write_project(_warning_of_twins(found)), output)


@cli.command()
def report(
    file: ProjectFile,
    output: Annotated[Path, typer.Option("--output", "-o", help="The PDF to write.")],
    paper: Annotated[
        Literal["a4", "letter"] | None, typer.Option(case_sensitive=False, help="In place of the project's own.")
    ] = None,
) -> None:
    """Typeset a project file's study report, as a draft. Needs no database."""
    from app.report.pdf_writer import typeset
    from app.report.report_inputs import ReportInputs

    project = _read(file)
    with refusing():
        output.write_bytes(typeset(ReportInputs(project, paper or project.details.paper), settings().font_dir))


@cli.command("lopa-sheet")
def lopa_sheet(
    file: ProjectFile, output: Annotated[Path, typer.Option("--output", "-o", help="The xlsx file to write.")]
) -> None:
    """Write a project file's LOPAs as a classic sheet with live formulas. Needs no database."""
    from app.exchange.sheets.classic_lopa.writing import write_lopa_sheet
    from app.model.problems import invalid
    from app.study.whole import Study

    project = _read(file)
    with refusing():
        if output.exists() and output.samefile(file):
            raise invalid("This would overwrite the project file.", "--output")
        output.write_bytes(write_lopa_sheet(project, Study.of(project)))


@cli.command()
def verify(project: Annotated[str | None, typer.Argument(help="Its id or name; all, unless given.")] = None) -> None:
    """Check the trail's chain, the tables against it, and every revision and signature. Exits 1 on a fault."""
    from app.store import projects
    from app.store.database import faults, health
    from app.store.history import verification

    with read_database() as database, database.reading() as connection:
        if damage := health.damage(connection):
            typer.echo(f"{database.place}: FAILED. {faults.DAMAGED} SQLite says: {damage}")
            raise typer.Exit(1)
        chosen = projects.headings(connection, ids=[projects.find(connection, project)] if project else None)
        verdicts = [(heading, verification.verify(connection, heading.id)) for heading in chosen]
        lost = [] if project else verification.projects_without_a_row(connection)
    for project_id in lost:
        typer.echo(f"({project_id}): FAILED. Entry 1 belongs to a project that has been removed from its table.")
    for heading, verdict in verdicts:
        sound = f"sound. {verdict.entries:,} entries, ending in hash {verdict.trail_hash}"
        typer.echo(f"{heading.name!r} ({heading.id}): {f'FAILED. {verdict.problem}' if verdict.problem else sound}")
    if not (verdicts or lost):
        typer.echo("The database holds no project.")
    raise typer.Exit(int(bool(lost) or any(verdict.problem for _, verdict in verdicts)))


cli.command()(backups.backup)
cli.command()(backups.restore)
cli.command()(conversion.convert)
cli.command()(conversion.schema)


def _read(file: Path) -> "Project":
    from app.exchange.decoding import MAX_FILE_BYTES
    from app.exchange.project_file import read_project

    with refusing(f"{file}: "), file.open("rb") as stream:
        return _warning_of_twins(read_project(stream.read(MAX_FILE_BYTES + 1)))


def _warning_of_twins(project: "Project") -> "Project":
    from app.model import twins

    for warning in twins.in_project(project):
        typer.echo(f"Warning: {warning}", err=True)
    return project
