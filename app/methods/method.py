"""What a method is given, and what it must bring."""

import hashlib
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from types import ModuleType
from typing import Any, Generic, TypeVar

from app.methods.bow_tie_part import BowTiePart
from app.methods.context import Context
from app.methods.insight.allocation import Allocation
from app.methods.insight.model import Model
from app.methods.insight.reasons import Reasons
from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, ItemT, Path
from app.model.prevention import Layer, by_spelling
from app.model.quantities import DerivedPfd, Pfd
from app.model.sif import Sif

A = TypeVar("A", bound=Assessment)


def edited(item: ItemT, changes: Mapping[Path, object]) -> ItemT:
    """With those of the changes that are to this item."""
    if all(path[:2] != (item.item_kind, item.id) for path in changes):
        return item
    data = item.model_dump()
    for (kind, item_id, *steps, last), text in changes.items():
        if (kind, item_id) == (item.item_kind, item.id):
            node: Any = data
            for step in steps:
                node = next(row for row in node if row["id"] == step) if isinstance(node, list) else node[step]
            node[last] = text or None
    return type(item).model_validate(data)


@dataclass(frozen=True)
class Case(Generic[A]):
    """An assessment with all that its result may depend on. Its references are known to hold."""

    assessment: A
    hazard: Hazard
    sif: Sif
    criteria: Criteria
    layers: Mapping[str, Layer]
    """Those that the hazard credits, by tag."""
    stored: str = ""
    """The items' stored text, where it is at hand. It makes the fingerprint quicker."""
    context: Context = field(default_factory=Context)

    def __post_init__(self) -> None:
        # Here, so that nothing can read a typed frequency that the team has set aside.
        object.__setattr__(self, "hazard", self.hazard.resolved(self.before_the_event))

    @cached_property
    def links(self) -> Mapping[str, tuple[str, ...]]:
        """By layer tag, the SIF that the layer is. Standing alone, it can still tell its own SIF."""
        if self.context.links is not None:
            return self.context.links
        own = by_spelling([self.sif.tag])
        return {tag: meant for tag, layer in self.layers.items() if (meant := layer.meant(own))}

    def sif_of(self, layer: Layer) -> str:
        meant = self.links.get(layer.tag, ())
        return meant[0] if len(meant) == 1 else ""

    @cached_property
    def before_the_event(self) -> dict[str, Layer]:
        """The layers as they lower a mitigation model's frequency: a SIF at its claim, or else its solved target."""

        def credited(layer: Layer) -> Layer:
            sif, pfd = self.sif_of(layer), layer.pfd
            if not sif:
                return layer.model_copy(update={"pfd": Pfd()})
            if sif == self.sif.tag or sif in self.context.mitigating:
                pfd = DerivedPfd.of(Fraction(1), "No credit: this SIF acts in the mitigation model")
            elif not pfd.filled and sif in self.context.pfds:
                pfd = DerivedPfd.of(self.context.pfds[sif], f"The target of {sif}")
            return layer.model_copy(update={"sif": sif, "pfd": pfd})

        if self.hazard.mitigation.frequency_from == "typed":
            return dict(self.layers)
        return {tag: credited(layer) if tag in self.links else layer for tag, layer in self.layers.items()}

    @property
    def key(self) -> str:
        """Differs whenever the result can: with the inputs, or with the rest of the study."""
        return hashlib.sha256(f"{self.fingerprint}{self.context!r}".encode()).hexdigest()

    @cached_property
    def fingerprint(self) -> str:
        """Differs whenever any of its items does."""
        text = self.stored or "".join(item.model_dump_json(exclude_defaults=True) for item in self.items())
        return hashlib.sha256(text.encode()).hexdigest()

    def edited(self, changes: Mapping[Path, object]) -> "Case[A]":
        """With new values in some fields, each at an edit's path."""
        layers = {tag: edited(layer, changes) for tag, layer in self.layers.items()}
        hazard, sif, criteria = edited(self.hazard, changes), edited(self.sif, changes), edited(self.criteria, changes)
        return Case(edited(self.assessment, changes), hazard, sif, criteria, layers, context=self.context)

    def items(self) -> Iterator[Item]:
        yield from (self.assessment, self.hazard, self.sif, self.criteria)
        yield from self.layers.values()


@dataclass(frozen=True)
class Method(Generic[A]):
    """Its worksheet is `templates/methods/<key>.html`."""

    key: str
    title: str
    purpose: str
    inputs: type[A]
    result: type[Result]
    evaluate: Callable[[Case[A]], Result]
    basis: Callable[[Case[A]], object]
    """The numbers and choices that the result rests on. When they move, an adopted target is flagged."""
    start: Callable[[Criteria], Mapping[str, object]] = lambda criteria: {}
    """The inputs that a new assessment begins with."""
    uses_causes: bool = False
    uses_mitigation: bool = False
    """Whether it reads the left side of the bow-tie, and the right. With either, the report draws the bow-tie."""
    views: tuple[tuple[str, str, str], ...] = ()
    """Its own further views: the end of the address, the tab and a hint."""
    model: Callable[[Case[A], Any], Model] | None = None
    """The same sums for many values at once. This and the next two are given a result that is not incomplete."""
    reasons: Callable[[Case[A], Any], list[Reasons]] | None = None
    allocation: Callable[[Case[A], Any], Allocation] | None = None
    """Its result then needs a `tolerable` field, by which the cheapest values are checked."""
    explained: Callable[[Case[A], Result], Result] = lambda case, result: result
    """The result with the keys that `silroom evaluate --explain` adds."""
    in_bow_tie: Callable[[A, Any], BowTiePart] = lambda assessment, result: BowTiePart()
    """It is given None for a result that is not ready."""
    has_own_limit: Callable[[A], bool] = lambda assessment: False
    """Whether the assessment's inputs give a limit, in place of those of the risk criteria."""
    severity_chances: Callable[[Case[A]], Mapping[str, Fraction]] | None = None
    """For a method that reads the event but not the F matrix: the chance of each severity of the event's category.

    The proof multiplies them by its own frequency of the event. It is called only where the result is ok.
    """

    @property
    def uses_f_matrix(self) -> bool:
        return self.uses_mitigation and not self.severity_chances

    def categories_limiting(self, assessment: A, hazard: Hazard) -> set[str] | None:
        """Those whose tolerable frequencies it is judged against. None if it has a yardstick of its own."""
        if self.has_own_limit(assessment):
            return None
        if self.uses_causes:
            return {row.category for row in hazard.consequences}
        if self.severity_chances:
            return {hazard.mitigation.category}
        return {hazard.mitigation.category, *hazard.mitigation.categories} if self.uses_mitigation else None

    @property
    def module(self) -> ModuleType:
        """That of its inputs, so that its template can show the module's defaults."""
        return sys.modules[self.inputs.__module__]

    def failed(self, message: str) -> Result:
        return self.result(status="incomplete", summary=message)
