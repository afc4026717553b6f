"""A release with one more migration, so that today's databases are older ones."""

import shutil

import pytest

from app.store.database import schema

NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{newest}"

def upgrade():
    op.create_table("later", sa.Column("id", sa.Text, primary_key=True))
    with op.batch_alter_table("projects") as projects:
        projects.add_column(sa.Column("capitals", sa.Text))
    op.execute("UPDATE projects SET capitals = upper(name)")
    {more}
"""


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    def install(more=""):
        newest, folder = schema.revisions()[0], shutil.copytree(schema.MIGRATIONS, tmp_path / "migrations")
        (folder / "versions/next.py").write_text(NEXT_MIGRATION.format(newest=newest, more=more))
        monkeypatch.setattr(schema, "MIGRATIONS", folder)

    return install
