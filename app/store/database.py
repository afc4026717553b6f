"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError, DBAPIError

from app.model.problems import invalid
from app.resources import MIGRATIONS

_MIGRATION_LOCK = 61508


class Database:
    def __init__(self, url: URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(url) if self.is_sqlite else create_engine(url, pool_pre_ping=True, max_overflow=25)
        self.listeners: list[Callable[[], None]] = []
        """Called after each write, so that this process need not wait for its next poll."""
        # SQLite's busy handler sleeps and retries; a lock hands over at once.
        self._one_writer: AbstractContextManager[object] = threading.Lock() if self.is_sqlite else nullcontext()

    @classmethod
    def open(cls, url: str) -> "Database":
        """Connect, and bring the schema up to date."""
        database = cls(_parse(url))
        try:
            database.migrate()
        except DBAPIError as error:
            where = database.engine.url.render_as_string(hide_password=True)
            raise invalid(f"The database cannot be opened: {str(error.orig).strip()}", where) from None
        return database

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """One consistent snapshot."""
        with self.engine.connect() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        with self._one_writer, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
        for listener in self.listeners:
            listener()

    def migrate(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
        with self.engine.connect() as connection:
            # Processes that start together take turns.
            if self.is_sqlite:
                # Rebuilding a table with foreign keys on would delete its children.
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
            known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
            if MigrationContext.configure(connection).get_current_revision() not in known | {None}:
                raise invalid("This database is from a newer release of Silroom. Upgrade to open it.")
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
            connection.commit()
            connection.invalidate()


def _parse(text: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        url = URL.create("unreadable")
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise invalid("This must be like sqlite:///FILE or postgresql://USER@HOST/NAME.", "SILROOM_DATABASE_URL")
    return url


def _sqlite_engine(url: URL) -> Engine:
    Path(str(url.database)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # The driver's own transactions begin at the first write, after the read that they should cover.
    engine = create_engine(url, connect_args={"isolation_level": None, "timeout": 30}, max_overflow=45)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine
