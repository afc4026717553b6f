"""For the pages that issue and sign a revision."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

from app.methods.result import Target
from app.report.sifs import shown_target
from app.store.review.revisions import Revision
from app.study.sif_status import SifStatus


@dataclass(frozen=True)
class OpenPoints:
    """What a reviewer is told before signing."""

    sifs: int
    unsettled_sifs: int
    """Not adopted, or flagged."""
    findings: int
    open_findings: int

    @classmethod
    def of(cls, statuses: Sequence[SifStatus]) -> Self:
        findings = [finding for status in statuses for _, finding in status.findings]
        return cls(
            sifs=len(statuses),
            unsettled_sifs=sum(bool(status.open_flags) for status in statuses),
            findings=len(findings),
            open_findings=sum(not finding.accepted for finding in findings),
        )


def with_stored_report(revisions: Sequence[Revision], kept: Collection[str]) -> list[Revision]:
    """`kept` has the ids of those whose approved report is stored. That of an altered revision is not offered."""
    return [revision for revision in revisions if revision.id in kept and not revision.is_altered]


def target_cell(status: SifStatus) -> Target | None:
    """The page of a revision says what its report says."""
    return shown_target(status)
