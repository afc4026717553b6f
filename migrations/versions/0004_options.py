"""Options: saved sets of changes to a study."""

from app.store.database.migration_steps import create_register

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    create_register("options")
