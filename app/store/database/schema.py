"""Which schema a database has, and moving it on. The caller holds the transaction."""

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, MetaData, NullPool, Table, create_engine, inspect, text

from app.model.problems import invalid
from app.resources import MIGRATIONS

NEWER = "This database is from a newer release of Silroom. Upgrade to open it."
_VERSION_TABLE = "alembic_version"


def revisions() -> list[str]:
    """Those that this release knows, the newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def revision_of(connection: Connection) -> str | None:
    """None for a database that Silroom has never opened."""
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision and revision not in revisions():
        raise invalid(NEWER)
    return revision


def upgrade(connection: Connection, revision: str = "head") -> None:
    config = _config()
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def tables_at(connection: Connection, revision: str) -> list[Table]:
    """Silroom's own tables, parents first. `tables.metadata` has only the newest, so this asks the migrations."""
    with create_engine("sqlite://", poolclass=NullPool).connect() as scratch:
        upgrade(scratch, revision)
        own = set(inspect(scratch).get_table_names()) - {_VERSION_TABLE}
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in own)
    return found.sorted_tables


def hold(connection: Connection, tables: list[Table]) -> None:
    """Keep other writers out until the transaction ends. On SQLite, any write transaction does."""
    if connection.dialect.name == "postgresql":
        names = ", ".join(map(connection.dialect.identifier_preparer.format_table, tables))
        connection.exec_driver_sql(f"LOCK TABLE {names} IN EXCLUSIVE MODE")


def drop(connection: Connection, tables: list[Table]) -> None:
    """Back to before the first migration."""
    if connection.dialect.name == "postgresql":
        # A trigger's function would outlive its table.
        functions = text(
            "SELECT DISTINCT tgfoid::regprocedure::text FROM pg_trigger "
            "WHERE NOT tgisinternal AND tgrelid::regclass::text = ANY(:names)"
        )
        for function in connection.scalars(functions, {"names": [table.name for table in tables]}).all():
            connection.exec_driver_sql(f"DROP FUNCTION {function} CASCADE")
    for table in reversed(tables):
        table.drop(connection)
    connection.exec_driver_sql(f"DROP TABLE {_VERSION_TABLE}")


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    return config
