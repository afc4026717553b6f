"""What a method is given, and what it must bring."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item
from app.model.sif import Sif

A = TypeVar("A", bound=Assessment)


@dataclass(frozen=True)
class Case(Generic[A]):
    """An assessment with all that its result may depend on. Its references are known to hold."""

    assessment: A
    hazard: Hazard
    sif: Sif
    criteria: Criteria

    def items(self) -> Iterator[Item]:
        yield from (self.assessment, self.hazard, self.sif, self.criteria)


@dataclass(frozen=True)
class Method(Generic[A]):
    """Its worksheet is `templates/methods/<key>.html`."""

    key: str
    title: str
    purpose: str
    inputs: type[A]
    result: type[Result]
    evaluate: Callable[[Case[A]], Result]
    uses_mitigation: bool = False

    def failed(self, message: str) -> Result:
        return self.result(status="incomplete", summary=message)
