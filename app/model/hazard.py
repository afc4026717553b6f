"""A hazard is a bow-tie around one hazardous event."""

from collections.abc import Iterator

from pydantic import Field

from app.model.mitigation import Mitigation
from app.model.parts import Item, Kind, Name, Reference
from app.model.prevention import Cause, Consequence
from app.model.text import Line, Note, Tag


class Hazard(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    causes: list[Cause] = Field(default=[], max_length=100)
    consequences: list[Consequence] = Field(default=[], max_length=30)
    mitigation: Mitigation = Mitigation()

    item_kind = Kind.HAZARD
    noun = "hazard"

    @property
    def layer_tags(self) -> list[str]:
        return list(dict.fromkeys(tag for row in self._guarded for tag in row.layers))

    @property
    def _guarded(self) -> list[Cause | Consequence]:
        return [*self.causes, *self.consequences]

    def declares(self) -> dict[str, Name]:
        return super().declares() | self.mitigation.declares(self.tag)

    def references(self) -> Iterator[Reference]:
        for row in self._guarded:
            yield from row.references()
        yield from self.mitigation.references(self.tag)
