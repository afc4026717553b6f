"""Sign-ins and personal API tokens. Only their hashes are stored, and either can be revoked."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from sqlalchemy import Connection, delete, insert, or_, select

from app.model.parts import new_id
from app.store.accounts import User
from app.store.canonical import digest, timestamp
from app.store.database import Database
from app.store.tables import Query, credentials, invitations, members, users

Use = Literal["sign-in", "api"]
LIFETIMES = {"sign-in": timedelta(days=14), "api": timedelta(days=365)}


@dataclass(frozen=True)
class Credential:
    id: str
    use: str
    label: str
    created_at: str
    expires_at: str


def issue(database: Database, user_id: str, use: Use = "sign-in", label: str = "") -> str:
    token = secrets.token_urlsafe(32)
    label = "".join(character for character in label[:200] if character.isprintable())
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
    now = timestamp()
    query: Query = select(users, credentials.c.id.label("credential_id"))
    return query.select_from(users.join(credentials).outerjoin(invitations)).where(
        credentials.c.expires_at > now,
        ~users.c.disabled,
        or_(users.c.invitation_id.is_(None), invitations.c.expires_at > now),
    )


def holder(connection: Connection, token: str, use: Use) -> tuple[User, str] | None:
    """The user, and the credential's id."""
    row = connection.execute(_live().where(credentials.c.token_hash == digest(token), credentials.c.use == use)).first()
    return (User.of(row), row.credential_id) if row else None


def still_admitted(connection: Connection, credential_ids: list[str]) -> set[tuple[str, str]]:
    """The pairs of credential and project that still hold."""
    query = _live().add_columns(members.c.project_id).join(members, members.c.user_id == users.c.id)
    rows = connection.execute(query.where(credentials.c.id.in_(credential_ids)))
    return {(row.credential_id, row.project_id) for row in rows}
