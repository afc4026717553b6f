"""Finds SIFs, hazards and assessments by what someone types."""

from typing import NamedTuple

from app.model.parts import Kind
from app.model.text import fold
from app.store.items import Items
from app.store.tables import REGISTERS

_KINDS = (Kind.SIF, Kind.HAZARD, Kind.ASSESSMENT)


class Found(NamedTuple):
    kind: Kind
    id: str
    tag: str
    name: str


def search(items: Items, typed: str, most: int) -> list[Found]:
    """The tag itself first, then tags that begin so, then whatever has every word in its tag, name or notes."""
    wanted, ranked = " ".join(fold(typed.replace("\x00", " ")).split()[:10]), []
    for order, kind in enumerate(_KINDS):
        table = REGISTERS[kind]
        closeness = (table.c.folded_tag != wanted, ~table.c.folded_tag.startswith(wanted, autoescape=True))
        query = items.select(kind, "id", "tag", "name").add_columns(*closeness)
        query = query.where(*(table.c.search_text.contains(word, autoescape=True) for word in wanted.split()))
        rows = items.connection.execute(query.order_by(*closeness, table.c.position).limit(most))
        ranked += [((*row[3:], at, order), Found(kind, *row[:3])) for at, row in enumerate(rows)]
    best = sorted(ranked)[:most]
    return [found for _, found in sorted(best, key=lambda one: (*one[0][:2], one[0][3], one[0][2]))]
