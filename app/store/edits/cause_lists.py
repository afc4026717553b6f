"""Keeps a consequence's list of causes on the safe side."""

from app.model.hazard import Hazard
from app.store.edits.draft import Draft
from app.store.items import Key


def add_new_causes(draft: Draft, key: Key, before: object) -> None:
    """A new cause leads to every consequence until the team says otherwise, also where others are ticked off."""
    after = draft.find(key)
    if not (isinstance(before, Hazard) and isinstance(after, Hazard) and any(row.causes for row in after.consequences)):
        return
    named = {cause.id for cause in before.causes if cause.name}
    if new := [cause.name for cause in after.causes if cause.name and cause.id not in named]:
        data = draft.open(key)
        for row in (row for row in data["consequences"] if row["causes"]):
            row["causes"] += [name for name in new if name not in row["causes"]]
        draft.put(key, data)
