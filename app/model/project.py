"""A whole project, as a project file holds it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.details import Details as Details
from app.model.hazard import Hazard
from app.model.kinds import KEPT_IN, SHAPES
from app.model.minutes import Meeting, Minute
from app.model.parts import Item, ItemT, Kind
from app.model.prevention import Layer
from app.model.shared_value import SharedValue
from app.model.sif import Sif

MAX_ITEMS = {kind: register.most for kind, register in KEPT_IN.items()}


@dataclass(frozen=True)
class Project:
    details: Details
    criteria: Criteria
    sifs: list[Sif] = field(default_factory=list)
    layers: list[Layer] = field(default_factory=list)
    hazards: list[Hazard] = field(default_factory=list)
    assessments: list[Assessment] = field(default_factory=list)
    notes: list[Minute] = field(default_factory=list)
    meetings: list[Meeting] = field(default_factory=list)
    others: list[Item] = field(default_factory=list)
    """The items of every further kind. Read them with `all`."""

    def __post_init__(self) -> None:
        # A file has a shared value's number only once.
        if values := {value.tag: value for value in self.all(SharedValue)}:
            object.__setattr__(self, "hazards", [hazard.with_values(values) for hazard in self.hazards])

    @classmethod
    def of(cls, items: Iterable[Item]) -> "Project":
        by_kind: dict[Kind, list[Any]] = {kind: [] for kind in Kind}
        for item in sorted(items, key=lambda item: (item.position, item.id)):
            by_kind[item.item_kind].append(item)
        return cls.of_registers(by_kind.pop(Kind.PROJECT)[0], by_kind.pop(Kind.CRITERIA)[0], by_kind)

    @classmethod
    def of_registers(cls, details: Details, criteria: Criteria, registers: Mapping[Kind, list[Any]]) -> "Project":
        named = {kind.plural: items for kind, items in registers.items() if kind.plural in cls.__annotations__}
        others = [item for kind, items in registers.items() if kind.plural not in named for item in items]
        return cls(details, criteria, **named, others=others)

    def all(self, shape: type[ItemT]) -> list[ItemT]:
        """The register of one kind, in its order."""
        return [item for item in getattr(self, shape.item_kind.plural, self.others) if isinstance(item, shape)]

    def items(self) -> Iterator[Item]:
        yield from (self.details, self.criteria)
        for kind in KEPT_IN:
            yield from self.all(SHAPES[kind])
