"""The named classes of a risk graph's parameter or a risk matrix's axis."""

from typing import Any

from pydantic import model_validator

from app.model.parts import Row
from app.model.text import Line, Tag


class Class(Row):
    name: Tag
    description: Line = ""

    noun = "class"

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_name(cls, data: Any) -> Any:
        return {"name": data} if isinstance(data, str) else data


def without_blanks(data: Any) -> Any:
    """A table of choices by name, less the ones that are not made."""
    if not isinstance(data, dict):
        return data
    kept = {key: str(value) if type(value) is int else without_blanks(value) for key, value in data.items()}
    return {key: value for key, value in kept.items() if value not in (None, "", {})}
