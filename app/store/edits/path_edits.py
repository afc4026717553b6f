"""The edits that work on any item, by a path into it.

A path starts with the kind and id of an item, and goes on through field names, row ids and tags:
`["hazard", ID, "mitigation", "subsystems", ROW_ID, "pfd", "value"]`. In place of a tag, `[KIND, ID, ROW_ID]`
means whatever that row is called now, so that an edit still lands just after a rename.
"""

import json
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from app.model.kinds import KEPT_IN
from app.model.parts import Kind, Path, new_id
from app.model.problems import invalid
from app.model.quantities import as_typed
from app.store.canonical import Document
from app.store.changes import Effect
from app.store.database.tables import REGISTERS
from app.store.edits import registers
from app.store.edits.cause_lists import add_new_causes
from app.store.edits.draft import GONE, Draft, node_at
from app.store.edits.note_edits import refuse_to_reword, set_status
from app.store.edits.sif_links import keep_links
from app.store.errors import ConflictError, NotFoundError
from app.store.history import trail
from app.store.history.patches import index_of, key_of
from app.store.history.trail import Author
from app.store.items import Key


class AtPath(BaseModel):
    model_config = ConfigDict(extra="forbid")

    path: list[str | tuple[Kind, str, str]] = Field(min_length=1, max_length=16)

    @property
    def kind(self) -> Kind:
        if self.path[0] not in list(Kind):
            raise invalid("There is no such kind of item.")
        return Kind(str(self.path[0]))

    @property
    def key(self) -> Key:
        return Key(self.kind, "".join(map(str, self.path[1:2])))

    def inside(self, draft: Draft) -> Path:
        path = tuple(step if isinstance(step, str) else _name_of(draft, *step) for step in self.path[2:])
        if path and path[0] in registers.NEVER_TYPED:
            raise invalid("This cannot be edited.")
        return path

    def put(self, draft: Draft, data: Document) -> None:
        before = draft.get(self.key)
        draft.put(self.key, data)
        add_new_causes(draft, self.key, before)

    @property
    def register(self) -> Kind:
        if self.kind not in REGISTERS:
            raise invalid("A project has exactly one of these.")
        return self.kind

    @property
    def study_register(self) -> Kind:
        if KEPT_IN[self.register].is_minutes:
            raise invalid("Notes and meetings have edits of their own, which record who and when.")
        return self.kind


class Set(AtPath):
    """Give a field new text. With `base`, the text that the editor started from, a clash is refused."""

    op: Literal["set"] = "set"
    value: str
    base: str | None = None

    def apply(self, draft: Draft, author: Author) -> None:
        path = self.inside(draft)
        data = holder = draft.open(self.key)
        refuse_to_reword(draft, self.key)
        fixed = KEPT_IN[self.kind].fixed if self.kind in KEPT_IN else ()
        if not path or path[-1] == "id" or path[0] in ("position", *fixed):
            raise invalid("This cannot be edited.")
        for step in path[:-1]:
            # A share, say, has no entry until it is first typed.
            holder = holder.setdefault(step, {}) if isinstance(holder, dict) else node_at(holder, (step,))
        if not isinstance(holder, dict) or _holds_fields(holder.get(path[-1])):
            raise invalid("This is not a single field.")
        current = as_typed(holder.get(path[-1]))
        if current == self.value:
            return
        if self.base is not None and self.base.strip() != current.strip():
            stored = draft.stored
            raise ConflictError(current, trail.last_author(stored.connection, stored.project_id, self.key, path))
        if self.kind is Kind.NOTE and path == ("status",):
            set_status(draft, self.key, self.value or "open", author)
            return
        holder[path[-1]] = self.value or None
        self.put(draft, data)
        keep_links(draft, self.key)


class Tick(AtPath):
    """Put the tag that ends the path into its list, or take it out."""

    op: Literal["tick"] = "tick"
    on: bool

    def apply(self, draft: Draft, author: Author) -> None:
        data = draft.open(self.key)
        tags, tag = _member(data, self.inside(draft))
        if self.on and tag not in tags:
            tags.append(tag)
        elif not self.on and tag in tags:
            tags.remove(tag)
        draft.put(self.key, data)


