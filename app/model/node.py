"""A HAZOP node: a part of a unit, with what it is designed to do."""

from collections.abc import Callable, Iterable
from typing import Annotated, TypeVar

from app.model.document import Document
from app.model.parts import Item, Kind, RefersTo, Register
from app.model.text import Choice, Line, Note, Tag, Tags, fold

T = TypeVar("T")


class Node(Item):
    """A hazard names its node, and a SIF belongs to the nodes of its hazards."""

    tag: Tag
    name: Line = ""
    unit: Choice = ""
    design_intent: Note = ""
    notes: Note = ""
    documents: Annotated[Tags, RefersTo(Document)] = []

    item_kind = Kind.NODE
    kept_in = Register(most=1_000, tag_prefix="N", guidance="Lists and reports group the hazards by unit and node.")
    noun = "node"

    @property
    def title(self) -> str:
        return f"{self.tag} {self.name}".strip()

    @property
    def heading(self) -> str:
        return f"{self.unit} › {self.title}" if self.unit else self.title


def in_unit_order(nodes: Iterable[Node]) -> list[Node]:
    """Each unit's nodes together. The units are in the order of their first nodes."""
    units: dict[str, list[Node]] = {}
    for node in nodes:
        units.setdefault(fold(node.unit), []).append(node)
    return [node for own in units.values() for node in own]


def by_node(
    nodes: Iterable[Node], rows: Iterable[T], tags_of: Callable[[T], Iterable[str]]
) -> list[tuple[Node | None, list[T]]]:
    """Each row once, under the first of its nodes. Those with no node come last, and no group is empty."""
    ordered = in_unit_order(nodes)
    ranks = {node.tag: rank for rank, node in enumerate(ordered)}
    groups: list[tuple[Node | None, list[T]]] = [(node, []) for node in (*ordered, None)]
    for row in rows:
        groups[min((ranks[tag] for tag in tags_of(row) if tag in ranks), default=-1)][1].append(row)
    return [group for group in groups if group[1]]
