"""Steps that migrations share. A released migration depends on them, so what they build must never change."""

import sqlalchemy as sa
from alembic import op


def create_register(name: str) -> None:
    """The table for a kind of item that has no columns of its own."""
    texts = ("id", "tag", "folded_tag", "name", "search_text")
    op.create_table(
        name,
        sa.Column("project_id", sa.Text, sa.ForeignKey("projects.id"), nullable=False),
        *(sa.Column(column, sa.Text, nullable=False) for column in texts),
        sa.Column("position", sa.Double, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("project_id", "id"),
        sa.UniqueConstraint("project_id", "folded_tag"),
    )
    op.create_index(f"ix_{name}_position", name, ["project_id", "position"])
