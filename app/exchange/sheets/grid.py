"""A sheet as rows of text, whatever kind of file it came from."""

import re
import unicodedata
from dataclasses import dataclass, field

MAX_ROWS = 50_000
MAX_CELLS = 2_000_000
TOO_LARGE = f"It has more than {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Copy the table to a sheet of its own."
ERROR = "#ERROR!"
UNCOMPUTED = "#FORMULA!"

Address = tuple[int, int]
"""Row and column, from 0."""
Span = tuple[Address, Address]

_ERRORS = re.compile(r"#(n/?[av]|[a-zä/0]{3,12}[!?])|err:\d{3}|#{3,}", re.I)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad\x1a"))


@dataclass
class Looks:
    """How a sheet is shown, where that says more than its values do."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[Address] = field(default_factory=set)
    worded: dict[Address, str] = field(default_factory=dict)
    """Number formats that add a unit, with {} for the number."""


@dataclass(frozen=True)
class Grid:
    name: str
    rows: list[list[str]]
    merged: list[Span] = field(default_factory=list)
    looks: Looks = field(default_factory=Looks)
    is_hidden: bool = False
    is_delimited: bool = False
    refusal: str = ""
    """Why it was not read."""

    def cell(self, row: int, column: int) -> str:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""

    @property
    def width(self) -> int:
        return max((at + 1 for row in self.rows for at, text in enumerate(row) if text), default=0)


def is_too_large(rows: int, columns: int) -> bool:
    return rows > MAX_ROWS or rows * columns > MAX_CELLS


def is_error(text: str) -> bool:
    return bool(_ERRORS.fullmatch(text))


def trimmed(text: str) -> str:
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE).strip())


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def column_number(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name))) - 1
