"""Refuses a database that a later release has written to, even if its tables are the same.

Items are JSON, so a release can add a field without a migration. Each release records the fields that it knows.
"""

from collections.abc import Iterator
from enum import Enum
from functools import cache
from typing import Literal, get_args, get_origin

from sqlalchemy import Connection, insert, select

from app.methods.registry import ENGINE_VERSION, METHODS, SHAPES
from app.model.parts import Part
from app.model.problems import invalid
from app.store.database.schema import NEWER
from app.store.database.tables import item_fields


@cache
def known() -> frozenset[str]:
    """Each field by its path, with the values of those that are a choice, and every engine up to this one."""
    shapes = {kind.value: shape for kind, shape in SHAPES.items()} | {key: row.inputs for key, row in METHODS.items()}
    names = {name for path, shape in shapes.items() for name in _names(path, shape)}
    return frozenset(names.union(f"engine {number}" for number in range(1, int(ENGINE_VERSION) + 1)))


def _names(path: str, annotation: object) -> Iterator[str]:
    yield path
    if get_origin(annotation) is Literal:
        yield from (f"{path}={value}" for value in get_args(annotation))
    elif get_args(annotation):
        for inner in get_args(annotation):
            yield from _names(path, inner)
    elif isinstance(annotation, type) and issubclass(annotation, Enum):
        yield from (f"{path}={member.value}" for member in annotation)
    elif isinstance(annotation, type) and issubclass(annotation, Part):
        for name, field in annotation.model_fields.items():
            yield from _names(f"{path}.{name}", field.annotation)


def unrecorded(connection: Connection) -> frozenset[str]:
    """What this release knows and the database does not say yet. It raises if the database knows more."""
    held = set(connection.scalars(select(item_fields.c.name)))
    if held - known():
        raise invalid(NEWER)
    return known() - held


def record(connection: Connection) -> None:
    if names := unrecorded(connection):
        connection.execute(insert(item_fields), [{"name": name} for name in sorted(names)])
