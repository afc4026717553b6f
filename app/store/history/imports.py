"""Which adoptions, acceptances, notes and meetings came in by an import, and so are only a file's word.

The trail says so, and not a field of the item. No file can claim otherwise, and projects that were imported
before this was shown are marked too.
"""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, select

from app.methods.result import Decision
from app.model.minutes import Answer, Closure, Meeting, Minute
from app.model.parts import Kind
from app.model.sif import Sif
from app.store.database.tables import trail as trail_table
from app.store.history import release_0_1_0, trail
from app.store.history.patches import Patch
from app.store.history.trail import Action

IMPORT_FACT = "imported"
"""Names the file, in the entry of a spreadsheet's import."""
SHEET_SUMMARY = release_0_1_0.IMPORT_OPENING
_KEPT = 64

Record = Sif | Decision | Minute | Meeting | Answer | Closure
_Claim = tuple[str, ...]


@dataclass(frozen=True)
class Imported:
    """Ask with `in`. A SIF is in it if its adopted target is."""

    claims: frozenset[_Claim] = frozenset()
    is_everything: bool = False

    def __contains__(self, record: Record | None) -> bool:
        if isinstance(record, Minute | Meeting):
            return self.is_everything or (record.id,) in self.claims
        if isinstance(record, Answer):
            return self._has(record.by, record.at, record.id)
        if isinstance(record, Closure):
            return self._has("", record.at, record.note)
        if isinstance(record, Sif):
            return bool(record.adopted and self._has(record.adopted.by, record.adopted.at, record.id))
        return bool(record and self._has(record.by, record.at, record.reason))

    def _has(self, by: str, at: str, about: str) -> bool:
        # What is decided in Silroom always has a time.
        return self.is_everything or not at or (by, at, about) in self.claims


EVERYTHING = Imported(is_everything=True)
"""Of a project file, which has no trail to vouch for it."""

_lock = threading.Lock()
_found: OrderedDict[str, tuple[int, str, Imported]] = OrderedDict()
"""By project: how far its trail has been read, the hash there, and what was found."""


def of_project(connection: Connection, project_id: str) -> Imported:
    """Reads only the entries that are new since it was last asked."""
    length, last_hash = trail.head(connection, project_id)
    read, read_hash, imported = _found.get(project_id, (0, "", Imported()))
    if read_hash == last_hash:
        return imported
    entry = trail_table.c
    if connection.scalar(select(entry.hash).filter_by(project_id=project_id, number=read)) != read_hash:
        read, imported = 0, Imported()
    # JSON escapes the quotes inside a value, so this matches only the fact's name.
    is_marked = entry.facts.contains(f'"{IMPORT_FACT}":')
    is_import = (entry.action == Action.CREATED) | is_marked | release_0_1_0.IS_IMPORT
    texts = connection.scalars(
        select(entry.patches).where(entry.project_id == project_id, entry.number > read, is_import)
    )
    if claims := {claim for text in texts for patch in trail.read_patches(text) for claim in _claims(patch)}:
        imported = Imported(imported.claims | claims)
    with _lock:
        _found[project_id] = (length, last_hash, imported)
        _found.move_to_end(project_id)
        if len(_found) > _KEPT:
            _found.popitem(last=False)
    return imported


def _claims(patch: Patch) -> Iterator[_Claim]:
    """An import never changes the adoption of a SIF that exists, so a claim always arrives whole."""
    if patch.kind in (Kind.NOTE, Kind.MEETING):
        yield from _claims_of_minutes(patch)
        return
    for record in _dated(patch.after):
        yield record.get("by", ""), record["at"], patch.item if patch.kind is Kind.SIF else record.get("reason", "")


def _claims_of_minutes(patch: Patch) -> Iterator[_Claim]:
    """A project file brings whole notes. An action sheet brings only answers and closures."""
    if not patch.path:
        yield (patch.item,)
        yield "", (patch.after or {}).get("closed_at", ""), patch.item
    elif patch.path == ("closed_at",):
        yield "", patch.after or "", patch.item
    for record in _dated(patch.after):
        yield record.get("by", ""), record["at"], record.get("id", "")


def _dated(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and isinstance(node.get("at"), str):
        yield node
    for inner in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _dated(inner)
