"""Results for a terminal or a program."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Finding, Result
from app.model.appearance import without_direction_controls
from app.model.figures import against_limit
from app.model.text import listed
from app.study.targets import budgets_in_words
from app.study.whole import Study

Results = Sequence[tuple[Case[Any], Result]]


def as_json(study: Study, results: Results) -> str:
    return json.dumps(study.as_json(results), indent=2)


def as_text(study: Study, results: Results) -> str:
    project = study.project
    if not results:
        return f"{_plain(project.details.name)} has no assessments."
    overview = [["Assessment", "Hazard", "SIF", "Method", "Result", "Target"]] + [
        [
            *(case.assessment.tag, case.hazard.tag, case.sif.tag, METHODS[case.assessment.method].title),
            *(result.level, "  ".join(filter(None, [result.requirement, result.reduction]))),
        ]
        for case, result in results
    ]
    lines = [project.details.name, "", *_study_lines(study), "", *_columns(overview)]
    for case, result in results:
        lines += ["", *textwrap.wrap(f"{case.assessment.tag}: {result.summary}", 100)]
        lines += ["  " + line for line in _columns(result.table())]
        notes = [f"Missing: {gap}" for gap in result.missing]
        lines += _indented([*notes, result.study_asks_more, *map(_finding, result.findings), *result.explanation()])
    return "\n".join(map(_plain, lines))


def _study_lines(study: Study) -> Iterator[str]:
    proof = study.proof
    yield from _columns(
        [["SIF", "Target", "Requirement"]]
        + [
            [tag, target.shown.level, "  ".join(filter(None, [target.shown.requirement, target.shown.reduction]))]
            for tag, target in study.sifs.items()
        ]
    )
    for tag, target in study.sifs.items():
        notes = target.reasons or ([f"Set by: {target.set_by.words}"] if target.set_by else [])
        notes = notes + budgets_in_words(target.budgets if target.proposed else {})
        notes += [f"Leans on {listed(target.leans_on)}."] if target.leans_on else []
        if notes := [*notes, *map(_finding, target.findings)]:
            yield from ("", tag, *_indented(notes))
    yield from ("", *textwrap.wrap(f"{proof.title}. {proof.sentence}", 100))
    yield from _indented(f"{row.where}, {row.name}: {against_limit(row.ratio)}." for row in proof.exceeded)


def _finding(finding: Finding) -> str:
    accepted = f" Accepted: {finding.accepted.reason}" if finding.accepted else ""
    return f"Finding ({finding.code}): {finding.message}{accepted}"


def _indented(notes: Iterable[str]) -> list[str]:
    return [line for note in notes for line in textwrap.wrap(note, 100, initial_indent="  ", subsequent_indent="    ")]


def _columns(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()


def _plain(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return re.sub("[\x00-\x1f\x7f-\x9f]", " ", without_direction_controls(text))
