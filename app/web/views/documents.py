"""Edits and links for the pages that show documents."""

from collections.abc import Iterable

from app.model.parts import Item, Kind
from app.model.sif import Sif

_REGISTER_PAGES = {Kind.CRITERIA: "/criteria", Kind.LAYER: "/layers", Kind.VALUE: "/values"}


def looked_at(sifs: Iterable[Sif], document_id: str) -> list[dict[str, object]]:
    """The edits that take these SIFs off a document's list."""
    name = (Kind.DOCUMENT, document_id, document_id)
    return [{"op": "tick", "path": [Kind.SIF, sif.id, "look_again", name], "on": False} for sif in sifs]


def address(item: Item) -> str:
    """Of the page that shows an item which cites a document."""
    return _REGISTER_PAGES.get(item.item_kind, f"/{item.item_kind.plural}/{item.id}")
