"""HAZOP nodes, documents, and the files that are attached to documents."""

from app.store.database.migration_steps import create_register

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    create_register("documents")
    create_register("nodes")
