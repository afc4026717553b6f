"""The items that one change is working on, before anything is written."""

import json
from typing import Any

from app.methods.registry import parse_item
from app.model.parts import Item, Kind, Name, Part, Path, Row
from app.model.text import fold
from app.store.canonical import Document, document
from app.store.errors import NotFoundError
from app.store.history.patches import Patch, difference, index_of
from app.store.items import CRITERIA, Items, Key

GONE = "Someone has removed this. The history shows who, and can undo it."


class Draft:
    def __init__(self, stored: Items) -> None:
        self.stored = stored
        self.changed: dict[Key, Item | None] = {}
        self.verbatim: set[Key] = set()
        """Items whose references are right as they are, so that renames must not be carried into them."""
        self._opened: dict[Key, tuple[Item, str]] = {}
        self._documents: dict[Key, Document] = {}
        self._tags: dict[tuple[Kind, str], Key] = {}

    def find(self, key: Key) -> Item | None:
        return self.changed[key] if key in self.changed else self.stored.find(key)

    def get(self, key: Key) -> Item:
        if (item := self.find(key)) is None:
            raise NotFoundError(GONE)
        return item

    def open(self, key: Key) -> Document:
        """A copy with every default spelt out, to change and `put` back."""
        self._opened[key] = (item := self.get(key)), item.model_dump_json()
        return dict(json.loads(self._opened[key][1]))

    def put(self, key: Key, data: Document | Item | None) -> None:
        if isinstance(data, dict) and key in self._opened:
            was, text = self._opened.pop(key)
            data = _reusing(data, json.loads(text), was)
        self._documents.pop(key, None)
        item = parse_item(key.kind, data) if isinstance(data, dict) else data
        self.changed[key] = item
        if item:
            self._tags[key.kind, fold(item.label)] = key

    def key_for(self, kind: Kind, tag: str) -> Key | None:
        def bears_tag(key: Key | None) -> bool:
            return bool(key and (item := self.find(key)) and fold(item.label) == fold(tag))

        if bears_tag(key := self._tags.get((kind, fold(tag)))):
            return key
        return key if bears_tag(key := self.stored.key_for(kind, tag)) else None

    def owner(self, name: Name) -> Key | None:
        """The item that would declare this name."""
        return CRITERIA if name.owner is Kind.CRITERIA else self.key_for(name.owner, name.within or name.text)

    def document(self, key: Key) -> Document | None:
        if (item := self.changed[key]) and key not in self._documents:
            self._documents[key] = document(item)
        return self._documents.get(key)

    def patches(self) -> list[Patch]:
        return [
            patch for key in self.changed for patch in difference(*key, self.stored.document(key), self.document(key))
        ]


def _reusing(data: Any, before: Any, part: object) -> Any:
    """With the parts that have not changed put back as they were, so that they need not be validated again."""
    if isinstance(part, Part) and isinstance(data, dict):
        if data == before:
            return part
        return {
            name: _reusing(value, before[name], getattr(part, name)) if name in before else value
            for name, value in data.items()
        }
    if isinstance(part, list) and isinstance(data, list) and part and isinstance(part[0], Row):
        rows = {row.id: (old, row) for old, row in zip(before, part, strict=True)}
        return [
            _reusing(member, *rows[member["id"]]) if isinstance(member, dict) and member.get("id") in rows else member
            for member in data
        ]
    return data


def node_at(data: Any, path: Path) -> Any:
    for key in path:
        if isinstance(data, list) and (index := index_of(data, key)) is not None:
            data = data[index]
        elif isinstance(data, dict) and key in data:
            data = data[key]
        else:
            raise NotFoundError(GONE)
    return data
