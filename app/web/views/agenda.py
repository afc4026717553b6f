"""What is done and what is left."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.study.sif_status import SifStatus
from app.web.views.study import adopts_without_reason


@dataclass(frozen=True)
class Agenda:
    done: list[SifStatus]
    ready: list[SifStatus]
    """Their proposed targets can be adopted as they are."""
    left: list[SifStatus]
    skipped: list[str]
    """The ids of those that the team has unticked."""

    @classmethod
    def of(cls, statuses: Sequence[SifStatus], skipped: list[str]) -> "Agenda":
        agenda = cls([], [], [], skipped)
        for status in statuses:
            is_done = (status.adopted and not status.has_moved and not status.is_recomputing) or status.verdicts
            (agenda.done if is_done else agenda.ready if adopts_without_reason(status) else agenda.left).append(status)
        return agenda

    @property
    def total(self) -> int:
        return len(self.done) + len(self.ready) + len(self.left)

    @property
    def adoptions(self) -> list[dict[str, str]]:
        """Of the SIFs that the page shows, so that nothing is adopted unseen."""
        chosen = (status for status in self.ready[:MOST_SHOWN] if status.sif.id not in self.skipped)
        return [{"op": "adopt", "sif": status.sif.id, "basis": status.basis} for status in chosen]


MOST_SHOWN = 200


def open_findings(status: SifStatus) -> int:
    own = [finding for result in status.results for finding in result.findings]
    return sum(not finding.accepted for finding in own + (status.solved.findings if status.solved else []))
