"""Who has a project open, where they are, and which field they are in. In the database, so all processes agree."""

from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection, delete, insert, select, update

from app.store.canonical import timestamp
from app.store.database import Database
from app.store.tables import members, presence, users

# A process that dies cannot sign its tabs off, so they fade.
_FADES_AFTER = timedelta(seconds=30)


@dataclass(frozen=True)
class Tab:
    id: str
    user: str
    name: str
    role: str
    browser: str
    page: str
    field: str


def arrive(database: Database, project_id: str, user_id: str, credential_id: str, tab: str, page: str) -> None:
    row = {"project_id": project_id, "user_id": user_id, "browser": credential_id, "page": page, "field": ""}
    with database.writing() as connection:
        connection.execute(delete(presence).where(presence.c.seen_at < timestamp(-_FADES_AFTER)))
        connection.execute(insert(presence).values(**row, id=tab, seen_at=timestamp(), active_at=timestamp()))


def move(database: Database, project_id: str, user_id: str, tab: str, page: str, field: str) -> None:
    with database.writing() as connection:
        own = update(presence).filter_by(id=tab, project_id=project_id, user_id=user_id)
        connection.execute(own.values(page=page, field=field, active_at=timestamp()))


def keep(database: Database, staying: list[str], left: list[str]) -> None:
    with database.writing() as connection:
        connection.execute(delete(presence).where(presence.c.id.in_(left)))
        connection.execute(update(presence).where(presence.c.id.in_(staying)).values(seen_at=timestamp()))


def tabs(connection: Connection, project_ids: list[str]) -> dict[str, list[Tab]]:
    """By project, the most recently active first."""
    is_member = (members.c.user_id == presence.c.user_id) & (members.c.project_id == presence.c.project_id)
    query = select(presence, users.c.name, members.c.role).select_from(presence.join(users).join(members, is_member))
    query = query.where(presence.c.project_id.in_(project_ids), presence.c.seen_at > timestamp(-_FADES_AFTER))
    found: dict[str, list[Tab]] = {project_id: [] for project_id in project_ids}
    for row in connection.execute(query.order_by(presence.c.active_at.desc(), presence.c.id)):
        found[row.project_id].append(Tab(row.id, row.user_id, row.name, row.role, row.browser, row.page, row.field))
    return found
