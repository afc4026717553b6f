"""The targets that moved, as facts of the worker's entries in the trail."""

from dataclasses import dataclass

from sqlalchemy import Connection

from app.model.assessment import Assessment
from app.store.history import release_0_1_0, trail
from app.store.history.trail import Entry

_PREFIX = "moved:"


@dataclass(frozen=True)
class TargetMove:
    """Of an assessment's result or a SIF's target."""

    was: str
    """Blank for a first result."""
    now: str
    after_version: int

    @property
    def words(self) -> str:
        move = f"{self.was} to {self.now}" if self.was else self.now
        return f"{move}, after version {self.after_version}."

    def as_fact(self, item_id: str) -> tuple[str, list[str]]:
        return _PREFIX + item_id, [self.was, self.now, str(self.after_version)]


def in_words(connection: Connection, project_id: str, entry: Entry, assessment: Assessment) -> list[str]:
    """How this entry of the worker's moved the assessment's result. Empty if it moved only others."""
    facts = trail.facts_of(connection, project_id, entry.number)
    if fact := facts.get(_PREFIX + assessment.id):
        was, now, version = fact
        return [TargetMove(was, now, int(version)).words]
    if any(name.startswith(_PREFIX) for name in facts):
        return []
    return release_0_1_0.moves_of(entry.summary, assessment.tag)
