"""What notes and meetings once were. The trail has it, though the draft has let it go."""

import re
from collections.abc import Iterator

from sqlalchemy import select

from app.model.minutes import Minute
from app.model.parts import Kind
from app.model.text import fold
from app.store.database.tables import trail as trail_table
from app.store.database.tables import trail_items
from app.store.edits.draft import Draft
from app.store.history import trail
from app.store.history.patches import Patch
from app.store.items import Items

_SUBJECTS = (("hazard",), ("sif",), ("assessment",))


def former_tags(items: Items, kind: Kind) -> set[tuple[str, str]]:
    """Each folded tag that was removed or changed, with the id of the item that had it."""
    return {
        (fold(patch.before if patch.path else patch.before["tag"]), patch.item)
        for patch in _losses(items, kind)
        if patch.path in ((), ("tag",))
    }


def next_tag(draft: Draft, kind: Kind, prefix: str) -> str:
    """After the highest number ever used, so that ACT-3 is the same action in every revision."""
    stored = draft.stored
    tags = [
        *stored.connection.scalars(stored.select(kind, "tag")),
        *(item.label for key, item in draft.changed.items() if item and key.kind is kind),
        *(tag for tag, _ in former_tags(stored, kind)),
    ]
    numbers = (re.fullmatch(rf"{prefix}-([0-9]+)", tag, re.IGNORECASE) for tag in tags)
    return f"{prefix}-{max((int(number[1]) for number in numbers if number), default=0) + 1}"


def every_note(items: Items) -> list[Minute]:
    """With those that were removed, and each with the subject that it had before that was removed."""
    notes = {note.id: note for note in items.all(Minute)}
    subjects: dict[str, dict[str, str]] = {}
    for patch in reversed(list(_losses(items, Kind.NOTE))):
        if not patch.path:
            notes.setdefault(patch.item, Minute.model_validate(patch.before))
        elif patch.path in _SUBJECTS:
            subjects.setdefault(patch.item, {patch.path[0]: patch.before})
    restored = (note if note.subject else note.model_copy(update=subjects.get(note.id)) for note in notes.values())
    return sorted(restored, key=lambda note: (note.at, note.position))


def _losses(items: Items, kind: Kind) -> Iterator[Patch]:
    """The patches that removed something or changed a tag, oldest first."""
    numbers = select(trail_items.c.number).filter_by(project_id=items.project_id, kind=kind)
    text = trail_table.c.patches
    # Patches are canonical JSON, so the database can pass over the many entries that only add.
    query = select(text).where(
        trail_table.c.project_id == items.project_id,
        trail_table.c.number.in_(numbers.where(trail_items.c.number > 1)),
        text.contains('"after":null') | text.contains('"path":["tag"]'),
    )
    for patches in items.connection.scalars(query.order_by(trail_table.c.number)).all():
        for patch in trail.read_patches(patches):
            if patch.kind is kind and (patch.after is None or patch.path == ("tag",)):
                yield patch
