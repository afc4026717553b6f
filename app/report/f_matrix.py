"""The functions and the F matrix, for both methods that use them."""

from collections.abc import Iterator

from app.model.mitigation import Mitigation
from app.report.blocks import Block, Cell, Table, Text

_COLUMNS = 20


def f_matrix(mitigation: Mitigation) -> Iterator[Block]:
    """A wide matrix is cut into parts, each without the subsystems that none of its functions needs."""
    starts = range(0, len(mitigation.functions), _COLUMNS)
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
