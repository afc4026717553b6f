"""For the pages that issue and sign a revision."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Self

from app.methods.result import Target
from app.model.minutes import Minute
from app.model.parts import Kind
from app.report.sifs import shown_target
from app.store.items import Items, Key
from app.store.review import review_comments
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


@dataclass(frozen=True)
class Review:
    """What was written on a revision, and on those before it."""

    comments: list[Minute]
    other_notes: list[Minute]
    earlier: list[tuple[Revision, list[Minute]]]
    """The last revision's comments, and those of older ones that are still open."""
    kept: set[str]
    """The ids of the comments that the draft has not lost, and so can be answered."""

    @classmethod
    def of(cls, draft: Items, issued: Sequence[Revision], revision: Revision) -> Self:
        notes = review_comments.with_signatures(draft, revision)
        before = [other for other in issued if other.number < revision.number and not other.is_altered]
        earlier = [
            (other, [note for note in review_comments.of_reviewers(draft, other) if not age or note.status == "open"])
            for age, other in enumerate(before)
        ]
        shown = [*notes, *(note for _, comments in earlier for note in comments)]
        return cls(
            comments=[note for note in notes if note.type == "comment"],
            other_notes=[note for note in notes if note.type != "comment"],
            earlier=[(other, comments) for other, comments in earlier if comments],
            kept={note.id for note in shown if note.with_signature or draft.find(Key(Kind.NOTE, note.id))},
        )


def with_stored_report(revisions: Sequence[Revision], kept: Collection[str]) -> list[Revision]:
    """`kept` has the ids of those whose approved report is stored. That of an altered revision is not offered."""
    return [revision for revision in revisions if revision.id in kept and not revision.is_altered]


def target_cell(status: SifStatus) -> Target | None:
    """The page of a revision says what its report says."""
    return shown_target(status)
