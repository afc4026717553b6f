"""The real server, on a loopback port."""

import threading
import time

import httpx
import pytest

from app.store.database import Database
from app.store.people import credentials
from app.web.access import COOKIE
from app.web.application import create_app
from app.web.server import Server, listen


def eventually(check, seconds=15):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.02)
    return found


class Site:
    def __init__(self, database, offline=True):
        self.database, self.offline, self.port = database, offline, 0
        self.start()

    def start(self):
        listener = listen("127.0.0.1", self.port)
        self.port = listener.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.server = Server(create_app(self.database, offline=self.offline))
        self.thread = threading.Thread(target=self.server.run, args=([listener],), daemon=True)
        self.thread.start()
        eventually(lambda: self.server.started)

    def stop(self):
        self.server.should_exit = True
        self.thread.join(10)
        assert not self.thread.is_alive()

    def client(self, user=None):
        cookies = {COOKIE: credentials.issue(self.database, user.id)} if user else {}
        return httpx.Client(base_url=self.url, cookies=cookies, trust_env=False, timeout=30)


@pytest.fixture
def site(database):
    running = Site(database)
    yield running
    running.stop()


@pytest.fixture
def sqlite_site(tmp_path, migrated_sqlite):
    running = Site(Database.open(migrated_sqlite(tmp_path / "site.db")))
    yield running
    running.stop()
    running.database.close()
