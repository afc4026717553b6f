"""An option: a named set of changes to a study, which is no part of any target until it is applied."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, JsonValue, model_validator

from app.model.parts import Item, Kind, Register, Row
from app.model.quantities import as_typed
from app.model.text import NOTE_LENGTH, Line, Note, Tag, checked_text, listed

REGISTERS = {kind.plural: kind for kind in (Kind.SIF, Kind.LAYER, Kind.VALUE, Kind.HAZARD, Kind.ASSESSMENT)}
"""With the criteria, these are what an option can change."""
CITED = (Kind.DOCUMENT, Kind.NODE)
"""What it can refer to, but not change."""
NEVER_CHANGED = ("id", "position", "adopted", "accepted", "look_again")
"""The fields of an item that no option has a say in."""

_DEEPEST = 6


def as_text(value: Any, depth: int = 0) -> Any:
    """With every number as it would be typed, and no blanks, so that it is the same after a trip through a workbook."""
    if depth > _DEEPEST:
        raise ValueError("This is nested too deeply to be an input.")
    if isinstance(value, dict):
        fields = {checked_text(name, NOTE_LENGTH): as_text(member, depth + 1) for name, member in value.items()}
        return {name: member for name, member in fields.items() if member is not None} or None
    if isinstance(value, list):
        return [text for member in value if (text := as_text(member, depth + 1)) is not None] or None
    text = checked_text(as_typed(value), NOTE_LENGTH)
    return text if text.strip() else None


Value = Annotated[JsonValue, AfterValidator(as_text)]


class Change(Row):
    """One step. A row that it adds has the change's own id, so that a page can go on editing that row."""

    action: Literal["set", "add", "remove", "order"]
    path: list[Note] = Field(min_length=2, max_length=16)
    """As in the project file, with each row by its tag or name: hazards, H-1, mitigation, subsystems, LHD, pfd."""
    was: Value = Field(default=None, title="starting value")
    """What the study held when the change was made. For a row that is removed, a hash of it."""
    now: Value = Field(default=None, title="new value")
    before: Note = Field(default="", title="following row")
    """Where an added row goes. Blank is the end."""

    noun = "change to"

    @model_validator(mode="after")
    def _changes_only_inputs(self) -> Self:
        part, *rest = self.path
        if part != Kind.CRITERIA and part not in REGISTERS:
            raise ValueError(f"An option can change only {listed([Kind.CRITERIA.value, *REGISTERS])}.")
        inside = rest if part == Kind.CRITERIA else rest[1:]
        added = self.now if self.action == "add" and isinstance(self.now, dict) else {}
        if any(name in NEVER_CHANGED for name in inside[:1] or added) or "id" in added:
            raise ValueError("An option cannot adopt a target, accept a finding, or set an id or a position.")
        if not inside and not (added or self.action == "remove"):
            raise ValueError("A whole item can only be removed, or added with its fields in “now”.")
        if self.action == "add" and (isinstance(self.now, list) or _holds_rows(self.now)):
            raise ValueError("Add each row of a list by a change of its own.")
        if self.action == "order" and not (_is_names(self.was) and _is_names(self.now) and self._keeps_rows):
            raise ValueError("A change of order needs the same rows in “was” and in “now”.")
        return self

    @property
    def _keeps_rows(self) -> bool:
        return isinstance(self.was, list) and isinstance(self.now, list) and set(self.was) == set(self.now)

    @property
    def label(self) -> str:
        steps = self.path if self.path[0] == Kind.CRITERIA else self.path[1:]
        return " › ".join(step for step in steps if step not in ("mitigation", "value"))


def _holds_rows(value: object) -> bool:
    if isinstance(value, dict):
        return any(map(_holds_rows, value.values()))
    return isinstance(value, list) and any(isinstance(member, dict) for member in value)


def _is_names(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(name, str) for name in value) and len(set(value)) == len(value)


class Option(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    in_report: bool = Field(default=False, title="mark for the report")
    changes: list[Change] = Field(default=[], max_length=5_000)

    item_kind = Kind.OPTION
    kept_in = Register(most=100, tag_prefix="OPT", guidance="No option is part of any target until it is applied.")
    noun = "option"
