"""Each SIF's target from the whole study, the index that finds its group, and the fields that items may have."""

import json

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

from app.methods.registry import parse_item
from app.model.parts import Kind
from app.model.problems import InvalidInputError
from app.store.queries.spellings import rows_for

revision = "0002"
down_revision = "0001"


def _text(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _project_table(name: str, key: list[str], *items: SchemaItem) -> sa.Table:
    project = sa.Column("project_id", sa.Text, sa.ForeignKey("projects.id"), nullable=False)
    return op.create_table(name, project, *items, sa.PrimaryKeyConstraint("project_id", *key))


def upgrade() -> None:
    _project_table(
        "sif_targets",
        ["sif_id"],
        *_text("sif_id", "data", "was"),
        sa.Column("moved_in", sa.Integer, nullable=False),
        sa.Column("failed", sa.Boolean, nullable=False),
    )
    op.create_index("ix_sif_targets_moved", "sif_targets", ["project_id", "moved_in"])
    op.create_index("ix_sif_targets_failed", "sif_targets", ["failed"])
    _project_table("group_members", ["item_id"], *_text("item_id", "kind", "group_id"))
    op.create_index("ix_group_members_group", "group_members", ["project_id", "group_id"])
    spellings = _project_table(
        "spellings", ["item_id", "use", "spelling"], *_text("item_id", "use", "spelling", "detail")
    )
    op.create_index("ix_spellings_spelling", "spellings", ["project_id", "use", "spelling"])
    op.create_table("item_fields", *_text("name"), sa.PrimaryKeyConstraint("name"))

    for kind in (Kind.SIF, Kind.LAYER, Kind.HAZARD, Kind.ASSESSMENT, Kind.NOTE):
        rows = []
        for project_id, data in op.get_bind().execute(sa.text(f"SELECT project_id, data FROM {kind}s")).all():
            try:
                item = parse_item(kind, json.loads(data))
            except (ValueError, InvalidInputError):
                continue  # One damaged item must not lock everyone out. `silroom verify` names it.
            rows += [{"project_id": project_id, "item_id": item.id, **row._asdict()} for row in rows_for(item)]
        op.bulk_insert(spellings, rows)
