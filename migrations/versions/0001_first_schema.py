"""Accounts, projects and their items, the trail, recorded targets, and revisions."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.schema import SchemaItem

revision = "0001"
down_revision = None


def _text(*names: str) -> list[sa.Column[str]]:
    return [sa.Column(name, sa.Text, nullable=False) for name in names]


def _integer(*names: str) -> list[sa.Column[int]]:
    return [sa.Column(name, sa.Integer, nullable=False, autoincrement=False) for name in names]


def _refers_to(table: str, column: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["project_id", column], [f"{table}.project_id", f"{table}.id"])


def _project_table(name: str, key: list[str], *items: SchemaItem) -> None:
    project = sa.Column("project_id", sa.Text, sa.ForeignKey("projects.id"), nullable=False)
    op.create_table(name, project, *items, sa.PrimaryKeyConstraint("project_id", *key))


def _register(name: str, *items: SchemaItem) -> None:
    _project_table(
        name,
        ["id"],
        *_text("id", "tag", "folded_tag", "name", "search_text", "data"),
        sa.Column("position", sa.Double, nullable=False),
        sa.UniqueConstraint("project_id", "folded_tag"),
        *items,
    )
    op.create_index(f"ix_{name}_position", name, ["project_id", "position"])


def _table(name: str, *items: SchemaItem) -> None:
    op.create_table(name, *_text("id"), *items, sa.PrimaryKeyConstraint("id"))


def _user() -> sa.Column[str]:
    return sa.Column("user_id", sa.Text, sa.ForeignKey("users.id"), nullable=False)


def upgrade() -> None:
    _projects()
    _accounts()
    _trail()
    _revisions()
    _jobs()
    _append_only("trail", "trail_items", "revisions", "signatures", "reports")


def _accounts() -> None:
    project = sa.Column("project_id", sa.Text, sa.ForeignKey("projects.id"), nullable=False)
    _table("invitations", project, *_text("token", "expires_at"), sa.UniqueConstraint("token"))
    _table(
        "users",
        *_text("name", "password_hash", "created_at"),
        sa.Column("email", sa.Text, unique=True),
        sa.Column("invitation_id", sa.Text, sa.ForeignKey("invitations.id")),
        sa.Column("is_administrator", sa.Boolean, nullable=False),
        sa.Column("disabled", sa.Boolean, nullable=False),
    )
    secret = _text("token_hash", "use", "label", "created_at", "expires_at")
    _table("credentials", _user(), *secret, sa.UniqueConstraint("token_hash"))
    _table("attempts", *_text("account", "address", "at"))
    _table("presence", _user(), *_text("project_id", "browser", "page", "field", "seen_at", "active_at"))
    op.create_table("setup_links", *_text("token_hash"), sa.PrimaryKeyConstraint("token_hash"))
    _project_table("members", ["user_id"], _user(), *_text("role"))


def _revisions() -> None:
    numbered = sa.UniqueConstraint("project_id", "number")
    _project_table("revisions", ["id"], *_text("id", "cover", "content", "hash"), *_integer("number"), numbered)
    revision = _refers_to("revisions", "revision_id")
    _project_table("signatures", ["revision_id", "user_id"], _user(), *_text("revision_id", "data"), revision)
    content = sa.Column("content", sa.LargeBinary, nullable=False)
    _project_table("reports", ["revision_id"], *_text("revision_id"), content, _refers_to("revisions", "revision_id"))


def _jobs() -> None:
    texts = _text("project_id", "subject", "title", "status", "message", "started_at", "heard_at")
    _table(
        "jobs", _user(), *texts, sa.Column("progress", sa.Double, nullable=False), sa.Column("output", sa.LargeBinary)
    )


def _projects() -> None:
    op.create_table(
        "projects",
        *_text("id", "name", "data", "changed_at", "trail_hash", "computed_engine"),
        *_integer("version", "trail_length", "computed_version", "nudges"),
        sa.Column("archived", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    _project_table("criteria", [], *_text("data"))
    for name in ("sifs", "layers", "hazards", "meetings"):
        _register(name)
    _register("notes", *_text("type", "about_id"))
    op.create_index("ix_notes_about", "notes", ["project_id", "about_id"])
    _register(
        "assessments",
        *_text("method", "hazard_id", "sif_id"),
        _refers_to("hazards", "hazard_id"),
        _refers_to("sifs", "sif_id"),
    )
    op.create_index("ix_assessments_hazard", "assessments", ["project_id", "hazard_id"])
    op.create_index("ix_assessments_sif", "assessments", ["project_id", "sif_id"])
    _project_table(
        "hazard_layers",
        ["hazard_id", "layer_id"],
        *_text("hazard_id", "layer_id"),
        _refers_to("hazards", "hazard_id"),
        _refers_to("layers", "layer_id"),
    )
    op.create_index("ix_hazard_layers_layer", "hazard_layers", ["project_id", "layer_id"])
    _project_table("targets", ["assessment_id"], *_text("assessment_id", "data"))


def _trail() -> None:
    _project_table(
        "trail",
        ["number"],
        *_integer("number", "version"),
        *_text("at", "action", "author", "summary", "reason", "patches", "previous_hash", "hash"),
        sa.Column("author_id", sa.Text),
        sa.Column("facts", sa.Text),
        sa.Column("undoes", sa.Integer),
        sa.Column("request_id", sa.Text),
        sa.UniqueConstraint("project_id", "request_id"),
    )
    op.create_index("ix_trail_version", "trail", ["project_id", "version"])
    op.create_index("ix_trail_author", "trail", ["project_id", "author_id", "number"])
    op.create_index("ix_trail_undoes", "trail", ["project_id", "undoes"])
    _project_table(
        "trail_items",
        ["item_id", "number"],
        *_text("item_id", "kind"),
        *_integer("number"),
        sa.ForeignKeyConstraint(["project_id", "number"], ["trail.project_id", "trail.number"]),
    )
    op.create_index("ix_trail_items_number", "trail_items", ["project_id", "number"])


def _append_only(*tables: str) -> None:
    message = "'This table is append-only.'"
    if op.get_bind().dialect.name == "sqlite":
        for table in tables:
            for event in ("update", "delete"):
                body = f"BEGIN SELECT RAISE(ABORT, {message}); END"
                op.execute(f"CREATE TRIGGER {table}_no_{event} BEFORE {event} ON {table} {body}")
        return
    body = f"BEGIN RAISE EXCEPTION {message}; END"
    op.execute(f"CREATE FUNCTION refuse_change() RETURNS trigger AS $$ {body} $$ LANGUAGE plpgsql")
    for table in tables:
        op.execute(
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
