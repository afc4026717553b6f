"""The left side of the bow-tie: causes and protection layers, and the consequences that they guard against."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from app.model.criteria import category_name, severity_name
from app.model.parts import Item, Kind, Name, Part, Path, Reference, RefersTo, Register, Row
from app.model.quantities import Frequency, ItemCount, Pfd, Probability
from app.model.sif import Sif
from app.model.text import Choice, FilledLine, Keyword, Line, Note, Tag, Tags, require_unique, spelling

LAYER_KINDS = {
    "bpcs": "Control loop",
    "operator": "Operator",
    "relief": "Relief device",
    "passive": "Passive barrier",
    "sif": "SIF",
    "other": "Other layer",
}
LAYER_STATUSES = {"existing": "Existing", "proposed": "Proposed", "out-of-service": "Out of service"}
LAYER_TESTS = ("specific", "independent", "dependable", "auditable")
CAUSE_KINDS = {"bpcs": "Control loop", "operator": "Human error", "other": "Other cause"}


class Layer(Item):
    tag: Tag
    name: Line = ""
    kind: Keyword = "other"
    pfd: Pfd = Field(default=Pfd(), title="PFD")
    acts: Literal["", "before", "after"] = Field(default="", title="timing")
    equipment: Tags = []
    status: Literal["existing", "proposed", "out-of-service"] = "existing"
    sif: Annotated[Choice, RefersTo(Sif)] = Field(default="", title="SIF")
    outside: bool = Field(default=False, title="mark of a SIF outside this study")
    notes: Note = ""

    item_kind = Kind.LAYER
    kept_in = Register(most=10_000, tag_prefix="IPL")
    noun = "layer"

    @property
    def earns_credit(self) -> bool:
        return self.status == "existing"

    @property
    def spellings(self) -> list[str]:
        """Of the SIF tags that would make this layer that SIF, the strongest first."""
        return [spelling(self.sif)] if self.sif else [text for text in map(spelling, (self.tag, self.name)) if text]

    def meant(self, sifs: Mapping[str, list[str]]) -> tuple[str, ...]:
        """The SIF that this layer is, from SIF tags by their spelling. Several if the spelling leaves it open."""
        if self.sif:
            return (self.sif,)
        for text in (self.tag, self.name):
            if found := sifs.get(spelling(text)):
                return (text,) if text in found else tuple(found)
        return ()

    @property
    def usual_timing(self) -> str:
        """Before the SIF errs on the safe side: in high demand, such a layer earns no credit."""
        return "after" if self.kind in ("relief", "passive") else "before"

    @property
    def acts_before(self) -> bool:
        return (self.acts or self.usual_timing) == "before"


def by_spelling(tags: Iterable[str]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for tag in tags:
        if text := spelling(tag):
            found.setdefault(text, []).append(tag)
    return found


def cause_name(hazard: str, name: str) -> Name:
    return Name("cause", name, Kind.HAZARD, hazard)


def _credited_once(tags: list[str]) -> list[str]:
    require_unique(tags, "layer")
    return tags


LayerTags = Annotated[list[Tag], AfterValidator(_credited_once), Field(max_length=20)]


class Factor(Row):
    """An enabling condition or a conditional modifier."""

    name: Line = ""
    probability: Probability = Probability()
    shared: Choice = Field(default="", title="shared value")

    noun = "factor"

    @property
    def copied_fields(self) -> tuple[str, ...]:
        return ("probability",) if self.shared else ()


Factors = Annotated[list[Factor], Field(max_length=20)]


def _layer_references(row: Path, tags: list[str], field: str = "layers") -> Iterator[Reference]:
    return (Reference((*row, field, tag), Name(Layer.noun, tag, Kind.LAYER)) for tag in tags)


class Judgement(Part):
    """What the team said of one layer on one cause or consequence."""

    reason: Line = ""
    specific: bool = False
    independent: bool = False
    dependable: bool = False
    auditable: bool = False

    @property
    def passed(self) -> list[str]:
        return [test for test in LAYER_TESTS if getattr(self, test)]


class _Guarded(Row):
    """A cause or a consequence. Its `uncredited` layers are there, but earn nothing on its paths."""

    if TYPE_CHECKING:
        layers: list[str]
        uncredited: list[str]
        judgements: dict[str, Judgement]

    @field_validator("uncredited", check_fields=False)
    @classmethod
    def _not_credited_too(cls, tags: list[str], info: ValidationInfo) -> list[str]:
        if both := [tag for tag in tags if tag in info.data.get("layers", ())]:
            raise ValueError(f"{both[0]} is listed here already. It is either credited or not.")
        return tags

    @field_validator("judgements", check_fields=False)
    @classmethod
    def _only_of_its_layers(cls, judgements: dict[str, Judgement], info: ValidationInfo) -> dict[str, Judgement]:
        """A judgement goes with its layer."""
        tags = [*info.data.get("layers", ()), *info.data.get("uncredited", ())]
        return {tag: said for tag, said in judgements.items() if tag in tags and said != Judgement()}

    def judgement(self, tag: str) -> Judgement:
        return self.judgements.get(tag, _UNJUDGED)

    def _layer_uses(self, row: Path) -> Iterator[Reference]:
        yield from _layer_references(row, self.layers)
        yield from _layer_references(row, self.uncredited, "uncredited")
        for tag in self.judgements:
            yield Reference((*row, "judgements", tag), Name(Layer.noun, tag, Kind.LAYER), "key")


_UNJUDGED = Judgement.model_construct()


class Cause(_Guarded):
    name: Line = ""
    kind: Keyword = "other"
    frequency: Frequency = Frequency()
    count: ItemCount = Field(default=ItemCount(), title="number of like items")
    per_operation: Probability = Field(default=Probability(), title="probability per operation")
    equipment: Tags = []
    enablers: Factors = []
    layers: LayerTags = []
    modifiers: Factors = []
    shared: Choice = Field(default="", title="shared frequency")
    uncredited: LayerTags = Field(default=[], title="safeguards that are not credited")
    judgements: dict[Tag, Judgement] = Field(default={}, title="judgement")

    noun = "cause"

    @property
    def copied_fields(self) -> tuple[str, ...]:
        return ("frequency",) if self.shared else ()

    @property
    def rate(self) -> Fraction | None:
        """How often it happens a year: frequency × count × probability per operation, of those that are given."""
        given = [number.known for number in (self.count, self.per_operation) if number.filled]
        return prod(given, start=self.frequency.known) if given and self.frequency.filled else self.frequency.exact

    def credited(self, layers: Mapping[str, Layer]) -> list[Layer]:
        """Its existing layers. Two that name one SIF fail together, so only the weaker claim counts."""
        kept: dict[str, Layer] = {}
        for layer in (layers[tag] for tag in self.layers if layers[tag].earns_credit):
            twin = kept.setdefault(layer.sif or layer.id, layer)
            if (layer.pfd.exact or 0) > (twin.pfd.exact or 0):
                kept[layer.sif] = layer
        return list(kept.values())

    def event_frequency(self, layers: Mapping[str, Layer]) -> Fraction | None:
        """Rate × enablers × layers. Modifiers bear on the harm that follows the event, so they earn nothing."""
        numbers = [*(enabler.probability for enabler in self.enablers), *(layer.pfd for layer in self.credited(layers))]
        if self.rate is None or not all(number.filled for number in numbers):
            return None
        return prod((number.known for number in numbers), start=self.rate)

    def references(self) -> Iterator[Reference]:
        return self._layer_uses(("causes", self.id))


class Consequence(_Guarded):
    category: Choice = ""
    severity: Choice = ""
    description: Line = ""
    layers: LayerTags = []
    modifiers: Factors = []
    causes: list[FilledLine] = Field(default=[], max_length=100)
    """The names of those that lead to it. None means all."""
    without: Annotated[list[Tag], AfterValidator(_credited_once)] = Field(
        default=[], max_length=100, title="layers that are no help"
    )
    uncredited: LayerTags = Field(default=[], title="safeguards that are not credited")
    judgements: dict[Tag, Judgement] = Field(default={}, title="judgement")

    noun = "consequence"

    def no_help(self, cause: Cause) -> list[str]:
        """The layers that earn nothing on the path from this cause, wherever else they are listed."""
        return [*self.without, *self.uncredited, *cause.uncredited]

    def follows_from(self, cause: Cause) -> bool:
        return not self.causes or cause.name in self.causes

    def references(self) -> Iterator[Reference]:
        row = ("consequences", self.id)
        if self.category:
            yield Reference((*row, "category"), category_name(self.category))
        if self.category and self.severity:
            yield Reference((*row, "severity"), severity_name(self.category, self.severity))
        yield from self._layer_uses(row)
        yield from _layer_references(row, self.without, "without")
