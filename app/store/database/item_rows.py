"""Writes a draft's items to their tables, with the columns that index them."""

from typing import Any

from sqlalchemy import delete, insert, update

from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.minutes import Minute
from app.model.parts import Item, Kind
from app.model.project import Details
from app.model.text import fold
from app.store.canonical import canonical
from app.store.database import tables
from app.store.database.tables import REGISTERS, hazard_layers
from app.store.edits.draft import Draft
from app.store.items import Key, remember
from app.store.queries import spellings
from app.store.queries.item_texts import search_text


def save(draft: Draft) -> None:
    """Parents are written before their children and removed after them, as the foreign keys require."""
    connection, project_id = draft.stored.connection, draft.stored.project_id
    keys = sorted(draft.changed, key=lambda key: list(Kind).index(key.kind))
    existing = {key for key in keys if draft.stored.find(key)}
    for key in existing:
        if key.kind is Kind.HAZARD:
            connection.execute(delete(hazard_layers).filter_by(project_id=project_id, hazard_id=key.id))
        # Let go of a tag first, in case another item takes it in this same change.
        if key.kind in REGISTERS and draft.key_for(key.kind, _stored_tag(draft, key)) not in (key, None):
            row = update(REGISTERS[key.kind]).filter_by(project_id=project_id, id=key.id)
            connection.execute(row.values(folded_tag=f" {key.id}"))
    for key in keys:
        spellings.write(connection, project_id, key.id, draft.stored.find(key), draft.changed[key])
        if item := draft.changed[key]:
            _write(draft, key, item, is_new=key not in existing)
    for key in reversed(keys):
        if draft.changed[key] is None:
            connection.execute(delete(REGISTERS[key.kind]).filter_by(project_id=project_id, id=key.id))


def _stored_tag(draft: Draft, key: Key) -> str:
    item = draft.stored.find(key)
    return item.label if item else ""


def _write(draft: Draft, key: Key, item: Item, is_new: bool) -> None:
    connection, project_id = draft.stored.connection, draft.stored.project_id
    values: dict[str, Any] = {"data": canonical(draft.document(key))}
    remember(key.kind, values["data"], item)
    if isinstance(item, Details):
        row = update(tables.projects).filter_by(id=project_id)
        connection.execute(row.values(name=item.name, archived=item.archived, **values))
        return
    table, identity = REGISTERS.get(key.kind, tables.criteria), {"project_id": project_id}
    if key.kind in REGISTERS:
        identity["id"] = key.id
        values |= _register_columns(draft, item)
    if is_new:
        connection.execute(insert(table), identity | values)
    else:
        connection.execute(update(table).filter_by(**identity).values(values))
    if isinstance(item, Hazard):
        for tag in item.layer_tags:
            link = {"project_id": project_id, "hazard_id": key.id, "layer_id": _id(draft, Kind.LAYER, tag)}
            connection.execute(insert(hazard_layers), link)


def _register_columns(draft: Draft, item: Item) -> dict[str, Any]:
    columns = {
        "tag": item.label,
        "folded_tag": fold(item.label),
        "name": getattr(item, "name", ""),
        "search_text": search_text(item),
        "position": item.position,
    }
    if isinstance(item, Assessment):
        columns["method"] = item.method
        columns["hazard_id"] = _id(draft, Kind.HAZARD, item.hazard)
        columns["sif_id"] = _id(draft, Kind.SIF, item.sif)
    if isinstance(item, Minute):
        columns["type"] = item.type
        columns["about_id"] = _id(draft, item.subject.owner, item.subject.text) if item.subject else ""
    return columns


def _id(draft: Draft, kind: Kind, tag: str) -> str | None:
    key = draft.key_for(kind, tag)
    return key.id if key else None
