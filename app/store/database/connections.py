"""Connections, transactions and migrations, alike on SQLite and PostgreSQL."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, DBAPIError, OperationalError

from app.model.problems import invalid
from app.store.database import backup_file, faults, item_fields, schema

log = logging.getLogger(__name__)

_TAKE_TURNS = "SELECT pg_advisory_xact_lock(61508)"
_BUSY_SECONDS = 30
_NOTHING_THERE = "There is no Silroom database here. Check SILROOM_DATA_DIR or SILROOM_DATABASE_URL."
_NO_DRIVER = (
    "PostgreSQL's client library, libpq, is not on this computer. Install it, or leave this setting out to use SQLite."
)


class Write(NamedTuple):
    """What listeners are told of a write. A blank project means that it may concern any."""

    project_id: str = ""
    is_edit: bool = False


ANYTHING = Write()


class Database:
    def __init__(self, url: URL) -> None:
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self.file = Path(str(url.database)).resolve() if self.is_sqlite else None
        self.engine = _sqlite_engine(url) if self.is_sqlite else _postgresql_engine(url)
        self._url = url.difference_update_query(["password", "sslpassword"])
        self.place = str(self.file or unquote(self.address))
        """For people to read: a file's path, or the address without its escapes."""
        self.is_damaged = False
        """Whether a query has met damage since it was opened."""
        event.listen(self.engine, "handle_error", self._note_damage)
        self.listeners: list[Callable[[Write], None]] = []
        """Called after each write, so that this process need not wait for its next poll."""
        # SQLite's busy handler sleeps and retries; a lock hands over at once.
        self._one_writer: AbstractContextManager[object] = threading.Lock() if self.is_sqlite else nullcontext()
        self._alone: ContextVar[Connection | None] = ContextVar("alone", default=None)

    @property
    def address(self) -> str:
        """A URL with no password."""
        return self._url.render_as_string(hide_password=True)

    @classmethod
    def at(cls, url: str) -> "Database":
        """As it is, with no migration."""
        return cls(_parse(url))

    @classmethod
    def open(cls, url: str, backups: Path | None = None, *, create: bool = True) -> "Database":
        """Connect, and bring the schema up to date. An older one is first backed up into the folder `backups`."""
        database = cls.at(url)
        try:
            with database.explaining("The database cannot be opened"):
                if not create:
                    database.require_data()
                database.migrate(backups)
        except BaseException:
            database.close()
            raise
        return database

    def close(self) -> None:
        self.engine.dispose()

    def require_data(self) -> None:
        """Refuse a place where Silroom has never kept anything, and leave it as it is."""
        if self.file and not (self.file.is_file() and self.file.stat().st_size):
            raise invalid(_NOTHING_THERE, self.place)
        with self.reading() as connection:
            if not schema.revision_of(connection):
                raise invalid(_NOTHING_THERE, self.place)

    def _note_damage(self, context: ExceptionContext) -> None:
        """Raised as an outage is, since pages, streams and jobs already live through those."""
        if faults.is_damage(cause := context.original_exception):
            self.is_damaged = True
            raise OperationalError(context.statement, None, cause)

    @contextmanager
    def explaining(self, what: str) -> Iterator[None]:
        """Turn the database's failure into a message for whoever runs it."""
        try:
            yield
        except DBAPIError as error:
            advice = f". {faults.DAMAGED}" if faults.is_damage(error.orig) else ""
            raise invalid(f"{what}: {str(error.orig).strip()}{advice}", self.place) from None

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
    def writing(self, about: Write = ANYTHING) -> Iterator[Connection]:
        if joined := self._alone.get():
            yield joined
            return
        with self._one_writer, self.engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
        for listener in self.listeners:
            listener(about)

    @contextmanager
    def alone(self) -> Iterator[Connection]:
        """One transaction, which every write inside it joins. Processes that start together take turns at it."""
        with self.writing() as connection:
            if not self.is_sqlite:
                connection.exec_driver_sql(_TAKE_TURNS)
            token = self._alone.set(connection)
            try:
                yield connection
            finally:
                self._alone.reset(token)

    @contextmanager
    def migrating(self) -> Iterator[Connection]:
        """One transaction that may change the schema. Processes that start together take turns at it."""
        with self.engine.connect() as connection:
            try:
                if self.is_sqlite:
                    # Rebuilding a table with foreign keys on would delete its children.
                    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                else:
                    connection.exec_driver_sql(_TAKE_TURNS)
                yield connection
                connection.commit()
            finally:
                connection.invalidate()

    def migrate(self, backups: Path | None = None) -> None:
        newest = schema.revisions()[0]
        # Looking first lets a command run beside a busy server, or on a full disk.
        with self.reading() as connection:
            if schema.revision_of(connection) == newest and not item_fields.unrecorded(connection):
                return
        with self.migrating() as connection:
            revision = schema.revision_of(connection)
            if backups and revision and revision != newest:
                _back_up(connection, revision, backups)
            schema.upgrade(connection)
            item_fields.record(connection)


def _back_up(connection: Connection, revision: str, folder: Path) -> None:
    schema.hold(connection, schema.tables_at(connection, revision))
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    path = folder / f"before-upgrade-{datetime.now(UTC):%Y%m%dT%H%M%SZ}-schema-{revision}.zip"
    with backup_file.creating(path) as stream:
        backup_file.write(connection, revision, stream)
    log.warning("Upgrading the database. A backup of it as it was is in %s", path)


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


def _postgresql_engine(url: URL) -> Engine:
    try:
        from app.store.database import postgresql
    except ImportError:
        raise invalid(_NO_DRIVER, "SILROOM_DATABASE_URL") from None
    return postgresql.engine(url)


def _sqlite_engine(url: URL) -> Engine:
    # The driver's own transactions begin at the first write, after the read that they should cover.
    engine = create_engine(url, connect_args={"isolation_level": None, "timeout": _BUSY_SECONDS}, max_overflow=45)

    @event.listens_for(engine, "do_connect")
    def make_folder(*_: object) -> None:
        Path(str(url.database)).parent.mkdir(mode=0o700, parents=True, exist_ok=True)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: object) -> None:
        _use_wal(connection)
        for pragma in ("synchronous = FULL", "foreign_keys = ON"):
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _use_wal(connection: sqlite3.Connection) -> None:
    """When two processes create the file together, SQLite refuses one at once, whatever its busy timeout."""
    deadline = time.monotonic() + _BUSY_SECONDS
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
