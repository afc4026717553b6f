"""A sheet's columns, each with its heading, some of its cells and its role."""

import re
from dataclasses import dataclass

from app.exchange.sheets.cells import is_number, says_nothing
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.roles import KINDS, NOTES
from app.exchange.sheets.vocabulary import plain


@dataclass(frozen=True)
class Column:
    index: int
    group: str
    """From the upper row of a two-row header."""
    own: str
    samples: tuple[str, ...]
    role: str = NOTES

    @property
    def heading(self) -> str:
        return f"{self.group} {self.own}".strip()

    @property
    def label(self) -> str:
        """What its numbers are about: the heading, without the form that they take."""
        return " ".join(re.sub(r"\b(pfd|pfdavg|avg|rrf|credits?|of|value)\b", "", plain(self.heading)).split())

    @property
    def filled(self) -> list[str]:
        return [text for text in self.samples if text and not says_nothing(text) and not is_error(text)]

    @property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.filled)) >= len(self.filled) > 0


@dataclass(frozen=True)
class Layout:
    kind: str
    header: int
    depth: int
    """How many rows the header has."""
    columns: list[Column]
    score: float = 0

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    @property
    def lacks(self) -> list[tuple[str, ...]]:
        return [group for group in KINDS[self.kind].needs if not self.having(*group)]

    @property
    def is_recognised(self) -> bool:
        # A list of one column cannot score more.
        return self.score >= (2 if len(self.columns) == 1 else 3)
