"""What a method is given, and what it must bring."""

import hashlib
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import ModuleType
from typing import Any, Generic, TypeVar

from app.methods.insight.allocation import Allocation
from app.methods.insight.model import Model
from app.methods.insight.reasons import Reasons
from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, ItemT, Path
from app.model.prevention import Layer
from app.model.sif import Sif

A = TypeVar("A", bound=Assessment)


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

    def __post_init__(self) -> None:
        # Here, so that nothing can read a typed frequency that the team has set aside.
        object.__setattr__(self, "hazard", self.hazard.resolved(self.layers))

    @cached_property
    def fingerprint(self) -> str:
        """Differs whenever anything in the case does."""
        text = self.stored or "".join(item.model_dump_json(exclude_defaults=True) for item in self.items())
        return hashlib.sha256(text.encode()).hexdigest()

    def edited(self, changes: Mapping[Path, object]) -> "Case[A]":
        """With new values in some fields, each at an edit's path."""

        def copy(item: ItemT) -> ItemT:
            data = item.model_dump()
            for (kind, item_id, *steps, last), text in changes.items():
                if (kind, item_id) == (item.item_kind, item.id):
                    node: Any = data
                    for step in steps:
                        node = next(row for row in node if row["id"] == step) if isinstance(node, list) else node[step]
                    node[last] = text or None
            return type(item).model_validate(data)

        layers = {tag: copy(layer) for tag, layer in self.layers.items()}
        return Case(copy(self.assessment), copy(self.hazard), copy(self.sif), copy(self.criteria), layers)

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

    @property
    def module(self) -> ModuleType:
        """That of its inputs, so that its template can show the module's defaults."""
        return sys.modules[self.inputs.__module__]

    def failed(self, message: str) -> Result:
        return self.result(status="incomplete", summary=message)
