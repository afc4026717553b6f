"""The schema. A test checks that the migrations build exactly this.

JSON is kept as canonical text, not JSONB, so that it reads back byte for byte on every database.
"""

from typing import Any

from sqlalchemy import (
    Boolean,
    Column,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Select,
    Table,
    Text,
    UniqueConstraint,
)
from sqlalchemy.schema import SchemaItem

from app.model.kinds import KEPT_IN

Query = Select[*tuple[Any, ...]]

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
    }
)


def _texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def _project_key() -> Column[str]:
    return Column("project_id", Text, ForeignKey("projects.id"), primary_key=True)


def _refers_to(table: str, column: str) -> ForeignKeyConstraint:
    return ForeignKeyConstraint(["project_id", column], [f"{table}.project_id", f"{table}.id"])


def _register(name: str, *more: SchemaItem) -> Table:
    return Table(
        name,
        metadata,
        _project_key(),
        Column("id", Text, primary_key=True),
        Column("tag", Text, nullable=False),
        Column("folded_tag", Text, nullable=False),
        Column("name", Text, nullable=False),
        Column("search_text", Text, nullable=False),
        Column("position", Double, nullable=False),
        Column("data", Text, nullable=False),
        UniqueConstraint("project_id", "folded_tag"),
        Index(f"ix_{name}_position", "project_id", "position"),
        *more,
    )


users = Table(
    "users",
    metadata,
    Column("id", Text, primary_key=True),
    # A guest has no email or password, only the invitation that they came by.
    Column("email", Text, unique=True),
    Column("invitation_id", Text, ForeignKey("invitations.id")),
    *_texts("name", "password_hash", "created_at"),
    Column("is_administrator", Boolean, nullable=False),
    Column("disabled", Boolean, nullable=False),
)

credentials = Table(
    "credentials",
    metadata,
    Column("id", Text, primary_key=True),
    Column("token_hash", Text, nullable=False, unique=True),
    Column("user_id", Text, ForeignKey("users.id"), nullable=False),
    *_texts("use", "label", "created_at", "expires_at"),
)

