"""Reads a project's items, and finds which depend on which."""

import json
from collections.abc import Collection
from functools import cache
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, bindparam, select

from app.methods.method import Case
from app.methods.registry import parse_item
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, ItemT, Kind
from app.model.prevention import Layer, by_spelling
from app.model.sif import Sif
from app.model.text import fold, spelling
from app.store.canonical import Document
from app.store.database import tables
from app.store.database.tables import REGISTERS, Query, assessments, hazard_layers
from app.store.errors import NotFoundError
from app.store.queries import spellings
from app.store.queries.spellings import Use


class Key(NamedTuple):
    """The project's details and its criteria, of which there is one each, have their kind as their id."""

    kind: Kind
    id: str


DETAILS = Key(Kind.PROJECT, "project")
CRITERIA = Key(Kind.CRITERIA, "criteria")


_KEPT = 512
_parsed: dict[tuple[Kind, str], Item] = {}


def parsed(kind: Kind, data: str) -> Item:
    return _parsed.get((kind, data)) or remember(kind, data, parse_item(kind, json.loads(data)))


def remember(kind: Kind, data: str, item: Item) -> Item:
    """Whoever writes an item saves its next reader the parsing."""
    if len(_parsed) >= _KEPT:
        _parsed.clear()
    _parsed[kind, data] = item
    return item


@cache
def _look_up(kind: Kind, column: str) -> Query:
    """Built once, since building a statement takes longer than running it."""
    if kind not in REGISTERS:
        project = tables.projects.c.id if kind is Kind.PROJECT else tables.criteria.c.project_id
        query: Query = select(project.table.c.data).where(project == bindparam("project"))
    else:
        row = REGISTERS[kind].c
        query = select(row.id, row.data).where(
            row.project_id == bindparam("project"), row[column] == bindparam("wanted")
        )
    return query


@cache
def _whole_register(kind: Kind) -> Query:
    query: Query = select(*REGISTERS[kind].c["position", "id", "data"]).filter_by(project_id=bindparam("project"))
    return query


@cache
def _any_of(kind: Kind, column: str) -> Query:
    row = REGISTERS[kind].c
    query: Query = select(row.id, row.data)
    return query.where(row.project_id == bindparam("project"), row[column].in_(bindparam("wanted")))


