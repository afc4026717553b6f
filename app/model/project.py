"""A whole project, as a project file holds it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, Kind, Name
from app.model.prevention import Layer
from app.model.sif import Sif
from app.model.text import FilledLine, Note

MAX_ITEMS = {Kind.HAZARD: 5_000, Kind.SIF: 5_000, Kind.LAYER: 10_000, Kind.ASSESSMENT: 20_000}


class Details(Item):
    name: FilledLine
    description: Note = ""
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

    def items(self) -> Iterator[Item]:
        yield from (self.details, self.criteria, *self.sifs, *self.layers, *self.hazards, *self.assessments)
