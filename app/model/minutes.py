"""What a workshop writes down beside the study: meetings, comments, actions, assumptions and the parking lot."""

from contextlib import suppress
from datetime import date
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Name, RefersTo, Register
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import Choice, Line, Note, Tag, Tags

NoteType = Literal["action", "assumption", "parked", "comment"]
NOTE_TYPES = {"action": "Action", "assumption": "Assumption", "parked": "Parked item", "comment": "Comment"}


def _day(text: str) -> str:
    with suppress(ValueError):
        return text and date.fromisoformat(text).isoformat()
    raise ValueError("Write a date as year-month-day, such as 2027-03-31.")


def _said(text: str) -> str:
    if not text.strip():
        raise ValueError("Write something first.")
    return text.strip()


Day = Annotated[Line, AfterValidator(_day)]


class Minute(Item):
    """A note, about the whole project or about one hazard, SIF, assessment or revision."""

    tag: Tag
    type: NoteType
    text: Annotated[Note, AfterValidator(_said)]
    layer: Annotated[Choice, RefersTo(Layer)] = ""
    """The proposed layer that an action is to build."""
    hazard: Annotated[Choice, RefersTo(Hazard)] = ""
    sif: Annotated[Choice, RefersTo(Sif)] = Field(default="", title="SIF")
    assessment: Annotated[Choice, RefersTo(Assessment)] = ""
    revision: Choice = ""
    owner: Line = ""
    due: Day = Field(default="", title="due date")
    status: Literal["open", "closed"] = "open"
    by: Line = ""
    at: Line = ""

    item_kind = Kind.NOTE
    kept_in = Register(most=20_000, fixed=("type", "by", "at", "revision"), is_minutes=True)
    noun = "note"

    @property
    def subject(self) -> Name | None:
        """The most particular of the items that it names."""
        return next((use.name for use in reversed(list(self.references()))), None)


class Meeting(Item):
    """The changes made in it are those between its start and its end."""

    tag: Tag
    name: Line = ""
    date: Day = ""
    attendance: Tags = []
    notes: Note = ""
    started_at: Line = ""
    ended_at: Line = ""

    item_kind = Kind.MEETING
    kept_in = Register(most=1_000, fixed=("started_at", "ended_at"), is_minutes=True)
    noun = "meeting"

    @property
    def is_open(self) -> bool:
        return bool(self.started_at and not self.ended_at)
