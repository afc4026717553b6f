"""A hazard is a bow-tie around one hazardous event."""

from collections.abc import Iterator

from app.model.mitigation import Mitigation
from app.model.parts import Item, Kind, Name, Reference
from app.model.text import Line, Note, Tag


class Hazard(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    mitigation: Mitigation = Mitigation()

    kind = Kind.HAZARD
    noun = "hazard"

    def declares(self) -> dict[str, Name]:
        return super().declares() | self.mitigation.declares(self.tag)

    def references(self) -> Iterator[Reference]:
        yield from self.mitigation.references(self.tag)
