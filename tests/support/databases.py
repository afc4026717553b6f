"""A test that asks for `database` runs on SQLite and on PostgreSQL."""

import os
import secrets

import psycopg
import pytest
from pwdlib import PasswordHash
from pwdlib.hashers.argon2 import Argon2Hasher
from sqlalchemy import make_url

from app.store.database import Database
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
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path / 'silroom.db'}"
    return new_schema(request.getfixturevalue("postgres"))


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
