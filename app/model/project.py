"""A whole project, as a project file holds it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.minutes import Meeting, Minute
from app.model.parts import Item, ItemT, Kind, Name
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import FilledLine, Line, Note

MAX_ITEMS = {
    Kind.HAZARD: 5_000,
    Kind.SIF: 5_000,
    Kind.LAYER: 10_000,
    Kind.ASSESSMENT: 20_000,
    Kind.NOTE: 20_000,
    Kind.MEETING: 1_000,
}


def _picture(address: str) -> str:
    form = (
        r"data:image/(png;base64,iVBO|jpeg;base64,/9j/)(?:[A-Za-z0-9+/]{4})+(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?"
    )
    if address and (len(address) > 400_000 or not re.fullmatch(form, address)):
        raise ValueError("A logo must be a PNG or a JPEG of at most 300 kB, as a data: address.")
    return address


class Details(Item):
    name: FilledLine
    description: Note = ""
    client: Line = ""
    company: Line = Field(default="", title="author of the report")
    document_number: Line = ""
    paper: Literal["a4", "letter"] = "a4"
    logo: Annotated[str, AfterValidator(_picture)] = ""
    archived: bool = False

    item_kind = Kind.PROJECT
    noun = "the project"

    @property
    def label(self) -> str:
        return ""

    def declares(self) -> dict[str, Name]:
        return {}


@dataclass(frozen=True)
class Project:
    details: Details
    criteria: Criteria
    sifs: list[Sif] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    hazards: list[Hazard] = field(default_factory=list)
    assessments: list[Assessment] = field(default_factory=list)
    notes: list[Minute] = field(default_factory=list)
    meetings: list[Meeting] = field(default_factory=list)

    @classmethod
    def of(cls, items: Iterable[Item]) -> "Project":
        ordered = sorted(items, key=lambda item: (item.position, item.id))

        def each(shape: type[ItemT]) -> list[ItemT]:
            return [item for item in ordered if isinstance(item, shape)]

        registers = each(Sif), each(Layer), each(Hazard), each(Assessment), each(Minute), each(Meeting)
        return cls(each(Details)[0], each(Criteria)[0], *registers)

    def items(self) -> Iterator[Item]:
        yield from (self.details, self.criteria, *self.sifs, *self.layers, *self.hazards, *self.assessments)
        yield from self.notes
        yield from self.meetings
