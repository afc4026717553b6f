"""Which rows and columns of a mitigation model a page shows."""

from collections.abc import Mapping
from dataclasses import dataclass

from app.model.mitigation import Function, Mitigation, Subsystem
from app.model.text import fold, split_list

MOST_CELLS = 50_000
_COLUMNS_OF_A_PAGE = 12


@dataclass(frozen=True)
class MatrixView:
    functions: list[Function]
    subsystems: list[Subsystem]
    needed_functions: list[Function]
    """Those that get a row, so that another function can need them."""
    built: list[Subsystem]
    """Those that get a row for a vote and a coverage."""
    shows_at_least: bool
    shows_effectiveness: bool
    is_expanded: bool
    page: int
    pages: list[str]
    """Of a large model, the first and last function on each page."""

    @property
    def columns(self) -> tuple[tuple[str, str], ...]:
        return tuple((function.id, function.tag) for function in self.functions)


def is_large(mitigation: Mitigation) -> bool:
    rows = len(mitigation.subsystems) + len(mitigation.functions_within)
    return rows * len(mitigation.functions) > MOST_CELLS or len(mitigation.functions) > 100


def matrix(mitigation: Mitigation, query: Mapping[str, str]) -> MatrixView:
    """Votes and the like have rows where they are used, and everywhere once the team asks for them.

    A large model comes a few functions at a time, with the rows that they need and any that the team names.
    """
    functions, subsystems, is_expanded = mitigation.functions, mitigation.subsystems, bool(query.get("built"))
    page, pages, within = 1, list[str](), mitigation.functions_within
    offered = mitigation.functions if is_expanded and len(functions) > 1 else []
    if is_large(mitigation):
        parts = [functions[at : at + _COLUMNS_OF_A_PAGE] for at in range(0, len(functions), _COLUMNS_OF_A_PAGE)]
        pages, asked = [f"{part[0].tag} to {part[-1].tag}" for part in parts], query.get("columns", "")
        page = min(max(int(asked), 1), len(pages)) if asked.isdecimal() and len(asked) < 9 else 1
        functions = parts[page - 1]
        named = set(map(fold, split_list(query.get("rows", ""))))
        shown, needed = {tag for function in functions for tag in function.needs}, mitigation.needed
        subsystems = [row for row in subsystems if row.tag in shown or row.tag not in needed or fold(row.tag) in named]
        offered = [row for row in mitigation.functions if fold(row.tag) in named]
    tags = {tag for function in functions for tag in within.get(function.tag, ())} | {row.tag for row in offered}
    tags -= {row.tag for row in mitigation.subsystems}
    return MatrixView(
        functions=functions,
        subsystems=subsystems,
        needed_functions=[row for row in mitigation.functions if row.tag in tags],
        built=[row for row in subsystems if is_expanded or row.vote or row.beta.filled or row.coverage.filled],
        shows_at_least=bool(functions) and (is_expanded or any(row.at_least for row in functions)),
        shows_effectiveness=bool(functions) and (is_expanded or any(row.effectiveness.filled for row in functions)),
        is_expanded=is_expanded,
        page=page,
        pages=pages,
    )
