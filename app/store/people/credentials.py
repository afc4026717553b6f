"""Sign-ins and personal API tokens. Only their hashes are stored, and either can be revoked."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Text, bindparam, delete, insert, or_, select

from app.model.parts import new_id
from app.model.text import printable_label
from app.store.canonical import digest, timestamp
from app.store.database import Database
from app.store.database.tables import Query, credentials, invitations, members, projects, users
from app.store.people.accounts import User
from app.store.people.members import Role
from app.store.projects import HEADING, Heading

Use = Literal["sign-in", "api"]
LIFETIMES = {"sign-in": timedelta(days=14), "api": timedelta(days=365)}


@dataclass(frozen=True)
class Credential:
    id: str
    use: str
    label: str
    created_at: str
    expires_at: str


class Pass(NamedTuple):
    role: Role
    stamp: str
    """Of the project."""


def issue(database: Database, user_id: str, use: Use = "sign-in", label: str = "") -> str:
    token = secrets.token_urlsafe(32)
    label = printable_label(label)
    made = Credential(new_id(), use, label, timestamp(), timestamp(LIFETIMES[use]))
    with database.writing() as connection:
        connection.execute(delete(credentials).where(credentials.c.expires_at < timestamp()))
        connection.execute(insert(credentials).values(**vars(made), user_id=user_id, token_hash=digest(token)))
    return token


def revoke(database: Database, user_id: str, credential_id: str) -> None:
    if credential_id.isalnum():
        with database.writing() as connection:
            connection.execute(delete(credentials).filter_by(id=credential_id, user_id=user_id))


def held_by(connection: Connection, user_id: str) -> list[Credential]:
    query = select(credentials).filter_by(user_id=user_id).where(credentials.c.expires_at > timestamp())
    rows = connection.execute(query.order_by(credentials.c.created_at.desc()))
    return [Credential(row.id, row.use, row.label, row.created_at, row.expires_at) for row in rows]


def _live() -> Query:
    """A guest's sign-in lasts only as long as the link that they came by."""
    now = bindparam("now", type_=Text(), callable_=timestamp)
    query: Query = select(users, credentials.c.id.label("credential_id"))
    return query.select_from(users.join(credentials).outerjoin(invitations)).where(
        credentials.c.expires_at > now,
        ~users.c.disabled,
        or_(users.c.invitation_id.is_(None), invitations.c.expires_at > now),
    )


_HOLDER = _live().where(credentials.c.token_hash == bindparam("hash"), credentials.c.use == bindparam("use"))
_MEMBER = _live().join(members, members.c.user_id == users.c.id).where(members.c.project_id.in_(bindparam("projects")))
_ADMITTED = _MEMBER.with_only_columns(credentials.c.id, members.c.project_id).where(
    credentials.c.id.in_(bindparam("ids"))
)
_PASSES = (
    _MEMBER.join(projects, projects.c.id == members.c.project_id)
    .with_only_columns(credentials.c.token_hash, members.c.role, *HEADING)
    .where(credentials.c.token_hash.in_(bindparam("hashes")), credentials.c.use == "sign-in")
)


def holder(connection: Connection, token: str, use: Use) -> tuple[User, str] | None:
    """The user, and the credential's id."""
    row = connection.execute(_HOLDER, {"hash": digest(token), "use": use}).first()
    return (User.of(row), row.credential_id) if row else None


def still_admitted(connection: Connection, credential_ids: list[str], project_ids: list[str]) -> set[tuple[str, str]]:
    """The pairs of credential and project that still hold."""
    return {
        (row.id, row.project_id)
        for row in connection.execute(_ADMITTED, {"ids": credential_ids, "projects": project_ids})
    }


def passes(connection: Connection, askers: set[tuple[str, str]]) -> dict[tuple[str, str], Pass]:
    """By sign-in token and project, for those who are members."""
    tokens = {digest(token): token for token, _ in askers}
    wanted = {"hashes": list(tokens), "projects": list({project for _, project in askers if project.isalnum()})}
    found = [
        (tokens[hashed], Role(role), Heading(*rest)) for hashed, role, *rest in connection.execute(_PASSES, wanted)
    ]
    return {(token, project.id): Pass(role, project.stamp) for token, role, project in found}
