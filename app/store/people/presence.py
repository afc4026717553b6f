"""Who has a project open, where they are, and which field they are in. In the database, so all processes agree."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import Connection, bindparam, delete, insert, select, update
from sqlalchemy.exc import OperationalError

from app.store.canonical import timestamp
from app.store.database import Database, Write
from app.store.database.tables import credentials, members, presence, users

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


_TABS = (
    select(
        *presence.c["project_id", "id", "user_id"],
        users.c.name,
        members.c.role,
        *presence.c["browser", "page", "field"],
    )
    .select_from(
        presence.join(users).join(
            members, (members.c.user_id == users.c.id) & (members.c.project_id == presence.c.project_id)
        )
    )
    .where(presence.c.project_id.in_(bindparam("projects")), presence.c.seen_at > bindparam("since"))
    .order_by(presence.c.active_at.desc(), presence.c.id)
)


def arrive(database: Database, project_id: str, user_id: str, credential_id: str, tab: str, page: str) -> None:
    # On a full disk the page can still be live, and `keep` adds the tab later.
    with suppress(OperationalError), database.writing(Write(project_id)) as connection:
        connection.execute(delete(presence).where(presence.c.seen_at < timestamp(-_FADES_AFTER)))
        _add(connection, project_id, user_id, credential_id, tab, page)


def _add(connection: Connection, project_id: str, user_id: str, credential_id: str, tab: str, page: str) -> None:
    row = {"project_id": project_id, "user_id": user_id, "browser": credential_id, "page": page, "field": ""}
    connection.execute(insert(presence).values(**row, id=tab, seen_at=timestamp(), active_at=timestamp()))


def move(database: Database, project_id: str, user_id: str, tab: str, page: str, field: str) -> None:
    with database.writing(Write(project_id)) as connection:
        own = update(presence).filter_by(id=tab, project_id=project_id, user_id=user_id)
        connection.execute(own.values(page=page, field=field, active_at=timestamp()))


def keep(database: Database, staying: Mapping[str, tuple[str, str]], left: list[str]) -> None:
    """`staying` gives each open tab's project and credential. One that faded during an outage comes back."""
    with database.writing() as connection:
        connection.execute(delete(presence).where(presence.c.id.in_(left)))
        seen = update(presence).where(presence.c.id.in_(list(staying))).values(seen_at=timestamp())
        for tab in staying.keys() - set(connection.scalars(seen.returning(presence.c.id))) - set(left):
            project_id, credential_id = staying[tab]
            if user_id := connection.scalar(select(credentials.c.user_id).filter_by(id=credential_id)):
                _add(connection, project_id, user_id, credential_id, tab, "")


def tabs(connection: Connection, project_ids: list[str]) -> dict[str, list[Tab]]:
    """By project, the most recently active first."""
    found: dict[str, list[Tab]] = {project_id: [] for project_id in project_ids}
    for project_id, *tab in connection.execute(_TABS, {"projects": project_ids, "since": timestamp(-_FADES_AFTER)}):
        found[project_id].append(Tab(*tab))
    return found
