"""A saved mapping: what a person has told Silroom about one team's sheets, to use again on the next."""

from collections import Counter
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from app.exchange.sheets.columns import Column, Layout
from app.exchange.sheets.roles import KINDS
from app.model.problems import invalid
from app.model.text import fold

MAX_MAPPING_BYTES = 200_000


class SavedMapping(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: Literal["silroom-mapping/1"]
    kind: Literal["lopa", "hazards", "sifs", "f-matrix"]
    header_rows: int | None = Field(default=None, ge=1, le=2)
    columns: dict[str, str] = {}
    """Roles by heading, since the next sheet may have its columns in other places. A repeated heading ends in #2."""
    credits: dict[str, bool] = {}

    @classmethod
    def of(cls, layout: Layout, header_rows: int | None, credits: dict[str, bool]) -> "SavedMapping":
        """Only what was chosen, so that Silroom still asks about whatever else is in doubt."""
        columns = {key: column.role for key, column in _by_heading(layout).items() if column.is_chosen}
        given = {"kind": layout.kind, "header_rows": header_rows, "columns": columns, "credits": credits}
        return cls.model_validate({"format": "silroom-mapping/1", **given})

    def roles_in(self, layout: Layout) -> dict[str, str]:
        """By column letter."""
        roles = {fold(heading): role for heading, role in self.columns.items()} if layout.kind == self.kind else {}
        return {column.letter: roles[fold(key)] for key, column in _by_heading(layout).items() if fold(key) in roles}

    def lacking_in(self, layout: Layout) -> list[str]:
        present = set(map(fold, _by_heading(layout)))
        return [heading for heading in self.columns if fold(heading) not in present]

    @property
    def text(self) -> str:
        return self.model_dump_json(indent=2, exclude_none=True) + "\n"


def read_mapping(content: bytes | str) -> SavedMapping:
    if len(content) > MAX_MAPPING_BYTES:
        raise invalid("This is too large to be a saved mapping.")
    try:
        mapping = SavedMapping.model_validate_json(
            content.removeprefix(b"\xef\xbb\xbf") if isinstance(content, bytes) else content
        )
    except ValidationError:
        raise invalid("This is not a mapping that Silroom saved.") from None
    if unknown := set(mapping.columns.values()) - set(KINDS[mapping.kind].roles):
        raise invalid(f"The mapping has the role “{min(unknown)}”, which no column can have.")
    return mapping


def _by_heading(layout: Layout) -> dict[str, Column]:
    seen, found = Counter[str](), {}
    for column in layout.columns:
        heading = column.heading or f"(no heading, column {column.letter})"
        seen[fold(heading)] += 1
        found[heading if seen[fold(heading)] == 1 else f"{heading} #{seen[fold(heading)]}"] = column
    return found
