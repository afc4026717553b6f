"""One-time links with which people choose their own password, so that no administrator learns it."""

import secrets
from datetime import timedelta

from sqlalchemy import Connection, delete, insert, select

from app.store.canonical import digest, timestamp
from app.store.database import Database
from app.store.database.tables import password_links, users
from app.store.errors import NotFoundError, RefusedError
from app.store.people import accounts, password_changes
from app.store.people.accounts import Holder, User

LIFETIME = timedelta(days=3)
_SPENT = "This link has been used, has expired, or was replaced. Ask an administrator for a new one."


def invite(database: Database, holder: Holder) -> tuple[User, str]:
    """A new account with no password, and its link's token."""
    with database.writing() as connection:
        user = accounts.create(connection, holder)
        return user, issue(connection, user)


def reset(database: Database, user: User, administrator: User) -> str:
    """The old password, sign-ins and tokens end at once. Gives the link's token."""
    if user.id == administrator.id:
        raise RefusedError("Change your own password on your account's page.")
    with database.writing() as connection:
        has_password = connection.scalar(
            select(users.c.password_hash).filter_by(id=user.id).with_for_update(key_share=True)
        )
        # A second link for someone who never chose a password takes nothing from them.
        is_reset = has_password or password_changes.latest_reset(connection, user.id)
        accounts.replace_password(connection, user, "", administrator.author if is_reset else None)
        return issue(connection, user)


def holder(connection: Connection, token: str) -> User:
    query = select(users).join(password_links).where(password_links.c.token_hash == digest(token))
    if row := connection.execute(query.where(password_links.c.expires_at > timestamp(), ~users.c.disabled)).first():
        return User.of(row)
    raise NotFoundError(_SPENT)


def use(database: Database, token: str, password: str) -> User:
    with database.reading() as connection:
        user = holder(connection, token)
    hashed = accounts.hashed_password(password)
    with database.writing() as connection:
        # The account is locked before its link, as a reset does it.
        connection.execute(select(users.c.id).filter_by(id=user.id).with_for_update(key_share=True))
        # Deleting is the check, so that of two requests at once only one finds its token.
        if not connection.execute(delete(password_links).filter_by(token_hash=digest(token))).rowcount:
            raise NotFoundError(_SPENT)
        accounts.replace_password(connection, user, hashed, reset_by=None)
    return user


def issue(connection: Connection, user: User) -> str:
    token = secrets.token_urlsafe(24)
    row = {"user_id": user.id, "token_hash": digest(token), "expires_at": timestamp(LIFETIME)}
    connection.execute(insert(password_links), row)
    return token
