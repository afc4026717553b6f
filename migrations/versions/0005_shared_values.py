"""Shared values: modifiers and cause frequencies that many scenarios use."""

from app.store.database.migration_steps import create_register

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    create_register("shared_values")
