"""What cites a document, and which SIFs rest on it."""

from typing import NamedTuple

from app.model.document import Document
from app.model.hazard import Hazard
from app.model.node import Node
from app.model.parts import Item, Kind, Reference
from app.model.places import item_in_words, place_in_words
from app.model.sif import Sif
from app.model.text import fold
from app.store.items import CRITERIA, Items, Key
from app.store.queries import groups, spellings
from app.store.queries.spellings import Use


class Citation(NamedTuple):
    item: Item
    reference: Reference

    @property
    def is_source(self) -> bool:
        """Of a number or a choice. Otherwise the item as a whole cites the document."""
        return self.reference.path[0] != "documents"

    @property
    def words(self) -> str:
        if self.is_source:
            return place_in_words(self.item, self.reference.path[:-1])
        return f"{item_in_words(self.item)} {getattr(self.item, 'name', '')}".strip()


def citations(items: Items, document: Document) -> list[Citation]:
    users = filter(None, map(items.find, items.dependents(Key(Kind.DOCUMENT, document.id))))
    return [
        Citation(item, use)
        for item in users
        for use in item.field_references()
        if (use.name.owner, use.name.text) == (Kind.DOCUMENT, document.tag) and use.path[0] != "look_again"
    ]


def sifs_resting_on(items: Items, document: Document) -> list[Sif]:
    """A number reaches every SIF that is solved together with it, and one in the criteria every assessed SIF."""
    cited, numbered = set[Key](), set[Key]()
    for citation in citations(items, document):
        key = Key(citation.item.item_kind, citation.item.id)
        users = items.dependents(key) if key.kind in (Kind.NODE, Kind.LAYER, Kind.VALUE, Kind.CRITERIA) else []
        (numbered if citation.is_source else cited).update([key, *users])
    seeds = [key for key in cited | numbered if key.kind in groups.STUDY_KINDS]
    found: list[Sif] = []
    for group in groups.everything(items)[1] if CRITERIA in numbered else groups.around(items, seeds):
        if any(item.id != CRITERIA.id and Key(item.item_kind, item.id) in numbered for item in group.items()):
            found += group.sifs.values()
            continue
        hazards = [hazard for hazard in group.hazards.values() if Key(Kind.HAZARD, hazard.id) in cited]
        tags = {tag for hazard in hazards for tag in (*group.assessed(hazard), *group.listed(hazard))}
        found += [sif for sif in group.sifs.values() if sif.tag in tags or Key(Kind.SIF, sif.id) in cited]
    return sorted(found, key=lambda sif: sif.position)


def to_look_at_again(items: Items) -> list[tuple[Document, list[Sif]]]:
    """Each revised document that still has such SIFs."""
    waiting: dict[str, list[Sif]] = {}
    keys = items.fetch(Kind.SIF, "id", spellings.users(items.connection, items.project_id, Use.LOOK_AGAIN))
    for sif in sorted((items.get(Sif, key.id) for key in keys), key=lambda sif: sif.position):
        for tag in sif.look_again:
            waiting.setdefault(tag, []).append(sif)
    return [(document, waiting[document.tag]) for document in tagged(items, list(waiting))]


def tagged(items: Items, tags: list[str]) -> list[Document]:
    """In the order of these tags."""
    keys = items.fetch(Kind.DOCUMENT, "folded_tag", set(map(fold, tags)))
    found = {document.tag: document for document in (items.get(Document, key.id) for key in keys)}
    return [found[tag] for tag in dict.fromkeys(tags) if tag in found]


class InPlant(NamedTuple):
    """Where a worksheet stands in the plant."""

    node: Node | None
    documents: list[Document]
    revised: list[Document]
    """Those for which its SIF must be looked at again."""


def in_plant(items: Items, hazard: Hazard, sif: Sif) -> InPlant:
    node = items.tagged(Node, hazard.node) if hazard.node else None
    cited = [*hazard.documents, *sif.documents, *(node.documents if node else ())]
    return InPlant(node, tagged(items, cited), tagged(items, sif.look_again))
