"""Doubts about the inputs of an expected degree of failure."""

from collections.abc import Iterator

from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.lopa.findings import credit_findings
from app.methods.method import Case
from app.methods.mitigation_checks import matrix_findings
from app.methods.result import Finding


def input_findings(case: Case[ExpectedFailure]) -> Iterator[Finding]:
    mitigation = case.hazard.mitigation
    unvoted = [row for row in mitigation.subsystems if row.vote and case.assessment.degree(row.tag).kind != "pfd"]
    rows = {(row.id,) for row in unvoted}
    yield from (row for row in matrix_findings(mitigation) if row.code != "vote-without-beta" or row.rows not in rows)
    for row in unvoted:
        message = (
            f"{row.tag} fails by degrees, so its vote of {row.vote} is not used here. Check that its degree of failure "
            "is that of the whole subsystem, or make it binary."
        )
        yield Finding.about([row], "vote-not-used", message, row.vote)
    yield from credit_findings(case)
