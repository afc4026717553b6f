import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy.exc import DBAPIError

from app.model.problems import InvalidInputError
from app.store.database import Database
from app.store.database.tables import metadata


def run(database, *statements):
    with database.writing() as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def test_the_migrations_build_the_declared_schema(database):
    with database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []


@pytest.mark.parametrize("statement", ["UPDATE trail SET author = 'x'", "DELETE FROM trail", "DELETE FROM trail_items"])
def test_the_trail_is_append_only(tunnel, statement):
    with pytest.raises(DBAPIError, match="append-only"):
        run(tunnel.database, statement)


def test_foreign_keys_hold(tunnel):
    with pytest.raises(DBAPIError, match=r"(?i)foreign key"):
        run(tunnel.database, "DELETE FROM hazards")


def test_a_database_from_a_newer_release_is_refused(database, database_url):
    run(database, "UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InvalidInputError, match="newer release"):
        Database.open(database_url)
