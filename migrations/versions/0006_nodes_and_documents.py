"""HAZOP nodes, documents, and the files that are attached to documents."""

import sqlalchemy as sa
from alembic import op

from app.store.database.migration_steps import create_register

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    create_register("documents")
    create_register("nodes")
    op.create_table(
        "attachments",
        sa.Column("project_id", sa.Text, sa.ForeignKey("projects.id"), nullable=False),
        *(sa.Column(column, sa.Text, nullable=False) for column in ("hash", "name", "media_type")),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("project_id", "hash"),
    )
    if op.get_bind().dialect.name == "sqlite":
        for event in ("update", "delete"):
            body = "BEGIN SELECT RAISE(ABORT, 'This table is append-only.'); END"
            op.execute(f"CREATE TRIGGER attachments_no_{event} BEFORE {event} ON attachments {body}")
        return
    op.execute(
        "CREATE TRIGGER attachments_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON attachments "
        "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
    )
