"""The record of each account's passwords. It is append-only and hash-chained, like a project's trail.

It holds a hash of the account as each change left it, so a change made directly in the database does not fit.
"""

from collections.abc import Iterator, Mapping, Set
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Connection, insert, select

from app.store import changes
from app.store.canonical import digest, timestamp
from app.store.database.tables import members, password_changes, users
from app.store.errors import RefusedError
from app.store.history import trail
from app.store.history.trail import Action, Author


class Reset(BaseModel, frozen=True):
    """Someone chose a password, or could have, without knowing the old one."""

    by: str
    at: str


def record(connection: Connection, user_id: str, reset_by: Author | None = None) -> None:
    """Call it after every write to an account's password. A reset also goes into each of its projects' trails."""
    earlier, account = _rows(connection, user_id), _account(connection, user_id)
    row = {
        "user_id": user_id,
        "number": len(earlier) + 1,
        "reset_by": reset_by.name if reset_by else None,
        "at": timestamp(),
        "account_hash": digest(account),
        "previous_hash": earlier[-1]["hash"] if earlier else "",
    }
    row["hash"] = digest(row)
    connection.execute(insert(password_changes), row)
    if not reset_by:
        return
    # In order, so that two resets cannot each wait for a project that the other holds.
    for project_id in sorted(connection.scalars(select(members.c.project_id).filter_by(user_id=user_id))):
        changes.lock(connection, project_id)
        words, facts = f"Reset the password of {account[1]}.", {"reset": [user_id, row["hash"]]}
        trail.note(connection, project_id, reset_by, Action.RESET, words, facts)


def latest_reset(connection: Connection, user_id: str) -> Reset | None:
    """A later change of password does not clear it, since whoever made the reset could make that change too."""
    resets = (Reset(by=row["reset_by"], at=row["at"]) for row in _rows(connection, user_id)[::-1] if row["reset_by"])
    return next(resets, None)


def require_intact(connection: Connection, user_id: str) -> None:
    if not _is_intact(connection, user_id):
        raise RefusedError("This account was changed outside Silroom. Ask an administrator to reset its password.")


def seal(connection: Connection, user_id: str) -> list[str]:
    """For the trail, beside a signature: whose account it was, and how far its record had come."""
    return [user_id, _identity(connection, user_id), _rows(connection, user_id)[-1]["hash"]]


def problems(
    connection: Connection, signers: Set[tuple[str, str]], seals: Mapping[str, Set[tuple[str, ...]]]
) -> Iterator[str]:
    """`signers` are ids with the names that they signed under. `seals` are a trail's, by kind."""
    for user_id, name in sorted(signers):
        identities = {sealed[1] for sealed in seals.get("account", ()) if sealed[0] == user_id}
        if _account(connection, user_id)[1:2] != [name] or identities - {_identity(connection, user_id)}:
            yield f"The account of {name}, who signed a revision, has been removed or has another name or address."
        if not _is_intact(connection, user_id):
            yield f"The account of {name}, who signed a revision, was changed outside Silroom."
    for user_id, *_, own_hash in sorted({*seals.get("account", ()), *seals.get("reset", ())}):
        rows = _rows(connection, user_id)
        if not _is_chain(rows) or own_hash not in (row["hash"] for row in rows):
            yield f"The record of the passwords of account {user_id} has been altered."


def _is_intact(connection: Connection, user_id: str) -> bool:
    rows = _rows(connection, user_id)
    return bool(rows) and _is_chain(rows) and rows[-1]["account_hash"] == digest(_account(connection, user_id))


def _is_chain(rows: list[dict[str, Any]]) -> bool:
    hashes = [digest({name: value for name, value in row.items() if name != "hash"}) for row in rows]
    links = zip(rows, ["", *hashes], hashes, strict=False)
    return all((row["previous_hash"], row["hash"]) == (previous, own) for row, previous, own in links)


def _rows(connection: Connection, user_id: str) -> list[dict[str, Any]]:
    query = select(password_changes).filter_by(user_id=user_id).order_by(password_changes.c.number)
    return [dict(row) for row in connection.execute(query).mappings()]


def _account(connection: Connection, user_id: str) -> list[str]:
    query = select(*users.c["id", "name", "email", "password_hash"]).filter_by(id=user_id)
    return list(connection.execute(query).first() or ())


def _identity(connection: Connection, user_id: str) -> str:
    return digest(_account(connection, user_id)[:3])
