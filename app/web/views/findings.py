"""Findings as the pages list them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.methods.result import Finding, Result
from app.study.targets import SifTarget

_FOLDED_FROM = 4


@dataclass(frozen=True)
class FindingGroup:
    code: str
    shown: list[Finding]
    folded: list[Finding]


def grouped(findings: Iterable[Finding]) -> list[FindingGroup]:
    """By code. A long run of one kind is folded, so that it cannot bury the others."""
    by_code: dict[str, list[Finding]] = {}
    for finding in findings:
        by_code.setdefault(finding.code, []).append(finding)
    return [
        FindingGroup(code, alike, []) if len(alike) < _FOLDED_FROM else FindingGroup(code, alike[:1], alike[1:])
        for code, alike in by_code.items()
    ]


def copy_numbers(findings: Sequence[Finding]) -> list[int]:
    """For each finding, how many before it have the same basis. It keeps the ids of their controls apart."""
    seen: Counter[str] = Counter()
    numbers = []
    for finding in findings:
        numbers.append(seen[finding.basis])
        seen[finding.basis] += 1
    return numbers


def open_count(solved: SifTarget | None, result: Result | None) -> int:
    """Of a worksheet: its SIF's findings and its own. There are none while it is being recomputed."""
    return sum(not finding.accepted for finding in (*solved.findings, *result.findings)) if solved and result else 0
