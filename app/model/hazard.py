"""A hazard is a bow-tie around one hazardous event."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from app.model.figures import figure
from app.model.mitigation import Mitigation
from app.model.parts import Item, Kind, Name, Reference, Register
from app.model.prevention import Cause, Consequence, Layer, cause_name
from app.model.quantities import DerivedFrequency
from app.model.text import Line, Note, Tag, fold


class Hazard(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    causes: list[Cause] = Field(default=[], max_length=100)
    consequences: list[Consequence] = Field(default=[], max_length=30)
    mitigation: Mitigation = Mitigation()

    item_kind = Kind.HAZARD
    kept_in = Register(most=5_000, tag_prefix="H")
    noun = "hazard"

    @model_validator(mode="after")
    def _named_causes_differ(self) -> Self:
        names = [fold(cause.name) for cause in self.causes]
        for name in (name for row in self.consequences for name in row.causes):
            if names.count(fold(name)) > 1:
                raise ValueError(f"A consequence names the cause “{name}”, so only one cause may have that name.")
        return self

    @property
    def listed_layers(self) -> list[str]:
        """The tags of the layers on its causes and consequences."""
        return list(dict.fromkeys(tag for row in self._guarded for tag in row.layers))

    @property
    def layer_tags(self) -> list[str]:
        """Of every layer that it names, also as being no help."""
        return list(dict.fromkeys([*self.listed_layers, *(tag for row in self.consequences for tag in row.without)]))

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
        causes = {cause.id: cause_name(self.tag, cause.name) for cause in self.causes if cause.name}
        return super().declares() | causes | self.mitigation.declares(self.tag)

    def references(self) -> Iterator[Reference]:
        yield from super().references()
        for row in self._guarded:
            yield from row.references()
        for row in self.consequences:
            for name in row.causes:
                yield Reference(("consequences", row.id, "causes", name), cause_name(self.tag, name))
        yield from self.mitigation.references(self.tag)
