"""Connections to PostgreSQL that give up on a host that has vanished.

Only this module imports the driver, and it is loaded on first use: SQLite must work where the driver does not.
"""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from sqlalchemy import URL, Connection, Engine, Table, create_engine, event, select
from sqlalchemy.exc import DBAPIError

# Unless the URL says otherwise. Keepalives cover a quiet line, and `tcp_user_timeout` a query that never arrived.
_PATIENCE = {
    "connect_timeout": "5",
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "20000",
}
# The same from the other end. Otherwise a transaction that was cut off keeps its project locked for two hours.
_SERVERS_PATIENCE = (
    "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3; "
    "SET tcp_user_timeout = 60000"
)
SILENCE_SECONDS = 15.0

T = TypeVar("T")


class _WatchedConnection(psycopg.Connection[Any]):
    """After a long silence it tries a new connection, to tell a slow query from a host that is gone.

    TCP cannot tell behind a proxy or a tunnel, and only Linux has `tcp_user_timeout`.
    """

    connect_again: Callable[[], psycopg.Connection[Any]]

    def wait(self, gen: PQGen[T], *args: Any, **kwargs: Any) -> T:
        try:
            return super().wait(self._watched(gen), *args, **kwargs)
        except psycopg.errors.ConnectionTimeout:
            self.pgconn.finish()
            raise

    def _watched(self, steps: PQGen[T]) -> PQGen[T]:
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > SILENCE_SECONDS:
                    self._require_host()
                    heard_at = time.monotonic()
                wanted = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result

    def _require_host(self) -> None:
        try:
            self.connect_again().close()
        except psycopg.errors.ConnectionTimeout:
            raise psycopg.errors.ConnectionTimeout("The database's host has stopped answering.") from None
        except psycopg.Error:
            pass  # A refusal, such as "too many clients", is an answer.


def engine(url: URL) -> Engine:
    patience = {name: value for name, value in _PATIENCE.items() if name not in url.query}
    made = create_engine(url, connect_args=patience, pool_pre_ping=True, max_overflow=25)

    @event.listens_for(made, "do_connect")
    def connect(_dialect: object, _record: object, args: list[Any], options: dict[str, Any]) -> _WatchedConnection:
        connection = _WatchedConnection.connect(*args, **options)
        connection.connect_again = partial(psycopg.connect, *args, **options)
        # Some hosted services do not let these be set.
        with suppress(psycopg.ProgrammingError, psycopg.NotSupportedError), connection.transaction():
            connection.execute(_SERVERS_PATIENCE)
        return connection

    return made


def rows(connection: Connection, table: Table) -> Generator[Sequence[Any], None, None]:
    """One at a time. SQLAlchemy streams in batches of rows, and one row may be a whole report."""
    driver, query = connection.connection.driver_connection, str(select(table).compile(connection))
    assert isinstance(driver, psycopg.Connection)
    try:
        with driver.cursor() as cursor:
            yield from cursor.stream(query.encode())
    except psycopg.Error as error:
        connection.invalidate()
        raise DBAPIError(query, None, error) from error
