"""A hazard is a bow-tie around one hazardous event."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Self

from pydantic import Field

from app.model.figures import figure
from app.model.mitigation import Mitigation
from app.model.parts import Item, Kind, Name, Reference
from app.model.prevention import Cause, Consequence, Layer
from app.model.quantities import DerivedFrequency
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

    def event_frequency(self, layers: Mapping[str, Layer]) -> Fraction | None:
        """What the left side lets through. None while it has no cause, or a blank."""
        parts = [cause.event_frequency(layers) for cause in self.causes]
        return sum(filter(None, parts), Fraction(0)) if parts and None not in parts else None

    def resolved(self, layers: Mapping[str, Layer]) -> Self:
        """With the mitigation frequency worked out, where it follows from the causes."""
        if self.mitigation.frequency_from == "typed":
            return self
        exact = self.event_frequency(layers)
        shown = None if exact is None else figure(exact, 6).replace(",", "")
        frequency = DerivedFrequency.model_construct(value=shown, source="From the causes", worked_out=exact)
        return self.model_copy(update={"mitigation": self.mitigation.model_copy(update={"frequency": frequency})})

    def declares(self) -> dict[str, Name]:
        return super().declares() | self.mitigation.declares(self.tag)

    def references(self) -> Iterator[Reference]:
        for row in self._guarded:
            yield from row.references()
        yield from self.mitigation.references(self.tag)
