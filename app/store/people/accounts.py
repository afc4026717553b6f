"""Accounts and their passwords."""

import re
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Annotated, Any

from pwdlib import PasswordHash
from pydantic import AfterValidator
from sqlalchemy import Connection, Row, delete, func, insert, select, update

from app.model.parts import Part, new_id
from app.model.problems import invalid, validated
from app.model.text import Tag
from app.store.canonical import digest, timestamp
from app.store.database import Database
from app.store.database.tables import attempts, credentials, password_links, users
from app.store.errors import NotFoundError, RefusedError, ThrottledError
from app.store.history.trail import COMMAND_LINE, Author
from app.store.people import password_changes

SHORTEST_PASSWORD = 10
THROTTLE_WINDOW = timedelta(minutes=15)
# Failures allowed in the window. One computer cannot lock an account for everyone else.
_TRIES = {"account from address": 5, "account": 25, "address": 50}

_passwords = PasswordHash.recommended()


def _email(text: str) -> str:
    email = text.strip().lower()
    if len(email) > 254 or not email.isprintable() or not re.fullmatch(r"[^@\s]+@[^@\s]+", email):
        raise ValueError("This is not an email address.")
    return email


def _password(text: str) -> str:
    if not SHORTEST_PASSWORD <= len(text) <= 1000:
        raise ValueError(f"Use at least {SHORTEST_PASSWORD} characters, and at most 1,000.")
    return text


class _NewPassword(Part):
    password: Annotated[str, AfterValidator(_password)]


class Holder(Part):
    name: Tag
    email: Annotated[str, AfterValidator(_email)]


class NewAccount(Holder, _NewPassword):
    pass


@dataclass(frozen=True)
class User:
    id: str
    name: str
    email: str | None
    is_administrator: bool = False
    disabled: bool = False

    @classmethod
    def of(cls, row: Row[*tuple[Any, ...]]) -> "User":
        return cls(row.id, row.name, row.email, row.is_administrator, row.disabled)

    @property
    def is_guest(self) -> bool:
        return self.email is None

    @property
    def author(self) -> Author:
        return Author(self.id, self.name)


def everyone(connection: Connection) -> list[User]:
    """Every account. Guests have none."""
    rows = connection.execute(select(users).where(users.c.email.is_not(None)))
    return sorted(map(User.of, rows), key=lambda user: user.name.casefold())


def find(connection: Connection, id_or_email: str) -> User:
    if user := next(
        (user for user in everyone(connection) if id_or_email.strip().lower() in (user.id, user.email)), None
    ):
        return user
    raise NotFoundError(f"There is no account {id_or_email}.")


def create(connection: Connection, account: Holder, *, is_administrator: bool = False) -> User:
    """Without a password, nobody can sign in to it until a link has set one."""
    if connection.scalar(select(users.c.id).filter_by(email=account.email)):
        raise invalid("There is already an account with this email address.", "email")
    user = User(new_id(), account.name, account.email, is_administrator)
    hashed = _passwords.hash(account.password) if isinstance(account, NewAccount) else ""
    connection.execute(insert(users), vars(user) | {"password_hash": hashed, "created_at": timestamp()})
    password_changes.record(connection, user.id)
    return user


def hashed_password(password: str) -> str:
    return _passwords.hash(validated(_NewPassword, {"password": password}).password)


def set_password(database: Database, user: User, password: str, reset_by: Author | None = COMMAND_LINE) -> None:
    """It is recorded as a reset, unless `reset_by` is None because the holder gave the old password."""
    hashed = hashed_password(password)
    with database.writing() as connection:
        if not reset_by:
            # Or a password that was put straight into the database could be made to look like the holder's own.
            password_changes.require_intact(connection, user.id)
        replace_password(connection, user, hashed, reset_by)


def replace_password(connection: Connection, user: User, hashed: str, reset_by: Author | None) -> None:
    """Also ends the account's sign-ins, tokens and link, and lifts its throttle. Blank leaves it no password."""
    connection.execute(update(users).filter_by(id=user.id).values(password_hash=hashed))
    _end_access(connection, user)
    connection.execute(delete(attempts).filter_by(account=digest(user.email)))
    password_changes.record(connection, user.id, reset_by)


def _end_access(connection: Connection, user: User) -> None:
    for table in (credentials, password_links):
        connection.execute(delete(table).filter_by(user_id=user.id))


def set_standing(database: Database, user: User, *, disabled: bool, is_administrator: bool) -> None:
    with database.writing() as connection:
        active = select(users.c.id).where(users.c.is_administrator, ~users.c.disabled)
        had_one = connection.scalars(active.with_for_update()).all()
        connection.execute(
            update(users).filter_by(id=user.id).values(disabled=disabled, is_administrator=is_administrator)
        )
        if had_one and not connection.scalar(active):
            raise RefusedError("This is the only administrator. Make someone else one first.")
        if disabled:
            _end_access(connection, user)


@cache
def _decoy_hash() -> str:
    return _passwords.hash(secrets.token_hex())


def check_password(database: Database, email: str, password: str, address: str) -> User | None:
    """An unknown account takes as long as a wrong password and is throttled alike, so neither shows which it was."""
    email = email.strip().lower()
    who = {"account": digest(email), "address": address}
    with database.writing() as connection:
        connection.execute(delete(attempts).where(attempts.c.at < timestamp(-THROTTLE_WINDOW)))
        for scope, allowed in _TRIES.items():
            query = select(func.count()).where(*(attempts.c[key] == who[key] for key in who if key in scope))
            if (connection.scalar(query) or 0) >= allowed:
                raise ThrottledError("Too many wrong passwords. Wait 15 minutes, or ask an administrator for a reset.")
        # Counted before it is checked, so that guesses sent together cannot all slip under the limit.
        connection.execute(insert(attempts).values(id=new_id(), at=timestamp(), **who))
        row = connection.execute(select(users).filter_by(email=email)).first() if email.isprintable() else None
    typed = password.encode(errors="replace").decode()
    if not _passwords.verify(typed, (row.password_hash if row else "") or _decoy_hash()) or not row or row.disabled:
        return None
    with database.writing() as connection:
        connection.execute(delete(attempts).filter_by(**who))
    return User.of(row)
