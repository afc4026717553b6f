"""A record of every change of password, and the one-time links that set one."""

import hashlib
import json

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    changes = op.create_table(
        "password_changes",
        sa.Column("user_id", sa.Text, sa.ForeignKey("users.id"), primary_key=True),
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("reset_by", sa.Text),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("at", "account_hash", "previous_hash", "hash")),
    )
    op.create_table(
        "password_links",
        sa.Column("user_id", sa.Text, sa.ForeignKey("users.id"), primary_key=True),
        sa.Column("token_hash", sa.Text, nullable=False, unique=True),
        sa.Column("expires_at", sa.Text, nullable=False),
    )
    # The record of an account that exists already starts from what it is now.
    accounts = sa.text("SELECT id, name, email, password_hash, created_at FROM users WHERE email IS NOT NULL")
    for *account, created_at in op.get_bind().execute(accounts).all():
        row = {"user_id": account[0], "number": 1, "reset_by": None, "at": created_at, "previous_hash": ""}
        row["account_hash"] = _digest(account)
        op.get_bind().execute(changes.insert(), row | {"hash": _digest(row)})
    _append_only("password_changes")


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _append_only(table: str) -> None:
    if op.get_bind().dialect.name == "sqlite":
        for event in ("update", "delete"):
            body = "BEGIN SELECT RAISE(ABORT, 'This table is append-only.'); END"
            op.execute(f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} {body}")
        return
    op.execute(
        f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
    )
