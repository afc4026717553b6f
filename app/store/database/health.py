"""Whether the database is fit for a workshop: it answers, is not damaged, and has room for a change."""

import logging
import secrets
import threading
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from app.store.database import Database, faults

log = logging.getLogger(__name__)

FULL = "The database's disk is full. Tell whoever runs this server."
_UNWRITABLE = "The database cannot be written just now."
# A small write would fit into room that the database already has, and prove nothing.
_TRIAL_BYTES = 256 * 1024
_TRIAL_TABLE = "CREATE TEMPORARY TABLE silroom_health AS SELECT repeat('x', 1024) FROM generate_series(1, 256)"


class Health:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._trying = threading.Lock()
        self._last_problem = ""

    def problem(self) -> str:
        """Blank if there is none. A database that does not answer raises its error."""
        if self._database.is_damaged:
            return faults.DAMAGED
        with self._database.reading() as connection:
            connection.exec_driver_sql("SELECT 1 FROM projects LIMIT 1").all()
            # Anyone may ask, so requests that arrive together share one trial.
            if self._trying.acquire(blocking=False):
                try:
                    self._last_problem = self._trial(connection)
                finally:
                    self._trying.release()
        return self._last_problem

    def _trial(self, connection: Connection) -> str:
        """It keeps nothing, and holds up no writer."""
        try:
            if self._database.file:
                _write_beside(self._database.file)
            else:
                connection.exec_driver_sql(_TRIAL_TABLE)
        except (OSError, DBAPIError) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if faults.is_forbidden(cause):
                return ""  # A role needs no temporary tables for anything else.
            log.warning("The database cannot be written: %s", cause)
            return FULL if faults.is_full(cause) else _UNWRITABLE
        return ""


def damage(connection: Connection) -> str:
    """The first fault in SQLite's file, or blank. It reads every page, which queries do not."""
    if connection.dialect.name != "sqlite":
        return ""
    try:
        found = str(connection.exec_driver_sql("PRAGMA integrity_check(1)").scalar())
    except DBAPIError as error:
        if not faults.is_damage(error.orig):
            raise
        found = str(error.orig)
    return "" if found == "ok" else found.splitlines()[-1]


def _write_beside(file: Path) -> None:
    trial = file.with_name(f".health-{secrets.token_hex(8)}")
    try:
        # Random, since some file systems store zeros in no room at all.
        trial.write_bytes(secrets.token_bytes(_TRIAL_BYTES))
    finally:
        trial.unlink(missing_ok=True)
