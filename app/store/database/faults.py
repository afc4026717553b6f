"""What a database's error means, alike for SQLite and PostgreSQL."""

import errno
import sqlite3

DAMAGED = "The database is damaged. Keep a copy of it, and restore the latest backup into an empty one."


def is_full(error: BaseException | None) -> bool:
    is_out_of_room = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    return is_out_of_room or _sqlite_code(error) == sqlite3.SQLITE_FULL or _sqlstate(error) == "53100"


def is_damage(error: BaseException | None) -> bool:
    in_sqlite = _sqlite_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
    return in_sqlite or _sqlstate(error) in ("XX001", "XX002")


def is_forbidden(error: BaseException | None) -> bool:
    """The role lacks a privilege."""
    return _sqlstate(error) == "42501"


def is_unwritable(error: BaseException | None) -> bool:
    """SQLite needs to write beside its file even to read it, so a read can fail in these ways too."""
    in_sqlite = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM, sqlite3.SQLITE_IOERR)
    in_folder = isinstance(error, OSError) and error.errno in (errno.EROFS, errno.EACCES, errno.EPERM)
    in_postgresql = _sqlstate(error) == "25006" or is_forbidden(error)
    return _sqlite_code(error) in in_sqlite or in_folder or in_postgresql or is_full(error)


def _sqlite_code(error: BaseException | None) -> int:
    """Without the detail in its higher bits."""
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _sqlstate(error: BaseException | None) -> str:
    return str(getattr(error, "sqlstate", ""))
