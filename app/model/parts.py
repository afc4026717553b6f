"""The shapes that every part of a study shares, and how parts name one another."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, model_validator

Path = tuple[str, ...]
"""The way to a value inside an item: field names, row ids and tags."""


def new_id() -> str:
    return secrets.token_hex(6)


class Kind(StrEnum):
    """The one list of the kinds of item, each after those it may refer to. `kinds.py` finds the type of each."""

    PROJECT = "project"
    CRITERIA = "criteria"
    DOCUMENT = "document"
    NODE = "node"
    SIF = "sif"
    LAYER = "layer"
    VALUE = "shared_value"
    HAZARD = "hazard"
    ASSESSMENT = "assessment"
    OPTION = "option"
    NOTE = "note"
    MEETING = "meeting"

    @property
    def plural(self) -> str:
        """Names its table, and its list in the project file."""
        return f"{self.value}s"


class Register(NamedTuple):
    """What the store and the workbook need to know of a kind of which a project has many."""

    most: int
    tag_prefix: str = ""
    fixed: tuple[str, ...] = ()
    """Fields that no edit may set."""
    is_minutes: bool = False
    """It records what happened, so it is not restored, copied or put in the workbook."""
    guidance: str = ""
    """For the top of its sheet, where the workbook has no layout of its own for it."""


class Name(NamedTuple):
    """Something that can be referred to: `Name("subsystem", "LHD", Kind.HAZARD, "H-1")`."""

    noun: str
    text: str
    owner: Kind
    within: str = ""


class Reference(NamedTuple):
    """A place that holds a name: as its value or member, as a key, or as a word in a rule."""

    path: Path
    name: Name
    held_as: Literal["value", "key", "word"] = "value"
    needed: bool = False
    """Whether the row or item that holds it means nothing without it."""


class Part(BaseModel):
    """Never changed in place. An unknown field is refused, since a misspelt input must not be ignored.

    Defaults are not stored, so a released default must never change.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_is_blank(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {key: value for key, value in data.items() if value is not None}
        return data

    @property
    def copied_fields(self) -> tuple[str, ...]:
        """Those that only repeat what another item holds. A file leaves them out."""
        return ()


class Row(Part):
    """A line of a table. Its id outlives renaming and reordering, and is left out of project files."""

    id: str = Field(default_factory=new_id)

    noun: ClassVar[str]

    @property
    def label(self) -> str:
        return str(getattr(self, "tag", "") or getattr(self, "name", ""))


class Item(Row):
    """What the store keeps whole: the project's details, its criteria, a hazard, SIF, layer or assessment."""

    position: float = 0

    item_kind: ClassVar[Kind]
    kept_in: ClassVar[Register | None] = None
    """None where a project has exactly one."""

    def declares(self) -> dict[str, Name]:
        """The names that others may use, by the id of the row that bears each."""
        return {self.id: Name(self.noun, self.label, self.item_kind)}

    def references(self) -> Iterator[Reference]:
        return self.field_references()

    def field_references(self) -> Iterator[Reference]:
        """Those in its fields that are marked `RefersTo`, and the documents that its sources cite."""
        yield from _cited(self, ())
        for field, shape in _referring_fields(type(self)).items():
            if isinstance(held := getattr(self, field), list):
                yield from (Reference((field, tag), Name(shape.noun, tag, shape.item_kind)) for tag in held)
            elif held:
                yield Reference((field,), Name(shape.noun, held, shape.item_kind))


@dataclass(frozen=True)
class RefersTo:
    """Marks a field of an item as the tag of another item, or a list of such tags.

    Renames then carry through, and removing the other item says where it is used.
    """

    shape: type[Item]


@cache
def _referring_fields(shape: type[Item]) -> dict[str, type[Item]]:
    marks = ((name, mark) for name, field in shape.model_fields.items() for mark in field.metadata)
    return {name: mark.shape for name, mark in marks if isinstance(mark, RefersTo)}


def _cited(node: object, path: Path) -> Iterator[Reference]:
    """A source is any part with a field `document`, at any depth."""
    if isinstance(node, Part):
        if tag := vars(node).get("document"):
            yield Reference((*path, "document"), Name("document", tag, Kind.DOCUMENT))
        for field in _fields_with_sources(type(node)):
            yield from _cited(getattr(node, field), (*path, field))
    elif isinstance(node, list):
        for row in node:
            yield from _cited(row, (*path, row.id))
    elif isinstance(node, dict):
        for key, member in node.items():
            yield from _cited(member, (*path, key))


@cache
def _fields_with_sources(shape: type[Part]) -> list[str]:
    return [name for name, field in shape.model_fields.items() if _holds_source(field.annotation)]


def _holds_source(annotation: object) -> bool:
    if inner := get_args(annotation):
        return any(map(_holds_source, inner))
    if isinstance(annotation, type) and issubclass(annotation, Part):
        return "document" in annotation.model_fields or bool(_fields_with_sources(annotation))
    return False


ItemT = TypeVar("ItemT", bound=Item)
