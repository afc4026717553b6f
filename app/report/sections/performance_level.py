from collections.abc import Iterator

from app.methods.method import Case
from app.methods.performance_level import CLASSES, PARAMETERS, LevelResult, PerformanceLevel
from app.model.figures import at_most
from app.model.machinery import EXAMPLE, USUAL_LEVELS
from app.report.blocks import Block, Cell, Paragraph, Table, Text, working
from app.report.machinery_choices import choices

ACCOUNT = [
    "The team chooses a class of severity (S), exposure (F) and avoidance (P), after ISO 13849-1. The path leads to a "
    "required performance level (PL) from a to e. The function's PFH must be under that level's limit, and the SIL "
    "beside it is the band just under the limit. A level also asks for a structure and for diagnostics, which this "
    "study does not check.",
]


def blocks(case: Case[PerformanceLevel], result: LevelResult) -> Iterator[Block]:
    tables, chosen = case.criteria.machinery, case.assessment.path
    yield from choices(case.assessment, PARAMETERS, CLASSES)
    levels: list[Text] = [
        Cell(
            f"{'● ' if path == chosen else ''}PL {level}", path == chosen, small=f"{at_most(tables.pfh_limit(level))}/h"
        )
        for path in USUAL_LEVELS
        for level in [tables.level(path)]
    ]
    caption = "Levels and their PFH limits: ● marks the chosen path"
    yield Table([(path, 1.0) for path in USUAL_LEVELS], [levels], caption, centre_from=0)
    yield Paragraph(tables.levels_origin or EXAMPLE, "Origin of the table.")
    yield from working(result.working)
