"""A planned import as one edit."""

from dataclasses import dataclass
from itertools import count
from typing import Any

from app.exchange.sheets.assembly import ACTION_PREFIX
from app.exchange.sheets.importing import Plan
from app.model.parts import Kind, new_id
from app.model.portable import portable
from app.store.changes import Effect
from app.store.database.tables import REGISTERS
from app.store.edits.draft import Draft
from app.store.errors import RefusedError
from app.store.history import former_minutes
from app.store.history.imports import SHEET_SUMMARY
from app.store.history.trail import Author
from app.store.items import Key


@dataclass(frozen=True)
class Import:
    plan: Plan
    keeps_twins = True

    def apply(self, draft: Draft, author: Author) -> Effect:
        plan = self.plan
        last = max((draft.get(key).position for kind in REGISTERS for key in draft.stored.keys(kind)[-1:]), default=0)
        positions = count(last + 1)
        for before, after in plan.changes:
            if before is None:
                key = Key(after.item_kind, new_id())
                data = portable(after) | {"id": key.id, "position": next(positions)}
                if key.kind is Kind.NOTE:
                    # Only the trail knows the tags of notes that were removed, and none is used twice.
                    data["tag"] = former_minutes.next_tag(draft, Kind.NOTE, ACTION_PREFIX)
                draft.put(key, data)
                continue
            key = Key(before.item_kind, before.id)
            # The plan was made outside the lock.
            if (held := draft.find(key)) is None or portable(held) != portable(before):
                raise RefusedError("Someone has just changed what this import would replace. Check it again.")
            draft.put(key, _with_ids(portable(after), draft.open(key)) | {"position": held.position})
        origin = plan.book.name
        if plan.grid and not plan.grid.is_delimited:
            origin = f"the sheet {plan.grid.name} of {origin}"
        return Effect(summary=[f"{SHEET_SUMMARY}{origin}.", *plan.effects])


def _with_ids(new: Any, old: Any) -> Any:
    """A row that is still there keeps its id. Otherwise it would count as removed, and what uses it would let go."""
    if isinstance(new, dict) and isinstance(old, dict):
        fields = {name: _with_ids(value, old.get(name)) for name, value in new.items()}
        return fields | ({"id": old["id"]} if isinstance(old.get("id"), str) and "id" not in new else {})
    if not (isinstance(new, list) and isinstance(old, list) and all(isinstance(row, dict) for row in new + old)):
        return new
    spare: dict[str, list[Any]] = {}
    for row in old:
        spare.setdefault(_label(row), []).append(row)
    return [_with_ids(row, spare[_label(row)].pop(0)) if spare.get(_label(row)) else row for row in new]


def _label(row: dict[str, Any]) -> str:
    return str(row.get("tag") or row.get("name") or "").casefold()
