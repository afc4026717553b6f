"""Connections, tables, migrations and backups."""

from app.store.database.connections import Database, Write

__all__ = ["Database", "Write"]
