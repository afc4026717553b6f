"""A test that asks for `database` runs on SQLite and on PostgreSQL."""

import os
import secrets
import shutil
from contextlib import suppress

import psycopg
import pytest
from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher
from sqlalchemy import make_url

from app.store.database import Database
from app.store.database.tables import metadata
from app.store.people import accounts
from tests.support.study import Study
from tests.support.tools import unavailable


@pytest.fixture(scope="session", autouse=True)
def quick_password_hashing():
    accounts._passwords = PasswordHash([Argon2Hasher(time_cost=1, memory_cost=64, parallelism=1)])


@pytest.fixture(scope="session")
def postgres():
    server = os.environ.get("SILROOM_TEST_POSTGRES", "postgresql:///postgres")
    name = f"silroom_test_{secrets.token_hex(4)}"
    try:
        admin = psycopg.connect(server, autocommit=True, connect_timeout=3)
        admin.execute(f"CREATE DATABASE {name}")
    except psycopg.Error as error:
        unavailable(f"PostgreSQL is not usable; set SILROOM_TEST_POSTGRES ({str(error).splitlines()[0]})")
    yield make_url(server).set(database=name)
    admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
    admin.close()


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    """Of a blank database. One that `database` is about to open is migrated already, which saves most of the time."""
    is_opened = "database" in request.fixturenames
    if request.param == "sqlite":
        path = tmp_path / "silroom.db"
        return request.getfixturevalue("migrated_sqlite")(path) if is_opened else f"sqlite:///{path}"
    if is_opened:
        return request.getfixturevalue("reused_schema").emptied()
    return new_schema(request.getfixturevalue("postgres"))


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory):
    template = tmp_path_factory.mktemp("template") / "silroom.db"
    Database.open(f"sqlite:///{template}").close()
    return lambda path: f"sqlite:///{shutil.copy(template, path)}"


@pytest.fixture(scope="session")
def reused_schema(postgres):
    return ReusedSchema(postgres)


class ReusedSchema:
    """Making and dropping a schema costs PostgreSQL a hundred files, so tests share one until a test alters it."""

    KEPT = ("alembic_version", "item_fields")
    SHAPE = """
        SELECT relname::text || relnatts FROM pg_class WHERE relnamespace = current_schema()::regnamespace
        UNION ALL SELECT tgname::text || tgenabled::text FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid
            WHERE relnamespace = current_schema()::regnamespace
        UNION ALL SELECT version_num FROM alembic_version
        UNION ALL SELECT count(*)::text FROM item_fields
    """

    def __init__(self, server):
        self.server, self.url, self.shape = server, "", []

    def emptied(self):
        with suppress(psycopg.Error):
            if self.url and self._empty():
                return self.url
        self.url = new_schema(self.server)
        Database.open(self.url).close()
        with psycopg.connect(self.url) as connection:
            self.shape = sorted(connection.execute(self.SHAPE))
        return self.url

    def _empty(self):
        with psycopg.connect(self.url) as connection:
            connection.execute("SET lock_timeout = '2s'; SET synchronous_commit = off")
            if sorted(connection.execute(self.SHAPE)) != self.shape:
                return False
            for name in (table.name for table in reversed(metadata.sorted_tables) if table.name not in self.KEPT):
                switch = f'ALTER TABLE "{name}" %s TRIGGER USER'
                connection.execute(f'{switch % "DISABLE"}; DELETE FROM "{name}"; {switch % "ENABLE"}')
        return True


def new_schema(url):
    schema = f"test_{secrets.token_hex(4)}"
    with psycopg.connect(url.render_as_string(hide_password=False)) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
    return url.update_query_dict({"options": f"-csearch_path={schema}"}).render_as_string(hide_password=False)


@pytest.fixture
def database(database_url):
    opened = Database.open(database_url)
    yield opened
    opened.close()


@pytest.fixture
def tunnel(database):
    return Study.of_example(database, "road-tunnel")
