"""Accounts and sign-ins. Only hashes of passwords and tokens are stored."""

import hashlib
import re
import secrets
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Annotated

from pwdlib import PasswordHash
from pydantic import AfterValidator
from sqlalchemy import Connection, delete, insert, select

from app.model.parts import Part, new_id
from app.model.text import Tag
from app.store import members
from app.store.canonical import timestamp
from app.store.database import Database
from app.store.errors import NotFoundError
from app.store.tables import setup_links, sign_ins, users
from app.store.trail import Author

SIGN_IN_LIFETIME = timedelta(days=14)
SHORTEST_PASSWORD = 10
LINK_SPENT = "This link has been used, or is not the one that the server printed."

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


class NewAccount(Part):
    name: Tag
    email: Annotated[str, AfterValidator(_email)]
    password: Annotated[str, AfterValidator(_password)]


@dataclass(frozen=True)
class User:
    id: str
    name: str
    email: str
    is_administrator: bool

    @property
    def author(self) -> Author:
        return Author(self.id, self.name)


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def any_exist(connection: Connection) -> bool:
    return connection.scalar(select(users.c.id).limit(1)) is not None


def issue_setup_token(database: Database) -> str | None:
    """A token that creates the first account, or None if there is one already."""
    with database.writing() as connection:
        if any_exist(connection):
            return None
        token = secrets.token_urlsafe(24)
        connection.execute(insert(setup_links).values(token_hash=_hashed(token)))
        return token


def setup_token_is_live(connection: Connection, token: str) -> bool:
    return connection.scalar(select(setup_links.c.token_hash).filter_by(token_hash=_hashed(token))) is not None


def create_first(database: Database, token: str, account: NewAccount) -> User:
    with database.writing() as connection:
        # Deleting is the check, so that of two requests at once only one finds its token.
        spent = connection.scalars(delete(setup_links).returning(setup_links.c.token_hash)).all()
        if _hashed(token) not in spent or any_exist(connection):
            raise NotFoundError(LINK_SPENT)
        user = create(connection, account, is_administrator=True)
        members.hand_to_administrators(connection)
        return user


def create(connection: Connection, account: NewAccount, *, is_administrator: bool = False) -> User:
    user = User(new_id(), account.name, account.email, is_administrator)
    row = {"password_hash": _passwords.hash(account.password), "created_at": timestamp()}
    connection.execute(insert(users), vars(user) | row)
    return user


@cache
def _decoy_hash() -> str:
    return _passwords.hash(secrets.token_hex())


def check_password(database: Database, email: str, password: str) -> str | None:
    """The user's id. An unknown address takes as long as a wrong password, so neither shows which it was."""
    query = select(users.c.id, users.c.password_hash).filter_by(email=email.strip().lower())
    with database.reading() as connection:
        row = connection.execute(query).first() if email.isprintable() else None
    matches = _passwords.verify(password, row.password_hash if row else _decoy_hash())
    return str(row.id) if row and matches else None


def sign_in(database: Database, user_id: str) -> str:
    token = secrets.token_urlsafe(32)
    with database.writing() as connection:
        connection.execute(delete(sign_ins).where(sign_ins.c.expires_at < timestamp()))
        row = {"token_hash": _hashed(token), "user_id": user_id, "expires_at": timestamp(SIGN_IN_LIFETIME)}
        connection.execute(insert(sign_ins), row)
    return token


def sign_out(database: Database, token: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(sign_ins).filter_by(token_hash=_hashed(token)))


def signed_in(connection: Connection, token: str) -> User | None:
    query = select(users.c.id, users.c.name, users.c.email, users.c.is_administrator).join(sign_ins)
    live = query.where(sign_ins.c.token_hash == _hashed(token), sign_ins.c.expires_at > timestamp())
    row = connection.execute(live).first()
    return User(*row) if row else None