password_changes = Table(
    "password_changes",
    metadata,
    Column("user_id", Text, ForeignKey("users.id"), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    # A name, unless the account's holder made the change.
    Column("reset_by", Text),
    *_texts("at", "account_hash", "previous_hash", "hash"),
)

password_links = Table(
    "password_links",
    metadata,
    Column("user_id", Text, ForeignKey("users.id"), primary_key=True),
    Column("token_hash", Text, nullable=False, unique=True),
    *_texts("expires_at"),
)

# Passwords lately tried and not found right.
attempts = Table("attempts", metadata, Column("id", Text, primary_key=True), *_texts("account", "address", "at"))

invitations = Table(
    "invitations",
    metadata,
    Column("id", Text, primary_key=True),
    Column("project_id", Text, ForeignKey("projects.id"), nullable=False),
    # In clear, so that the facilitator can show the link again.
    Column("token", Text, nullable=False, unique=True),
    *_texts("expires_at"),
)

presence = Table(
    "presence",
    metadata,
    Column("id", Text, primary_key=True),
    Column("user_id", Text, ForeignKey("users.id"), nullable=False),
    *_texts("project_id", "browser", "page", "field", "seen_at", "active_at"),
)

setup_links = Table("setup_links", metadata, Column("token_hash", Text, primary_key=True))

projects = Table(
    "projects",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("archived", Boolean, nullable=False),
    Column("data", Text, nullable=False),
    Column("version", Integer, nullable=False),
    Column("changed_at", Text, nullable=False),
    Column("trail_length", Integer, nullable=False),
    Column("trail_hash", Text, nullable=False),
    # How far the worker has come, and with which engine.
    Column("computed_version", Integer, nullable=False),
    Column("computed_engine", Text, nullable=False),
    # Raised when a shared job starts, so that pages fetch themselves again though no input has changed.
    Column("nudges", Integer, nullable=False),
)

members = Table(
    "members",
    metadata,
    _project_key(),
    Column("user_id", Text, ForeignKey("users.id"), primary_key=True),
    Column("role", Text, nullable=False),
)

criteria = Table("criteria", metadata, _project_key(), Column("data", Text, nullable=False))
sifs = _register("sifs")
layers = _register("layers")
hazards = _register("hazards")
assessments = _register(
    "assessments",
    Column("method", Text, nullable=False),
    Column("hazard_id", Text, nullable=False),
    Column("sif_id", Text, nullable=False),
    _refers_to("hazards", "hazard_id"),
    _refers_to("sifs", "sif_id"),
    Index("ix_assessments_hazard", "project_id", "hazard_id"),
    Index("ix_assessments_sif", "project_id", "sif_id"),
)

hazard_layers = Table(
    "hazard_layers",
    metadata,
    _project_key(),
    Column("hazard_id", Text, primary_key=True),
    Column("layer_id", Text, primary_key=True),
    _refers_to("hazards", "hazard_id"),
    _refers_to("layers", "layer_id"),
    Index("ix_hazard_layers_layer", "project_id", "layer_id"),
)

notes = _register("notes", *_texts("type", "about_id"), Index("ix_notes_about", "project_id", "about_id"))
meetings = _register("meetings")

# A kind has a table above only if code here names it, or it has columns of its own.
REGISTERS = {
    kind: metadata.tables[kind.plural] if kind.plural in metadata.tables else _register(kind.plural) for kind in KEPT_IN
}

trail = Table(
    "trail",
    metadata,
    _project_key(),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("version", Integer, nullable=False),
    Column("at", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("author_id", Text),
    Column("author", Text, nullable=False),
    Column("summary", Text, nullable=False),
    Column("reason", Text, nullable=False),
    Column("undoes", Integer),
    Column("request_id", Text),
    Column("patches", Text, nullable=False),
    Column("facts", Text),
    Column("previous_hash", Text, nullable=False),
    Column("hash", Text, nullable=False),
    UniqueConstraint("project_id", "request_id"),
    Index("ix_trail_version", "project_id", "version"),
    Index("ix_trail_author", "project_id", "author_id", "number"),
    Index("ix_trail_undoes", "project_id", "undoes"),
)

# Which items each entry is about, so that one item's history is a look-up.
trail_items = Table(
    "trail_items",
    metadata,
    _project_key(),
    Column("item_id", Text, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("kind", Text, nullable=False),
    ForeignKeyConstraint(["project_id", "number"], ["trail.project_id", "trail.number"]),
    Index("ix_trail_items_number", "project_id", "number"),
)

# The worker's latest target for each assessment. It can always be computed again.
targets = Table(
    "targets",
    metadata,
    _project_key(),
    Column("assessment_id", Text, primary_key=True),
    Column("data", Text, nullable=False),
)

# The same for each SIF. `was` is its target before the change of version `moved_in`, as words.
sif_targets = Table(
    "sif_targets",
    metadata,
    _project_key(),
    Column("sif_id", Text, primary_key=True),
    *_texts("data", "was"),
    Column("moved_in", Integer, nullable=False),
    # The engine failed on its group, so `data` is out of date.
    Column("failed", Boolean, nullable=False),
    Index("ix_sif_targets_moved", "project_id", "moved_in"),
    Index("ix_sif_targets_failed", "failed"),
)

# Which items were last solved together, since an edit that parts them must still reach them all.
group_members = Table(
    "group_members",
    metadata,
    _project_key(),
    Column("item_id", Text, primary_key=True),
    *_texts("kind", "group_id"),
    Index("ix_group_members_group", "project_id", "group_id"),
)

# Tags as `spelling` gives them, so that what names the same thing is a look-up. `queries/spellings.py` has the uses.
spellings = Table(
    "spellings",
    metadata,
    _project_key(),
    Column("item_id", Text, primary_key=True),
    Column("use", Text, primary_key=True),
    Column("spelling", Text, primary_key=True),
    Column("detail", Text, nullable=False),
    Index("ix_spellings_spelling", "project_id", "use", "spelling"),
)

# Everything that the releases which wrote here could put in an item.
item_fields = Table("item_fields", metadata, Column("name", Text, primary_key=True))

revisions = Table(
    "revisions",
    metadata,
    _project_key(),
    Column("id", Text, primary_key=True),
    Column("number", Integer, nullable=False),
    *_texts("cover", "content", "hash"),
    UniqueConstraint("project_id", "number"),
)

signatures = Table(
    "signatures",
    metadata,
    _project_key(),
    Column("revision_id", Text, primary_key=True),
    Column("user_id", Text, ForeignKey("users.id"), primary_key=True),
    *_texts("data"),
    _refers_to("revisions", "revision_id"),
)

reports = Table(
    "reports",
    metadata,
    _project_key(),
    Column("revision_id", Text, primary_key=True),
    Column("content", LargeBinary, nullable=False),
    _refers_to("revisions", "revision_id"),
)

attachments = Table(
    "attachments",
    metadata,
    _project_key(),
    Column("hash", Text, primary_key=True),
    *_texts("name", "media_type"),
    Column("content", LargeBinary, nullable=False),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("user_id", Text, ForeignKey("users.id"), nullable=False),
    *_texts("project_id", "subject", "title", "status", "message", "started_at", "heard_at"),
    Column("progress", Double, nullable=False),
    Column("output", LargeBinary),
)
