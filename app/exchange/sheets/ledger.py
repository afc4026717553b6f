"""The account of an import: each problem by its place, and what became of each row."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.exchange.sheets.grid import letters

Level = Literal["error", "question", "unreadable", "warning", "note"]
"""An error or a question stops the import. So does an unreadable number, unless the person agrees to leave it blank."""
LEVELS: dict[Level, str] = {
    "error": "Error",
    "question": "Question",
    "unreadable": "Unreadable",
    "warning": "Check",
    "note": "Note",
}


class Place(NamedTuple):
    row: int | None = None
    column: int | None = None
    heading: str = ""
    sheet: str = ""

    def __str__(self) -> str:
        parts = [f"sheet {self.sheet}"] if self.sheet else []
        parts += [] if self.row is None else [f"row {self.row + 1}"]
        parts += [] if self.column is None else [f"column {letters(self.column)}"]
        return ", ".join(parts) + (f" ({self.heading})" if self.heading else "")


class Remark(NamedTuple):
    level: Level
    place: Place
    message: str

    def __str__(self) -> str:
        return ": ".join(filter(None, [LEVELS[self.level], str(self.place), self.message]))


class Fate(NamedTuple):
    kind: Literal["imported", "heading", "empty", "left out"]
    words: str


class Question(NamedTuple):
    """Something that the sheet leaves open, and that a target may rest on."""

    choice: Literal["columns", "credits", "accept_differences"]
    """The field of the import's choices that answers it."""
    subject: str = ""
    """A column's letter, or the words whose credit is in doubt."""


@dataclass
class Ledger:
    said: dict[Remark, Question | None] = field(default_factory=dict)
    fates: dict[int, Fate] = field(default_factory=dict)

    def say(self, level: Level, place: Place, message: str) -> None:
        self.said[Remark(level, place, message)] = None

    def ask(self, question: Question, place: Place, message: str) -> None:
        self.said[Remark("question", place, message)] = question

    @property
    def remarks(self) -> list[Remark]:
        """The gravest first, then down the sheet."""
        order = list(LEVELS)
        return sorted(self.said, key=lambda one: (order.index(one.level), one.place.sheet, one.place.row or 0))

    def has(self, level: Level) -> bool:
        return any(remark.level == level for remark in self.said)
