"""An option's view of the study as a database in memory, so that pages and edits use the queries that they have."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Connection

from app.store.database.item_rows import save
from app.store.edits.draft import Draft
from app.store.history import snapshots
from app.store.items import Items
from app.store.options.outline import Contents
from app.store.options.overlay import Overlay

_KEPT = 8
_lock = threading.Lock()
_kept: OrderedDict[tuple[str, str], tuple[Contents, bytes]] = OrderedDict()


@contextmanager
def copy_of(project_id: str, laid: Overlay) -> Iterator[Connection]:
    """What the caller writes to it is thrown away. Filling one is slow, so the last is brought up to date instead."""
    name, contents = (project_id, laid.option.id), laid.contents
    held, database = _kept.get(name, ({}, b""))
    # The links between the tables hold only while every item keeps its tag.
    if _tags(held) != _tags(contents):
        held, database = contents, snapshots.as_database(project_id, snapshots.Snapshot(1, contents), {}, {})
    with snapshots.reading(database) as connection:
        draft = Draft(Items(connection, project_id))
        for key, item in contents.items():
            if held[key] is not item and held[key] != item:
                draft.put(key, item)
        if draft.changed:
            save(draft)
            database = snapshots.serialised(connection)
        with _lock:
            _kept[name] = contents, database
            _kept.move_to_end(name)
            if len(_kept) > _KEPT:
                _kept.popitem(last=False)
        yield connection


def _tags(contents: Contents) -> dict[str, str]:
    return {key.id: item.label for key, item in contents.items()}
