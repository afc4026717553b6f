"""The functions and the F matrix, for both methods that use them."""

from collections.abc import Iterator

from app.model.mitigation import Mitigation, Subsystem
from app.model.quantities import Quantity
from app.report.blocks import Block, Cell, Rows, Table, Text, grounds, optional, table, value

_COLUMNS = 20
_MOST_COLUMNS = 100


def f_matrix(mitigation: Mitigation) -> Iterator[Block]:
    """A wide matrix is cut into parts, each without the subsystems that none of its functions needs."""
    yield from _votes(mitigation)
    is_large = len(mitigation.functions) > _MOST_COLUMNS
    starts = range(0, 0 if is_large else len(mitigation.functions), _COLUMNS)
    for part, start in enumerate(starts, 1):
        functions = mitigation.functions[start : start + _COLUMNS]
        needed = {tag for function in functions for tag in function.needs}
        rows: list[list[Text]] = [
            [Cell(row.tag, bold=True), *("■" if row.tag in function.needs else "·" for function in functions)]
            for row in mitigation.subsystems
            if row.tag in needed or len(starts) == 1
        ]
        caption = "F matrix: ■ marks a subsystem that a function needs" + (
            f" (part {part} of {len(starts)})" if len(starts) > 1 else ""
        )
        is_crowded = max(len(function.tag) for function in functions) * len(functions) > 64
        columns = [("Subsystem", max(len(functions) / 4, 1.5)), *((function.tag, 1.0) for function in functions)]
        yield Table(columns, rows, caption, centre_from=1, upright_from=1 if is_crowded else 99)
    yield from _functions(mitigation, is_large)


def _votes(mitigation: Mitigation) -> list[Block]:
    rows: Rows = (
        [
            *(Cell(row.tag, bold=True), row.vote, _given(row.beta) if row.vote else "", _given(row.coverage)),
            *(optional(None if pfd is None else float(pfd)) for pfd in (row.whole_pfd, row.unavailability)),
            " ".join(f"{name}: {why}." for name, why in _reasons(row) if why),
        ]
        for row in mitigation.subsystems
        if row.vote or row.coverage.filled
    )
    columns = {"Subsystem": 1.3, "Vote": 0.8, "β": 0.8, "Coverage": 1, "Whole PFD": 1.1, "With coverage": 1.1}
    caption = "Votes and coverage. With a vote, the PFD entered is one channel's"
    return table(columns | {"Source and rationale": 2.6}, rows, caption)


def _reasons(row: Subsystem) -> list[tuple[str, str]]:
    return [("β", grounds(row.beta)), ("Coverage", grounds(row.coverage))]


def _functions(mitigation: Mitigation, with_all: bool) -> list[Block]:
    """What the matrix cannot show. It stands in for a matrix that is too large to print."""
    within = mitigation.functions_within
    rows: Rows = (
        [
            Cell(row.tag, bold=True),
            f"{f'At least {row.at_least}' if row.has_alternatives else 'All'} of: {', '.join(row.needs) or 'nothing'}",
            *(_given(row.effectiveness), grounds(row.effectiveness)),
        ]
        for row in mitigation.functions
        if with_all or row.has_alternatives or row.effectiveness.filled or row.tag in within
    )
    columns = {"Function": 1.3, "Needs": 4, "Effectiveness": 1.3, "Source and rationale": 2.6}
    return table(
        columns, rows, "What each function needs" if with_all else "Functions with spares, parts or an effectiveness"
    )


def branches(mitigation: Mitigation) -> list[Block]:
    rows: Rows = (
        [Cell(row.tag, bold=True), row.name, value(row.probability), grounds(row.probability)]
        for row in mitigation.branches
    )
    return table({"Branch": 1.3, "Name": 3, "Probability": 1.3, "Source and rationale": 3.4}, rows, "Branches")


def sizes(mitigation: Mitigation) -> list[Block]:
    rows: Rows = (
        [Cell(row.tag, bold=True), row.name, value(row.share), grounds(row.share)] for row in mitigation.sizes
    )
    columns = {"Size": 1.3, "Name": 3, "Part of events": 1.3, "Source and rationale": 3.4}
    return table(columns, rows, "Sizes of the event")


def _given(quantity: Quantity) -> Text:
    return value(quantity) if quantity.filled else ""
