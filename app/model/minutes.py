"""What a workshop writes down beside the study: meetings, comments, actions, assumptions and the parking lot."""

from contextlib import suppress
from datetime import date
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Name, RefersTo, Register, Row
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import Choice, Line, Note, Tag, Tags

NoteType = Literal["action", "assumption", "parked", "comment"]
NOTE_TYPES = {"action": "Action", "assumption": "Assumption", "parked": "Parked item", "comment": "Comment"}
PRIORITIES = {"high": "High", "medium": "Medium", "low": "Low"}
CLOSURE_FIELDS = ("closed_by", "closed_at")


def _day(text: str) -> str:
    with suppress(ValueError):
        return text and date.fromisoformat(text).isoformat()
    raise ValueError("Write a date as year-month-day, such as 2027-03-31.")


def _said(text: str) -> str:
    if not text.strip():
        raise ValueError("Write something first.")
    return text.strip()


Day = Annotated[Line, AfterValidator(_day)]


class Answer(Row):
    """To an action or a comment. A later answer is added, and replaces none."""

    response: Annotated[Note, AfterValidator(str.strip)] = ""
    evidence: Annotated[Note, AfterValidator(str.strip)] = ""
    by: Line = ""
    at: Line = ""

    noun = "answer"

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        _said(self.response + self.evidence)
        return self


class Closure(NamedTuple):
    note: str
    by: str
    at: str


class Minute(Item):
    """A note, about the whole project or about a hazard, SIF, assessment or revision."""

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
    priority: Literal["", "high", "medium", "low"] = ""
    answers: list[Answer] = Field(default=[], max_length=200)
    closed_by: Line = ""
    closed_at: Line = ""
    with_signature: bool = False
    """It is the copy of a signature's comment, made to hold the answers."""

    item_kind = Kind.NOTE
    kept_in = Register(
        most=20_000, fixed=("type", "by", "at", "revision", "with_signature", *CLOSURE_FIELDS), is_minutes=True
    )
    noun = "note"

    @property
    def subject(self) -> Name | None:
        """The most particular of the items that it names."""
        return next((use.name for use in reversed(list(self.references()))), None)

    @property
    def response(self) -> str:
        """The latest one."""
        return next((answer.response for answer in reversed(self.answers) if answer.response), "")

    @property
    def evidence(self) -> str:
        """The latest that was given."""
        return next((answer.evidence for answer in reversed(self.answers) if answer.evidence), "")

    @property
    def closure(self) -> Closure | None:
        """None also for a note that release 0.1.0 closed, which recorded no name."""
        is_recorded = self.status == "closed" and (self.closed_by or self.closed_at)
        return Closure(self.id, self.closed_by, self.closed_at) if is_recorded else None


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
