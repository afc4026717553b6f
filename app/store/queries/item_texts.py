"""The text that people have written in an item, whatever its kind, in the form in which it is searched.

Each register's `search_text` column holds it, and `silroom verify` checks that column. So a change to what
`search_text` gives for a stored item needs a migration like 0007.
"""

import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Literal, NamedTuple, get_args, get_origin

from app.methods.equipment import spelt_out
from app.model.parts import Item, Part, Row
from app.model.text import TAG_LENGTH, fold

_NOT_WRITTEN = frozenset(
    {"id", "method", "code", "basis", "at", "started_at", "ended_at", "changes", "kind", "mode"}
    | {"closed_at", "file_hash", "file_attached_at"}
)
"""Fields that hold a key, a hash or a time."""
_LEADING = {"tag": 0, "name": 1}


class Text(NamedTuple):
    place: tuple[str, ...]
    """In words: ("cause 2", "frequency", "source")."""
    words: str


def searchable(text: str) -> str:
    """Folded here, because SQLite folds ASCII only. An accent is the same however it was typed."""
    return unicodedata.normalize("NFC", fold(unicodedata.normalize("NFD", text)))


def search_form(text: str) -> str:
    """It holds the text plainly folded too, and each tag that a word such as TT-103A/B/C stands for."""
    tags = [spelt_out(word) for word in text.split() if "/" in word and len(word) <= TAG_LENGTH] if "/" in text else []
    return "\n".join(dict.fromkeys([searchable(text), fold(text), *map(searchable, tags)]))


def search_text(item: Item) -> str:
    return "\n".join(dict.fromkeys(search_form(text.words) for text in texts_of(item)))


def texts_of(value: object, place: tuple[str, ...] = ()) -> Iterator[Text]:
    """The tag and the name come first."""
    if type(value) is str and value:
        yield Text(place, value)
    elif isinstance(value, Part):
        for name, title, default in _written_fields(type(value)):
            if (held := getattr(value, name)) and (isinstance(held, Part | list) or held != default):
                yield from texts_of(held, (*place, title))
    elif isinstance(value, list):
        for number, member in enumerate(value, 1):
            own = (*place[:-1], f"{member.noun} {_label(member, number)}") if isinstance(member, Row) else place
            yield from texts_of(member, own)
    elif isinstance(value, dict):
        for key, member in sorted(value.items()):
            yield from texts_of(member, (*place, str(key)))


def _label(row: Row, number: int) -> str:
    return row.label if row.label and not hasattr(row, "name") else str(getattr(row, "tag", number))


@cache
def _written_fields(shape: type[Part]) -> list[tuple[str, str, object]]:
    """Neither choices from a fixed list, nor numbers. Their order does not depend on the model's."""
    names = sorted(shape.model_fields, key=lambda name: (_LEADING.get(name, len(_LEADING)), name))
    return [
        (name, field.title or name.replace("_", " "), field.default)
        for name in names
        for field in [shape.model_fields[name]]
        if name not in _NOT_WRITTEN and not _is_fixed_or_number(field.annotation)
    ]


def _is_fixed_or_number(annotation: object) -> bool:
    return (
        annotation is float or get_origin(annotation) is Literal or any(map(_is_fixed_or_number, get_args(annotation)))
    )
