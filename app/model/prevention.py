"""The left side of the bow-tie: causes and protection layers, and the consequences that they guard against."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from app.model.criteria import category_name, severity_name
from app.model.parts import Item, Kind, Name, Path, Reference, Row
from app.model.quantities import Frequency, Pfd, Probability
from app.model.text import Choice, Keyword, Line, Note, Tag, Tags, require_unique

LAYER_KINDS = {
    "bpcs": "Control loop",
    "operator": "Operator",
    "relief": "Relief device",
    "passive": "Passive barrier",
    "other": "Other layer",
}
CAUSE_KINDS = {"bpcs": "Control loop", "operator": "Human error", "other": "Other cause"}


class Layer(Item):
    tag: Tag
    name: Line = ""
    kind: Keyword = "other"
    pfd: Pfd = Field(default=Pfd(), title="PFD")
    acts: Literal["", "before", "after"] = Field(default="", title="timing")
    equipment: Tags = []
    notes: Note = ""

    item_kind = Kind.LAYER
    noun = "layer"

    @property
    def usual_timing(self) -> str:
        """Before the SIF errs on the safe side: in high demand, such a layer earns no credit."""
        return "after" if self.kind in ("relief", "passive") else "before"

    @property
    def acts_before(self) -> bool:
        return (self.acts or self.usual_timing) == "before"


def _credited_once(tags: list[str]) -> list[str]:
    require_unique(tags, "layer")
    return tags


LayerTags = Annotated[list[Tag], AfterValidator(_credited_once), Field(max_length=20)]


class Factor(Row):
    """An enabling condition or a conditional modifier."""

    name: Line = ""
    probability: Probability = Probability()

    noun = "factor"


Factors = Annotated[list[Factor], Field(max_length=20)]


def _layer_references(row: Path, tags: list[str]) -> Iterator[Reference]:
    return (Reference((*row, "layers", tag), Name(Layer.noun, tag, Kind.LAYER)) for tag in tags)


class Cause(Row):
    name: Line = ""
    kind: Keyword = "other"
    frequency: Frequency = Frequency()
    equipment: Tags = []
    enablers: Factors = []
    layers: LayerTags = []
    modifiers: Factors = []

    noun = "cause"

    def event_frequency(self, layers: Mapping[str, Layer]) -> Fraction | None:
        """Frequency × enablers × layers. Modifiers bear on the harm that follows the event, so they earn nothing."""
        numbers = [
            self.frequency,
            *(one.probability for one in self.enablers),
            *(layers[tag].pfd for tag in self.layers),
        ]
        return prod((one.known for one in numbers), start=Fraction(1)) if all(one.filled for one in numbers) else None

    def references(self) -> Iterator[Reference]:
        return _layer_references(("causes", self.id), self.layers)


class Consequence(Row):
    category: Choice = ""
    severity: Choice = ""
    description: Line = ""
    layers: LayerTags = []
    modifiers: Factors = []

    noun = "consequence"

    def references(self) -> Iterator[Reference]:
        row = ("consequences", self.id)
        if self.category:
            yield Reference((*row, "category"), category_name(self.category))
        if self.category and self.severity:
            yield Reference((*row, "severity"), severity_name(self.category, self.severity))
        yield from _layer_references(row, self.layers)
