"""Finds items by what someone types."""

from typing import NamedTuple

from sqlalchemy import ColumnElement

from app.model.parts import Kind
from app.model.text import fold
from app.store.database.tables import REGISTERS
from app.store.items import Items

_KINDS = (Kind.SIF, Kind.HAZARD, Kind.ASSESSMENT, Kind.NODE, Kind.DOCUMENT)


class Found(NamedTuple):
    kind: Kind
    id: str
    tag: str
    name: str


class _Candidate(NamedTuple):
    distance: tuple[bool, ...]
    place: int
    """Among the matches of its kind."""
    found: Found


def matching(kind: Kind, typed: str) -> list[ColumnElement[bool]]:
    """Every word must be in an item's tag, name or notes."""
    return [REGISTERS[kind].c.search_text.contains(word, autoescape=True) for word in _words(typed)]


def search(items: Items, typed: str, most: int) -> list[Found]:
    """The tag itself first, then tags that begin so, then whatever else matches."""
    wanted, candidates = " ".join(_words(typed)), []
    for kind in _KINDS:
        table = REGISTERS[kind]
        distance = (table.c.folded_tag != wanted, ~table.c.folded_tag.startswith(wanted, autoescape=True))
        query = items.select(kind, "id", "tag", "name").add_columns(*distance).where(*matching(kind, typed))
        rows = items.connection.execute(query.order_by(*distance, table.c.position).limit(most))
        candidates += [_Candidate(tuple(row[3:]), place, Found(kind, *row[:3])) for place, row in enumerate(rows)]
    # The kinds take turns for the room that there is, and are then shown one after another.
    best = sorted(candidates, key=lambda near: (near.distance, near.place))[:most]
    return [match.found for match in sorted(best, key=lambda near: (near.distance, _KINDS.index(near.found.kind)))]


def _words(typed: str) -> list[str]:
    return fold(typed.replace("\x00", " ")).split()[:10]
