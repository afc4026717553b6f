"""The file's last sheet: the study's inputs, and which of them each cell of the LOPA sheet shows."""

from typing import Any

from pydantic import BaseModel, ConfigDict

MARK = "Silroom LOPA sheet"
LINES, TARGETS, RECORD = "LOPA", "Targets", "Study data"
HEADER_ROW = 3
RECORD_ROW = 2
_CELL_LENGTH = 30_000

Pointer = tuple[str | int, ...]
"""The keys that lead to a number in a project file."""


class Number(BaseModel):
    model_config = ConfigDict(frozen=True)

    pointer: Pointer
    """Empty for a number that the study works out."""
    label: str
    value: float | None


class Record(BaseModel):
    project: dict[str, Any]
    headings: list[str]
    """Of the columns before the results."""
    wording: list[int]
    """The columns on which no result rests."""
    numbers: list[Number]
    lines: list[list[str | int]]
    """Each cell's text, or its place in `numbers`."""

    def as_cells(self) -> list[str]:
        """In ASCII and between bars, so that no spreadsheet trims or decodes it."""
        text = self.model_dump_json(ensure_ascii=True).replace("_x", "\\u005fx")
        return [f"|{text[at : at + _CELL_LENGTH]}|" for at in range(0, len(text), _CELL_LENGTH)]

    @classmethod
    def from_cells(cls, cells: list[str]) -> "Record":
        return cls.model_validate_json("".join(cell[1:-1] for cell in cells))