class Items:
    """One project's items, as one transaction sees them."""

    def __init__(self, connection: Connection, project_id: str) -> None:
        self.connection, self.project_id = connection, project_id
        self._data: dict[Key, str | None] = {}
        self._items: dict[str, Item] = {}

    def _stored(self, key: Key) -> str | None:
        if key not in self._data:
            if key not in (DETAILS, CRITERIA) and not (key.kind in REGISTERS and key.id.isalnum()):
                return None
            row = self.connection.execute(
                _look_up(key.kind, "id"), {"project": self.project_id, "wanted": key.id}
            ).first()
            self._data[key] = (row.data if row else None) or None
        return self._data[key]

    def select(self, kind: Kind, *columns: str) -> Query:
        table = REGISTERS[kind]
        query: Query = select(*(table.c[name] for name in columns))
        return query.where(table.c.project_id == self.project_id)

    def document(self, key: Key) -> Document | None:
        data = self._stored(key)
        return None if data is None else dict(json.loads(data))

    def find(self, key: Key) -> Item | None:
        if (data := self._stored(key)) is None:
            return None
        # Kept here too, since a large project outgrows what all readers share.
        return self._items.get(data) or self._items.setdefault(data, parsed(key.kind, data))

    def get(self, shape: type[ItemT], item_id: str = "") -> ItemT:
        item = self.find(Key(shape.item_kind, item_id or shape.item_kind))
        if not isinstance(item, shape):
            raise NotFoundError(f"There is no such {shape.noun}. Someone may have removed it; see the history.")
        return item

    def key_for(self, kind: Kind, tag: str) -> Key | None:
        row = self.connection.execute(
            _look_up(kind, "folded_tag"), {"project": self.project_id, "wanted": fold(tag)}
        ).first()
        if row:
            self._data.setdefault(Key(kind, row.id), row.data)
        return Key(kind, row.id) if row else None

    def tagged(self, shape: type[ItemT], tag: str) -> ItemT:
        key = self.key_for(shape.item_kind, tag)
        return self.get(shape, key.id if key else "missing")

    def keys(self, kind: Kind, *conditions: ColumnElement[bool]) -> list[Key]:
        """In register order. Their data is fetched too, since callers go on to read it."""
        rows = self.connection.execute(_whole_register(kind).where(*conditions), {"project": self.project_id})
        # Sorted here: asked for the order, SQLite walks the whole register by its index of positions.
        found = {Key(kind, item_id): data for _, item_id, data in sorted(map(tuple, rows))}
        self._data.update(found)
        return list(found)

    def all(self, shape: type[ItemT], *conditions: ColumnElement[bool]) -> list[ItemT]:
        return [self.get(shape, key.id) for key in self.keys(shape.item_kind, *conditions)]

    def dependents(self, key: Key) -> list[Key]:
        """The items that may refer to this one."""
        item = self.find(key) if key.kind in REGISTERS else None
        marked = (
            [Key(*found) for found in spellings.referring_to(self.connection, self.project_id, item)] if item else []
        )
        marked.sort(key=lambda other: found.position if (found := self.find(other)) else 0)
        return list(dict.fromkeys(self._users(key) + marked))

    def _users(self, key: Key) -> list[Key]:
        """Through references that lie deeper in an item than its own fields."""
        match key.kind:
            case Kind.CRITERIA:
                return self.keys(Kind.HAZARD) + self.keys(Kind.ASSESSMENT)
            case Kind.HAZARD:
                own = self.keys(Kind.ASSESSMENT, assessments.c.hazard_id == key.id)
                return [*own, *self._naming(Kind.SIF, Use.ADOPTED, key), CRITERIA]
            case Kind.SIF:
                own = self.keys(Kind.ASSESSMENT, assessments.c.sif_id == key.id)
                return own + self._naming(Kind.LAYER, Use.LAYER, key)
            case Kind.LAYER:
                users = select(hazard_layers.c.hazard_id).filter_by(project_id=self.project_id, layer_id=key.id)
                return self.keys(Kind.HAZARD, tables.hazards.c.id.in_(users))
        return []

    def _naming(self, kind: Kind, use: Use, key: Key) -> list[Key]:
        texts = [spelling(item.label)] if (item := self.find(key)) else []
        return [Key(kind, item_id) for item_id in spellings.naming(self.connection, self.project_id, use, texts)]

    def sifs_spelt(self, texts: Collection[str]) -> list[Sif]:
        return [
            self.get(Sif, item_id) for item_id in spellings.naming(self.connection, self.project_id, Use.SIF, texts)
        ]

    def links_of(self, layers: Collection[Layer]) -> dict[str, tuple[str, ...]]:
        """By layer tag, the SIF that the layer is."""
        spelt = by_spelling(sif.tag for sif in self.sifs_spelt({text for layer in layers for text in layer.spellings}))
        return {layer.tag: meant for layer in layers if (meant := layer.meant(spelt))}

    def fetch(self, kind: Kind, column: str, wanted: Collection[str]) -> list[Key]:
        """Those with any of these values in a column, with their data."""
        found, values = dict[Key, str](), list(wanted)
        for start in range(0, len(values), 5_000):
            asked = {"project": self.project_id, "wanted": values[start : start + 5_000]}
            found |= {
                Key(kind, item_id): data for item_id, data in self.connection.execute(_any_of(kind, column), asked)
            }
        self._data.update(found)
        return list(found)

    def text(self, key: Key) -> str:
        return self._stored(key) or ""

    def layers_of(self, hazard: Hazard) -> dict[str, Layer]:
        return {tag: self.tagged(Layer, tag) for tag in hazard.layer_tags}

    def case(self, assessment_id: str) -> Case[Any]:
        """Its inputs alone. `groups.around` gives what its result needs."""
        assessment = self.get(Assessment, assessment_id)
        hazard = self.tagged(Hazard, assessment.hazard)
        sif, criteria, layers = self.tagged(Sif, assessment.sif), self.get(Criteria), self.layers_of(hazard)
        layers |= {tag: self.tagged(Layer, tag) for tag in assessment.layer_tags}
        items = (assessment, hazard, sif, criteria, *layers.values())
        stored = "".join(self._stored(Key(item.item_kind, item.id)) or "" for item in items)
        return Case(assessment, hazard, sif, criteria, layers, stored)
