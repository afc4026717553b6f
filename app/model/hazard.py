"""A hazard is a bow-tie around one hazardous event."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Annotated, NamedTuple, Self, TypeVar

from pydantic import Field, model_validator

from app.model.document import Document
from app.model.figures import figure
from app.model.mitigation import Mitigation
from app.model.node import Node
from app.model.parts import Item, Kind, Name, Path, Reference, RefersTo, Register
from app.model.prevention import Cause, Consequence, Factor, Layer, cause_name
from app.model.quantities import DerivedFrequency, Quantity
from app.model.shared_value import SharedValue, Use, value_name
from app.model.text import Choice, Line, Note, Tag, Tags, fold

MOST_CAUSES, MOST_CONSEQUENCES = 100, 30

RowT = TypeVar("RowT", Cause, Factor)


class Sharable(NamedTuple):
    path: Path
    row: Cause | Factor
    use: Use

    @property
    def number(self) -> Quantity:
        number: Quantity = getattr(self.row, self.use)
        return number

    def is_like(self, other: "Sharable") -> bool:
        """It has the same name and the same number, with no source or range that the other lacks."""
        mine, theirs = self.number, other.number
        is_same = (self.use, fold(self.row.name), mine.exact) == (other.use, fold(other.row.name), theirs.exact)
        has_nothing_more = mine.source in theirs.source and mine.rationale in theirs.rationale
        has_nothing_more &= mine.document in ("", theirs.document)
        return is_same and has_nothing_more and (not mine.has_range or mine.range == theirs.range)


class Hazard(Item):
    tag: Tag
    name: Line = ""
    notes: Note = ""
    node: Annotated[Choice, RefersTo(Node)] = ""
    hazop_reference: Line = Field(default="", title="HAZOP reference")
    documents: Annotated[Tags, RefersTo(Document)] = []
    causes: list[Cause] = Field(default=[], max_length=MOST_CAUSES)
    consequences: list[Consequence] = Field(default=[], max_length=MOST_CONSEQUENCES)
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
        """Of every layer that it names, also as being no help or not credited."""
        unhelpful = [tag for row in self.consequences for tag in row.without]
        unhelpful += [tag for row in self._guarded for tag in row.uncredited]
        return list(dict.fromkeys([*self.listed_layers, *unhelpful]))

    def cause_label(self, cause: Cause) -> str:
        """Its text can run to many lines, so a cause goes by its number."""
        number = next((at for at, row in enumerate(self.causes, 1) if row.id == cause.id), None)
        return f"cause {number}" if number else f"“{cause.name}”" if cause.name else "a cause"

    def numbers(self) -> Iterator[Sharable]:
        """Every number that could be a shared value."""
        for row in self._guarded:
            path = ("causes" if isinstance(row, Cause) else "consequences", row.id)
            if isinstance(row, Cause):
                yield Sharable(path, row, "frequency")
                yield from (Sharable((*path, "enablers", own.id), own, "probability") for own in row.enablers)
            yield from (Sharable((*path, "modifiers", own.id), own, "probability") for own in row.modifiers)

    def with_values(self, values: Mapping[str, SharedValue]) -> Self:
        """With each row that uses one of these shared values at its number."""

        def updated(row: RowT, use: Use) -> RowT:
            value = values.get(row.shared)
            return row.model_copy(update={use: value.number}) if value and value.use == use else row

        def factors(row: Cause | Consequence, *fields: str) -> dict[str, list[Factor]]:
            return {field: [updated(own, "probability") for own in getattr(row, field)] for field in fields}

        if not any(number.row.shared in values for number in self.numbers()):
            return self
        causes = [
            updated(row, "frequency").model_copy(update=factors(row, "enablers", "modifiers")) for row in self.causes
        ]
        consequences = [row.model_copy(update=factors(row, "modifiers")) for row in self.consequences]
        return self.model_copy(update={"causes": causes, "consequences": consequences})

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

    def field_references(self) -> Iterator[Reference]:
        """With the shared values, so that the store can find their users too."""
        yield from super().field_references()
        for path, row, _ in (number for number in self.numbers() if number.row.shared):
            yield Reference((*path, "shared"), value_name(row.shared))
