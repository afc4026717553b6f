"""Entries of the trail, shortened for the cards beside a page."""

from collections.abc import Iterable
from dataclasses import dataclass

from sqlalchemy import Connection

from app.model.assessment import Assessment
from app.store.history import target_moves
from app.store.history.trail import Action, Entry

_EDIT_LINES = 2
_MOVE_LINES = 30


@dataclass(frozen=True)
class RecentChange:
    """A line of a worksheet's recent changes."""

    text: str
    author: str | None = None
    """None where the worksheet's own result moved."""


def recent_changes(
    connection: Connection, project_id: str, entries: Iterable[Entry], assessment: Assessment
) -> list[RecentChange]:
    changes: list[RecentChange] = []
    for entry in entries:
        if entry.action == Action.TARGET_MOVED:
            changes += map(RecentChange, target_moves.in_words(connection, project_id, entry, assessment))
        else:
            changes.append(RecentChange(" ".join(entry.lines[:_EDIT_LINES]), entry.author))
    return changes


@dataclass(frozen=True)
class EffectLine:
    """A change to the criteria or to a layer, or the targets that such a change moved."""

    entry: Entry

    @property
    def is_move(self) -> bool:
        return self.entry.action == Action.TARGET_MOVED

    @property
    def text(self) -> str:
        lines, most = self.entry.lines, _MOVE_LINES if self.is_move else _EDIT_LINES
        return "\n".join([*lines[:most], "The history has more."] if len(lines) > most else lines)


def effect_lines(entries: Iterable[Entry]) -> list[EffectLine]:
    return [EffectLine(entry) for entry in entries if entry.action != Action.CREATED]
