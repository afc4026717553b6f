"""Lets any template ask whether a record was imported, even a macro that is given no context."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

from sqlalchemy import Connection

from app.store.history import imports
from app.store.history.imports import Imported, Record

_of_page: ContextVar[Callable[[], Imported]] = ContextVar("imported")


@contextmanager
def for_project(connection: Connection, project_id: str) -> Iterator[None]:
    """The trail is read only if the page asks."""
    token = _of_page.set(cache(lambda: imports.of_project(connection, project_id)))
    try:
        yield
    finally:
        _of_page.reset(token)


def is_imported(record: Record | None) -> bool:
    return record in _of_page.get()()
