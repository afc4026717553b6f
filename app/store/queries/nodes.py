"""The hazard and SIF registers, grouped by unit and node."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from app.model.hazard import Hazard
from app.model.node import Node, by_node, in_unit_order
from app.model.parts import Kind
from app.model.text import fold
from app.store.database.tables import hazards
from app.store.items import Items
from app.store.queries import listings, spellings, text_search
from app.store.queries.listings import Listing
from app.study.sif_status import SifStatus

NO_NODE = "none"
"""Stands for a node's id in a filter."""

T = TypeVar("T")


@dataclass(frozen=True)
class Grouped(Generic[T]):
    listing: Listing[T]
    headings: dict[int, Node | None]
    """By the index of the first row of each group on the page. There are none in a project with no nodes."""
    counts: Counter[str]
    """By the id of each node, before the filter by node."""


class Nodes:
    """A project's nodes, and which hazard is in which. It reads no hazard, so it stays quick in a large project."""

    def __init__(self, items: Items) -> None:
        self.items, self.all = items, in_unit_order(items.all(Node))
        by_tag = {fold(node.tag): node for node in self.all}
        named = spellings.references_to(items.connection, items.project_id, Kind.NODE) if self.all else {}
        self._of_hazard = {hazard_id: by_tag[tag] for hazard_id, tag in named.items()}

    @property
    def hazard_counts(self) -> Counter[str]:
        return Counter(node.id for node in self._of_hazard.values())

    def of_hazard(self, hazard_id: str) -> list[Node]:
        return [node] if (node := self._of_hazard.get(hazard_id)) else []

    def of_sif(self, status: SifStatus) -> list[Node]:
        """Those of the hazards that it is assessed for."""
        return list({node.id: node for row in status.assessed for node in self.of_hazard(row.hazard_id)}.values())

    def sifs(self, statuses: list[SifStatus], node_id: str, page: int) -> Grouped[SifStatus]:
        return self._grouped(statuses, self.of_sif, node_id, page)

    def hazards(self, search: str, node_id: str, page: int) -> Grouped[Hazard]:
        if not self.all:
            return Grouped(listings.listing(self.items, Hazard, search, page), {}, Counter())
        query = self.items.select(Kind.HAZARD, "id").where(*text_search.matching(Kind.HAZARD, search))
        ids = list(self.items.connection.scalars(query.order_by(hazards.c.position, hazards.c.id)))
        found = self._grouped(ids, self.of_hazard, node_id, page)
        listing = found.listing
        self.items.fetch(Kind.HAZARD, "id", listing.rows)
        rows = [self.items.get(Hazard, hazard_id) for hazard_id in listing.rows]
        return Grouped(Listing(rows, listing.total, listing.page, listing.pages), found.headings, found.counts)

    def _grouped(self, rows: list[T], nodes_of: Callable[[T], list[Node]], node_id: str, page: int) -> Grouped[T]:
        if not self.all:
            return Grouped(listings.paged(rows, page), {}, Counter())
        own = [(row, [node.id for node in nodes_of(row)] or [NO_NODE]) for row in rows]
        counts = Counter(each for _, ids in own for each in ids)
        kept = [row for row, ids in own if not node_id or node_id in ids]
        shown = [node for node in self.all if node_id in ("", node.id)]
        groups = by_node(shown, kept, lambda row: [node.tag for node in nodes_of(row)])
        listing = listings.paged([(node, row) for node, members in groups for row in members], page)
        nodes = [node for node, _ in listing.rows]
        headings = {at: node for at, node in enumerate(nodes) if at == 0 or node is not nodes[at - 1]}
        rows = [row for _, row in listing.rows]
        return Grouped(Listing(rows, listing.total, listing.page, listing.pages), headings, counts)