class Add(AtPath):
    """Add a row to the list at the path, or an item to the register that the path names."""

    op: Literal["add"] = "add"
    values: dict[str, JsonValue] = {}
    id: str | None = Field(default=None, pattern=r"^[0-9a-f]{12}$")
    """For a new row, so that edits to it can be sent before the answer comes."""

    def apply(self, draft: Draft, author: Author) -> Effect:
        values = {name: _without_ids(value) for name, value in self.values.items() if value != ""}
        if len(self.path) == 1:
            return Effect(created=registers.add(draft, self.study_register, values).id)
        data, row = draft.open(self.key), values | {"id": self.id or new_id()}
        if self.id and f'"{self.id}"' in json.dumps(data):
            raise invalid("This id is in use.")
        _list(node_at(data, self.inside(draft))).append(row)
        self.put(draft, data)
        return Effect(created=row["id"])


class Remove(AtPath):
    op: Literal["remove"] = "remove"

    def apply(self, draft: Draft, author: Author) -> None:
        data = draft.open(self.key)
        if self.inside(draft):
            rows, index = _row(data, self.inside(draft))
            del rows[index]
            draft.put(self.key, data)
        else:
            draft.put(Key(self.register, self.key.id), None)


class Move(AtPath):
    """Move a row or an item one place."""

    op: Literal["move"] = "move"
    by: Literal[-1, 1]

    def apply(self, draft: Draft, author: Author) -> Effect | None:
        if not self.inside(draft):
            registers.move(draft, Key(self.register, self.key.id), self.by)
            return None
        data = draft.open(self.key)
        rows, index = _row(data, self.inside(draft))
        rows.insert(max(index + self.by, 0), rows.pop(index))
        draft.put(self.key, data)
        return None


class Duplicate(AtPath):
    """Copy a row or an item, and put the copy after it."""

    op: Literal["duplicate"] = "duplicate"

    def apply(self, draft: Draft, author: Author) -> Effect:
        if not self.inside(draft):
            return Effect(created=registers.duplicate(draft, Key(self.study_register, self.key.id)).id)
        data = draft.open(self.key)
        rows, index = _row(data, self.inside(draft))
        if not isinstance(rows[index], dict):
            raise invalid("This is not a row.")
        copy = _without_ids(rows[index]) | {"id": new_id()}
        if label := next((field for field in ("tag", "name") if copy.get(field)), None):
            copy[label] = registers.unused_label(copy[label], {row[label].casefold() for row in rows}.__contains__)
        rows.insert(index + 1, copy)
        self.put(draft, data)
        return Effect(created=key_of(copy))


def _name_of(draft: Draft, kind: Kind, item: str, row: str) -> str:
    if not (name := draft.get(Key(kind, item)).declares().get(row)):
        raise NotFoundError(GONE)
    return name.text


def _member(data: Document, path: Path) -> tuple[list[Any], str]:
    if not path:
        raise invalid("This is not a list.")
    return _list(node_at(data, path[:-1])), path[-1]


def _row(data: Document, path: Path) -> tuple[list[Any], int]:
    rows, key = _member(data, path)
    if (index := index_of(rows, key)) is None:
        raise NotFoundError(GONE)
    return rows, index


def _holds_fields(node: object) -> bool:
    return isinstance(node, dict) or (isinstance(node, list) and any(isinstance(row, dict) for row in node))


def _list(node: object) -> list[Any]:
    if not isinstance(node, list):
        raise invalid("This is not a list.")
    return node


def _without_ids(value: Any) -> Any:
    """Rows are given new ids when they are next validated."""
    if isinstance(value, list):
        rows = (
            {key: field for key, field in row.items() if key != "id"} if isinstance(row, dict) else row for row in value
        )
        return [_without_ids(row) for row in rows]
    return {key: _without_ids(field) for key, field in value.items()} if isinstance(value, dict) else value
