"""The commands that turn a spreadsheet or a fault tree into a project file, and print the file's schema."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.context import Output, refusing, write_out

if TYPE_CHECKING:
    from app.exchange.sheets.importing import Plan

_MOST_REMARKS = 200


def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An xlsx, xls, ods, CSV or Open-PSA XML file.")],
    output: Output = None,
    sheet: Annotated[str, typer.Option(help="The name of the sheet to read.")] = "",
    kind: Annotated[str, typer.Option(help="lopa, hazards, sifs or f-matrix.")] = "",
    header_row: Annotated[int | None, typer.Option(min=1, max=50_000, help="The header's first row.")] = None,
    header_rows: Annotated[int | None, typer.Option(min=1, max=2, help="How many rows the header has.")] = None,
    column: Annotated[list[str] | None, typer.Option(help="What a column is, such as J=frequency or K=notes.")] = None,
    encoding: Annotated[str, typer.Option(help="The code page of a CSV file that is not Unicode.")] = "",
    blank_unreadable: Annotated[
        bool, typer.Option("--blank-unreadable", help="Leave unreadable numbers blank instead of refusing.")
    ] = False,
) -> None:
    """Turn a spreadsheet or a fault tree into a project file, and say what was guessed. Needs no database."""
    from app.exchange.decoding import MAX_FILE_BYTES
    from app.exchange.project_file import write_project
    from app.exchange.sheets.importing import Choices, plan_import
    from app.exchange.sheets.opening import open_book
    from app.exchange.sheets.roles import KINDS
    from app.exchange.xml_files import is_xml
    from app.model.criteria import Criteria
    from app.model.problems import invalid
    from app.model.project import Details, Project

    with refusing(f"{file}: "):
        if kind not in ("", *KINDS):
            raise invalid(f"This must be one of {', '.join(KINDS)}.", "--kind")
        if output and output.exists() and output.samefile(file):
            raise invalid("This would overwrite the file that is being converted.", "--output")
        with file.open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
        if is_xml(content, file.name):
            if any((sheet, kind, header_row, header_rows, column, encoding, blank_unreadable)):
                raise invalid("A fault tree takes no option but --output. The others are for spreadsheets.")
            _convert_tree(content, file.name, output)
            return
        given = {"sheet": sheet, "kind": kind, "header_row": header_row, "header_rows": header_rows}
        columns = {name: role for name, _, role in (pair.rpartition("=") for pair in column or [])}
        choices = Choices.model_validate(given | {"columns": columns, "blank_unreadable": blank_unreadable})
        book = open_book(content, file.name, encoding)
        # With no criteria, so that no example's limit can stand in for one that the sheet lacks.
        plan = plan_import(book, choices, Project(Details(name=Path(book.name).stem.strip() or "Study"), Criteria()))
        typer.echo("\n".join(_account(plan)), err=True)
        if plan.is_blocked or not plan.outcome:
            is_numbers = not plan.ledger.has("error")
            hint = "Correct those cells, or pass --blank-unreadable." if is_numbers else "See --help for the choices."
            raise invalid(f"Nothing was written. {hint}")
        write_out(write_project(plan.outcome.project), output)


def schema(output: Output = None) -> None:
    """Write the JSON Schema of the project file."""
    from app.exchange.schema import write_schema

    with refusing():
        write_out(write_schema(), output)


def _convert_tree(content: bytes, name: str, output: Path | None) -> None:
    from app.exchange.fault_tree_import import import_fault_tree
    from app.exchange.project_file import write_project

    project, remarks = import_fault_tree(content, name)
    typer.echo("\n".join(remarks), err=True)
    write_out(write_project(project), output)


def _account(plan: "Plan") -> list[str]:
    from app.exchange.sheets.grid import letters
    from app.exchange.sheets.roles import KINDS

    lines = ["Read as a workbook that Silroom exported."]
    if plan.grid and (layout := plan.layout):
        kind, first = KINDS[layout.kind], layout.header + 1
        rows = f"row {first}" if layout.depth == 1 else f"rows {first} and {first + 1}"
        lines = [f"Read “{plan.grid.name}” as: {kind.title}, with its header in {rows}."]
        shown = [column for column in layout.columns if column.heading or column.filled]
        lines += [
            f"  {letters(shown_sheet.index):>2} “{shown_sheet.heading}”: {kind.roles[shown_sheet.role].title}"
            for shown_sheet in shown
        ]
    remarks = plan.ledger.remarks
    lines += map(str, remarks[:_MOST_REMARKS])
    lines += [f"There are {len(remarks) - _MOST_REMARKS:,} more."] if len(remarks) > _MOST_REMARKS else []
    return [*lines, *filter(None, [plan.tally]), *([] if plan.is_blocked else plan.effects)]
