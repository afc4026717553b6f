"""Reading the trail through filters."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from app.store.database.tables import trail, trail_items
from app.store.history.trail import Entry, entries


@dataclass(frozen=True)
class Filter:
    """Blank means any. Times are UTC, from `since` up to and including `until`."""

    item: str = ""
    person: str = ""
    since: str = ""
    until: str = ""
    before: int = 0
    """An entry's number, for paging."""


def filtered(connection: Connection, project_id: str, wanted: Filter, count: int) -> list[Entry]:
    """Newest first."""
    if not "".join((wanted.item, wanted.person, wanted.since, wanted.until)).isprintable():
        return []
    query = entries(project_id).limit(count)
    if wanted.item:
        query = query.where(
            trail.c.number.in_(select(trail_items.c.number).filter_by(project_id=project_id, item_id=wanted.item))
        )
    if wanted.person:
        query = query.where(trail.c.author_id == wanted.person)
    if wanted.since:
        query = query.where(trail.c.at >= wanted.since)
    if wanted.until:
        query = query.where(trail.c.at <= wanted.until)
    if wanted.before:
        query = query.where(trail.c.number < wanted.before)
    return [Entry(*row) for row in connection.execute(query)]


def people(connection: Connection, project_id: str) -> list[tuple[str, str]]:
    """Id and name of everyone who has an entry."""
    query = select(trail.c.author_id, trail.c.author).filter_by(project_id=project_id).distinct()
    return sorted(
        ((user, name) for user, name in connection.execute(query) if user), key=lambda pair: pair[1].casefold()
    )
