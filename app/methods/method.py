"""What a method is given, and what it must bring."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item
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
    uses_mitigation: bool = False

    def failed(self, message: str) -> Result:
        return self.result(status="incomplete", summary=message)
