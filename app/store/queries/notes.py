"""Finds the notes that belong on a page."""

from collections.abc import Sequence

from app.model.assessment import Assessment
from app.model.minutes import Minute
from app.model.parts import Kind
from app.model.sif import Sif
from app.store.database.tables import assessments, notes
from app.store.items import Items, Key
from app.store.queries import spellings


def actions(items: Items) -> list[Minute]:
    return items.all(Minute, notes.c.type == "action")


def naming(items: Items, keys: Sequence[Key]) -> list[Minute]:
    """Those that name any of these items."""
    ids = {
        note_id
        for item in filter(None, map(items.find, keys))
        for kind, note_id in spellings.referring_to(items.connection, items.project_id, item)
        if kind is Kind.NOTE
    }
    return items.all(Minute, notes.c.id.in_(ids)) if ids else []


def assessments_of(items: Items, sif: Sif) -> list[Assessment]:
    return items.all(Assessment, assessments.c.sif_id == sif.id)
