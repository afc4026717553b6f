"""The columns of the action sheet, and the hidden cell that says what a row held when it was exported."""

import hashlib
from typing import NamedTuple, Self

from app.exchange.sheets.grid import trimmed
from app.model.minutes import Minute

TAG, RESPONSE, EVIDENCE, STATUS, CHECK = "Action", "Response", "Evidence", "Status", "Check"
HEADER_ROW = 2
WIDTHS = {TAG: 10, "SIF": 13, "About": 13, "Text": 55, "Priority": 10, "Owner": 18, "Due": 12}
WIDTHS |= {RESPONSE: 50, EVIDENCE: 35, STATUS: 10, "Closed": 24, CHECK: 10}


def mark(text: str) -> str:
    """The same for a text whose spaces and line ends a spreadsheet has changed."""
    return hashlib.sha256(" ".join(trimmed(text).split()).encode()).hexdigest()[:10]


class Check(NamedTuple):
    note: str
    response: str
    evidence: str
    status: str

    @classmethod
    def of(cls, note: Minute) -> Self:
        return cls(note.id, mark(note.response), mark(note.evidence), note.status)

    @classmethod
    def read(cls, text: str) -> Self | None:
        parts = text.split(":")
        return cls(*parts) if len(parts) == len(cls._fields) else None

    @property
    def text(self) -> str:
        return ":".join(self)
