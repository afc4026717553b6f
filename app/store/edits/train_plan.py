"""What copying some SIFs to another train would copy, and what would stay shared."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from app.model.assessment import Assessment
from app.model.document import Document
from app.model.hazard import Hazard
from app.model.node import Node
from app.model.parts import Item, Kind
from app.model.prevention import Layer
from app.model.replacing import Replacement, replaced
from app.model.shared_value import SharedValue
from app.model.sif import Sif
from app.model.text import fold
from app.store.edits.registers import unused_label
from app.store.items import Items, Key

_OF_A_TRAIN = (Kind.SIF, Kind.LAYER, Kind.VALUE, Kind.NODE, Kind.DOCUMENT)


class Step(NamedTuple):
    item: Item
    fate: Literal["copied", "shared", "exists"]
    """With `exists`, the copies use the item that has the new tag already."""
    tag: str


@dataclass
class TrainPlan:
    items: Items
    replacements: Sequence[Replacement]
    steps: dict[Key, Step] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    _taken: set[tuple[Kind, str]] = field(default_factory=set)

    @classmethod
    def of(cls, items: Items, sif_ids: Sequence[str], replacements: Sequence[Replacement]) -> "TrainPlan":
        plan, sifs = cls(items, replacements), [items.get(Sif, sif_id) for sif_id in dict.fromkeys(sif_ids)]
        for sif in sifs:
            if plan._is_taken(Kind.SIF, tag := replaced(sif.tag, replacements)):
                is_same = fold(tag) == fold(sif.tag)
                plan.problems.append(f"Nothing in {tag} is replaced." if is_same else f"{tag} is there already.")
            plan._add(sif, "copied", tag)
        for hazard in plan._hazards(sifs):
            plan._copy_anyway(hazard)
            for assessment in plan._users(hazard, Assessment):
                plan._copy_anyway(assessment)
                plan._settle_references(assessment)
            plan._settle_references(hazard)
        for sif in sifs:
            plan._settle_references(sif)
        return plan

    def of_kind(self, *kinds: Kind) -> list[Step]:
        return [step for key, step in self.steps.items() if key.kind in kinds]

    def listed(self, fate: str) -> list[Step]:
        """For the preview, which has the chosen SIFs already, and leaves the assessments to their hazards."""
        others = self.of_kind(
            Kind.HAZARD, Kind.LAYER, Kind.VALUE, Kind.NODE, Kind.DOCUMENT, *([] if fate == "copied" else [Kind.SIF])
        )
        return sorted((step for step in others if step.fate == fate), key=lambda step: step.item.noun)

    def _users(self, item: Item, shape: type[Assessment]) -> list[Assessment]:
        keys = self.items.dependents(Key(item.item_kind, item.id))
        return [self.items.get(shape, key.id) for key in keys if key.kind is shape.item_kind]

    def _hazards(self, sifs: list[Sif]) -> list[Hazard]:
        """Those that assess one of the SIFs, and those that have no assessment and only list one."""
        tags = [assessment.hazard for sif in sifs for assessment in self._users(sif, Assessment)]
        keys = [key for tag in tags if (key := self.items.key_for(Kind.HAZARD, tag))]
        for sif in sifs:
            layers = (key for key in self.items.dependents(Key(Kind.SIF, sif.id)) if key.kind is Kind.LAYER)
            listing = (key for layer in layers for key in self.items.dependents(layer) if key.kind is Kind.HAZARD)
            keys += [key for key in listing if not self._users(self.items.get(Hazard, key.id), Assessment)]
        return [self.items.get(Hazard, key.id) for key in dict.fromkeys(keys)]

    def _add(self, item: Item, fate: Literal["copied", "shared", "exists"], tag: str) -> Step:
        self._taken.add((item.item_kind, fold(tag)))
        return self.steps.setdefault(Key(item.item_kind, item.id), Step(item, fate, tag))

    def _is_taken(self, kind: Kind, tag: str) -> bool:
        return (kind, fold(tag)) in self._taken or self.items.key_for(kind, tag) is not None

    def _copy_anyway(self, item: Item) -> None:
        if self._is_taken(item.item_kind, tag := replaced(item.label, self.replacements)):
            tag = unused_label(tag, lambda other: self._is_taken(item.item_kind, other))
        self._add(item, "copied", tag)

    def _settle_references(self, item: Item) -> None:
        for use in item.references():
            is_item = use.name.owner in _OF_A_TRAIN
            if is_item and (key := self.items.key_for(use.name.owner, use.name.text)):
                self._settle(key)

    def _settle(self, key: Key) -> Step:
        """Something that a copy uses belongs to the train if its tag changes."""
        if step := self.steps.get(key):
            return step
        item = self.items.find(key)
        assert isinstance(item, Sif | Layer | SharedValue | Node | Document)
        tag = replaced(item.tag, self.replacements)
        if isinstance(item, Layer) and len(meant := self.items.links_of([item]).get(item.tag, ())) == 1:
            sif = self._settle(self.items.key_for(Kind.SIF, meant[0]) or key)
            tag = item.tag if sif.fate == "shared" else sif.tag if tag == item.tag else tag
        if tag != item.tag and (there := self.items.key_for(key.kind, tag)):
            return self._add(item, "exists", getattr(self.items.find(there), "label", tag))
        if tag == item.tag or not isinstance(item, Layer | SharedValue):
            return self._add(item, "shared", item.tag)
        if self._is_taken(key.kind, tag):
            self.problems.append(f"Two {item.noun}s would both become {tag}.")
        return self._add(item, "copied", tag)
