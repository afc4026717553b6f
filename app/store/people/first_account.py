"""The one-time link that creates the first account."""

import secrets

from sqlalchemy import Connection, delete, insert, select

from app.store.canonical import digest
from app.store.database import Database
from app.store.database.tables import setup_links, users
from app.store.errors import NotFoundError
from app.store.people import accounts, team
from app.store.people.accounts import NewAccount, User

_SPENT = "This link has been used, or is not the one that the server printed."


def exists(connection: Connection) -> bool:
    return connection.scalar(select(users.c.id).limit(1)) is not None


def issue_token(database: Database) -> str | None:
    """None if there is an account already."""
    with database.writing() as connection:
        if exists(connection):
            return None
        token = secrets.token_urlsafe(24)
        connection.execute(insert(setup_links).values(token_hash=digest(token)))
        return token


def require_live(connection: Connection, token: str) -> None:
    if exists(connection) or not connection.scalar(select(setup_links).filter_by(token_hash=digest(token))):
        raise NotFoundError(_SPENT)


def create(database: Database, token: str, account: NewAccount) -> User:
    with database.writing() as connection:
        # Deleting is the check, so that of two requests at once only one finds its token.
        spent = connection.scalars(delete(setup_links).returning(setup_links.c.token_hash)).all()
        if digest(token) not in spent or exists(connection):
            raise NotFoundError(_SPENT)
        return add(connection, account, is_administrator=True)


def add(connection: Connection, account: NewAccount, is_administrator: bool) -> User:
    """The first account is always an administrator's, and takes over the projects that have no team."""
    user = accounts.create(connection, account, is_administrator=is_administrator or not exists(connection))
    team.hand_to_administrators(connection)
    return user
