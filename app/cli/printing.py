"""Results for a terminal or a program."""

import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result
from app.model.appearance import without_direction_controls
from app.model.project import Project

Results = Sequence[tuple[Case[Any], Result]]


def as_json(results: Results) -> str:
    by_tag = {case.assessment.tag: result.model_dump(mode="json") for case, result in results}
    return json.dumps({"assessments": by_tag}, indent=2)


def as_text(project: Project, results: Results) -> str:
    if not results:
        return f"{_plain(project.details.name)} has no assessments."
    overview = [["Assessment", "Hazard", "SIF", "Method", "Result", "Target"]] + [
        [
            *(case.assessment.tag, case.hazard.tag, case.sif.tag, METHODS[case.assessment.method].title),
            *(result.level, "  ".join(filter(None, [result.requirement, result.reduction]))),
        ]
        for case, result in results
    ]
    lines = [project.details.name, "", *_columns(overview)]
    for case, result in results:
        lines += ["", *textwrap.wrap(f"{case.assessment.tag}: {result.summary}", 100)]
        lines += ["  " + line for line in _columns(result.table())]
        notes = [f"Missing: {gap}" for gap in result.missing]
        notes += [
            f"Finding ({one.code}): {one.message}" + (f" Accepted: {one.accepted.reason}" if one.accepted else "")
            for one in result.findings
        ]
        notes += result.explanation()
        lines += [
            line for note in notes for line in textwrap.wrap(note, 100, initial_indent="  ", subsequent_indent="    ")
        ]
    return "\n".join(map(_plain, lines))


def _columns(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _plain(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return re.sub("[\x00-\x1f\x7f-\x9f]", " ", without_direction_controls(text))
