"""The commands that turn a spreadsheet or a fault tree into a project file, and print the file's schema."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.context import Output, refusing, write_out

if TYPE_CHECKING:
    from app.exchange.sheets.importing import Plan
    from app.exchange.sheets.ledger import Question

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
    rows: Annotated[str, typer.Option(help="The rows of a HAZOP that go on, such as 5-8,12.")] = "",
    into: Annotated[Path | None, typer.Option(metavar="FILE", help="A project file to add a HAZOP to.")] = None,
    blank_unreadable: Annotated[
        bool, typer.Option("--blank-unreadable", help="Leave unreadable numbers blank instead of refusing.")
    ] = False,
    credit: Annotated[
        list[str] | None, typer.Option(help="Whether a doubtful layer or status earns credit, such as PSV-1=no.")
    ] = None,
    accept_differences: Annotated[
        bool, typer.Option("--accept-differences", help="Import although the sheet's own results ask for more.")
    ] = False,
    mapping: Annotated[Path | None, typer.Option(metavar="FILE", help="A saved mapping to use.")] = None,
    save_mapping: Annotated[Path | None, typer.Option(metavar="FILE", help="Save these choices as a mapping.")] = None,
) -> None:
    """Turn a spreadsheet or a fault tree into a project file, and say what was guessed. Needs no database."""
    from app.exchange.decoding import MAX_FILE_BYTES
    from app.exchange.project_file import read_project, write_project
    from app.exchange.sheets.importing import Choices, plan_import
    from app.exchange.sheets.mappings import MAX_MAPPING_BYTES, read_mapping
    from app.exchange.sheets.opening import open_book
    from app.exchange.sheets.roles import KINDS
    from app.exchange.xml_files import is_xml
    from app.model.criteria import Criteria
    from app.model.problems import invalid
    from app.model.project import Details, Project

    with refusing(f"{file}: "):
        if kind not in ("", *KINDS):
            raise invalid(f"This must be one of {', '.join(KINDS)}.", "--kind")
        for flag, path in (("--output", output), ("--save-mapping", save_mapping)):
            if path and path.exists() and path.samefile(file):
                raise invalid("This would overwrite the file that is being converted.", flag)
        if output and output.resolve() in [path.resolve() for path in (mapping, save_mapping) if path]:
            raise invalid("This would overwrite the mapping.", "--output")
        with file.open("rb") as stream:
            content = stream.read(MAX_FILE_BYTES + 1)
        if is_xml(content, file.name):
            answers = (credit, accept_differences, mapping, save_mapping, rows, into)
            if any((sheet, kind, header_row, header_rows, column, encoding, blank_unreadable, *answers)):
                raise invalid("A fault tree takes no option but --output. The others are for spreadsheets.")
            _convert_tree(content, file.name, output)
            return
        given = {"sheet": sheet, "kind": kind, "header_row": header_row, "header_rows": header_rows}
        columns = {name: role for name, _, role in (pair.rpartition("=") for pair in column or [])}
        switches = {"blank_unreadable": blank_unreadable, "accept_differences": accept_differences}
        choices = Choices.model_validate(given | switches | {"columns": columns, "credits": _credits(credit or [])})
        if mapping:
            with refusing(f"{mapping}: "), mapping.open("rb") as stream:
                choices.mapping = read_mapping(stream.read(MAX_MAPPING_BYTES + 1)).text
        book = open_book(content, file.name, encoding)
        # With no criteria, so that no example's limit can stand in for one that the sheet lacks.
        project = Project(Details(name=Path(book.name).stem.strip() or "Study"), Criteria())
        if into:
            with refusing(f"{into}: "), into.open("rb") as stream:
                project, choices.existing = read_project(stream.read(MAX_FILE_BYTES + 1)), "update"
        plan = plan_import(book, choices.model_copy(update={"rows": rows}), project)
        if (rows or into) and not (plan.layout and plan.layout.kind == "hazards"):
            raise invalid(
                "This is for a HAZOP. If the sheet is one, pass --kind hazards.", "--rows" if rows else "--into"
            )
        typer.echo("\n".join(_account(plan)), err=True)
        if plan.is_blocked or not plan.outcome:
            raise invalid(f"Nothing was written. {_way_on(plan)}")
        notes = project.notes + plan.outcome.project.notes
        write_out(write_project(replace(plan.outcome.project, notes=notes, meetings=project.meetings)), output)
        if save_mapping and plan.mapping:
            write_out(plan.mapping.text.encode(), save_mapping)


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


def _credits(pairs: list[str]) -> dict[str, bool]:
    from app.model.problems import invalid

    answers = {words: answer.casefold() for words, _, answer in (pair.rpartition("=") for pair in pairs)}
    if "" in answers or set(answers.values()) - {"yes", "no"}:
        raise invalid("Give the words and then =yes or =no, such as PSV-1=no.", "--credit")
    return {words: answer == "yes" for words, answer in answers.items()}


def _way_on(plan: "Plan") -> str:
    from app.exchange.sheets.roles import KINDS

    roles = f" The roles are: {', '.join(KINDS[plan.layout.kind].roles)}." if plan.layout else ""
    if plan.ledger.has("error"):
        return f"If a column is misread, pass --column COLUMN=ROLE.{roles}" if roles else "See --help for the choices."
    if questions := [question for question in plan.ledger.said.values() if question]:
        return "Answer each question with its option." + (
            roles if any(q.choice == "columns" for q in questions) else ""
        )
    return "Correct those cells, or pass --blank-unreadable."


def _answer_flag(question: "Question | None") -> str:
    if not question:
        return ""
    if question.choice == "credits":
        return f' Answer with --credit "{question.subject}=yes" or --credit "{question.subject}=no".'
    if question.choice == "columns":
        return f" Answer with --column {question.subject}=ROLE, such as --column {question.subject}=notes."
    return " If they are, pass --accept-differences. If not, correct them with --column COLUMN=ROLE."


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
    lines += [f"{remark}{_answer_flag(plan.ledger.said[remark])}" for remark in remarks[:_MOST_REMARKS]]
    lines += [f"There are {len(remarks) - _MOST_REMARKS:,} more."] if len(remarks) > _MOST_REMARKS else []
    lines += [f"{row.hazard}: {row.change}: {row.words}" for row in plan.hazop.differences] if plan.hazop else []
    lines += ["The sheet's own results, beside Silroom's:"] if plan.comparisons else []
    lines += [
        f"  {row.hazard}, {row.place}: {row.theirs} | {row.ours}{'' if row.agrees else ' | differs'}"
        for row in plan.comparisons
    ]
    return [*lines, *filter(None, [plan.tally]), *([] if plan.is_blocked else plan.effects)]
