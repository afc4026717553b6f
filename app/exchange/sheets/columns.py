"""A sheet's columns, each with its heading, some of its cells and its role."""

from dataclasses import dataclass
from functools import cached_property

from app.exchange.sheets.cells import is_number, says_nothing
from app.exchange.sheets.grid import is_error, letters
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.roles import KINDS, NOTES


@dataclass(frozen=True)
class Column:
    index: int
    group: str
    """From the upper row of a two-row header."""
    own: str
    samples: tuple[str, ...]
    role: str = NOTES
    is_chosen: bool = False
    """Whether a person gave it this role."""
    category: str = ""
    """The only category of harm that its cells are about."""
    doubt: str = ""
    """Why its role has to be asked for."""

    @property
    def heading(self) -> str:
        return f"{self.group} {self.own}".strip()

    @property
    def letter(self) -> str:
        return letters(self.index)

    @property
    def place(self) -> Place:
        return Place(None, self.index, self.heading)

    @cached_property
    def filled(self) -> list[str]:
        return [text for text in self.samples if text and not says_nothing(text) and not is_error(text)]

    @cached_property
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
