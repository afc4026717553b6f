"""Adding, ordering and copying the items of a register."""

import re
from collections.abc import Callable
from itertools import count
from typing import Any

from sqlalchemy import func

from app.model.kinds import KEPT_IN
from app.model.parts import Kind, new_id
from app.model.portable import portable
from app.model.problems import invalid
from app.model.project import MAX_ITEMS
from app.model.text import TAG_LENGTH, fold
from app.store.database.tables import REGISTERS
from app.store.edits.draft import Draft
from app.store.edits.twin_checks import sif_spelt_like
from app.store.items import Key

NEVER_TYPED = ("adopted", "accepted", "answers")
"""Set only by their own edit, which has checks to make, and so not copied either."""


def add(draft: Draft, kind: Kind, values: dict[str, Any], position: float | None = None) -> Key:
    """At the end unless `position` is given, and with the next free tag unless `values` has one."""
    totals = draft.stored.select(kind, "id").with_only_columns(func.count(), func.max(REGISTERS[kind].c.position))
    size, last = draft.stored.connection.execute(totals).one()
    pending = [item.position for key, item in draft.changed.items() if key.kind is kind and item]
    if size >= MAX_ITEMS[kind]:
        raise invalid(f"A project can hold at most {MAX_ITEMS[kind]:,} of these.")
    if position is None:
        position = max([last or 0, *pending]) + 1
    if "tag" not in values:
        tag = unused_label(f"{KEPT_IN[kind].tag_prefix}-{size}", lambda tag: _is_taken(draft, kind, tag))
        values = values | {"tag": tag}
    key = Key(kind, new_id())
    values = {name: value for name, value in values.items() if name not in NEVER_TYPED}
    draft.put(key, values | {"id": key.id, "position": position})
    return key


def _is_taken(draft: Draft, kind: Kind, tag: str) -> bool:
    return draft.key_for(kind, tag) is not None or (kind is Kind.SIF and bool(sif_spelt_like(draft, tag)))


def unused_label(like: str, is_taken: Callable[[str], bool]) -> str:
    """The next label in the series: H-1 leads to H-2, PZ-009 to PZ-010, and LHD to LHD-2."""
    match = re.fullmatch(r"(.*?)([0-9]{1,9})", like)
    stem, digits = (match[1], match[2]) if match else (like + "-", "1")
    labels = (f"{stem[: TAG_LENGTH - 10]}{number:0{len(digits)}}" for number in count(int(digits) + 1))
    return next(label for label in labels if not is_taken(fold(label)))


def move(draft: Draft, key: Key, by: int) -> None:
    if neighbours := _beyond(draft, key, by):
        position = _between(
            draft, key.kind, neighbours[0], neighbours[1] if len(neighbours) > 1 else neighbours[0] + 2 * by
        )
        draft.put(key, draft.get(key).model_copy(update={"position": position}))


def duplicate(draft: Draft, key: Key) -> Key:
    """A hazard's copy gets copies of its assessments, which hold half of its worksheet."""
    item = draft.get(key)
    following = _beyond(draft, key, 1)
    position = _between(draft, key.kind, item.position, following[0]) if following else None
    tag = unused_label(item.label, lambda tag: _is_taken(draft, key.kind, tag))
    copy = add(draft, key.kind, portable(item) | {"tag": tag}, position)
    users = draft.stored.dependents(key) if key.kind is Kind.HAZARD else []
    for assessment in (user for user in users if user.kind is Kind.ASSESSMENT):
        values = {name: value for name, value in portable(draft.get(assessment)).items() if name != "tag"}
        add(draft, Kind.ASSESSMENT, values | {"hazard": tag})
    return copy


def _beyond(draft: Draft, key: Key, direction: int) -> list[float]:
    """The positions of the next two items in one direction."""
    column, position = REGISTERS[key.kind].c.position, draft.get(key).position
    query = draft.stored.select(key.kind, "position").limit(2)
    query = (
        query.where(column > position).order_by(column)
        if direction > 0
        else query.where(column < position).order_by(column.desc())
    )
    return list(draft.stored.connection.scalars(query))


def _between(draft: Draft, kind: Kind, first: float, other: float) -> float:
    """A position between two others, so that moving an item rewrites no other until the floats run out."""
    middle = (first + other) / 2
    if middle not in (first, other):
        return middle
    ranks: dict[float, int] = {}
    for rank, key in enumerate(draft.stored.keys(kind), 1):
        ranks.setdefault(draft.get(key).position, rank)
        draft.put(key, draft.get(key).model_copy(update={"position": float(rank)}))
    return ranks[max(first, other)] - 0.5
