"""PostgreSQL behind a relay of the test's own, which can fall silent."""

import select
import socket
import threading
from contextlib import closing, suppress

import pytest
from sqlalchemy.exc import OperationalError

from app.store.database import Database, postgresql


class Relay:
    def __init__(self, cluster):
        self.target, self.listener = str(cluster.folder / ".s.PGSQL.5432"), socket.create_server(("127.0.0.1", 0))
        self.url = f"postgresql://silroom@127.0.0.1:{self.listener.getsockname()[1]}/postgres?connect_timeout=2"
        self.is_silent, self.closed, self.peers = False, threading.Event(), {}
        self.thread = threading.Thread(target=self._pass_on, daemon=True)
        self.thread.start()

    def close(self):
        self.closed.set()
        self.thread.join()
        for end in [self.listener, *self.peers]:
            end.close()

    def _pass_on(self):
        while not self.closed.is_set():
            for end in select.select([self.listener, *self.peers], [], [], 0.05)[0]:
                if self.is_silent:
                    self.closed.wait(0.02)
                elif end is self.listener:
                    client, server = self.listener.accept()[0], socket.socket(socket.AF_UNIX)
                    server.connect(self.target)
                    self.peers |= {client: server, server: client}
                elif end in self.peers and not self._copy(end):
                    self.peers.pop(self.peers.pop(end))

    def _copy(self, end):
        with suppress(OSError):
            if data := end.recv(65536):
                self.peers[end].sendall(data)
                return True
        return False


@pytest.fixture
def relay(cluster):
    with closing(Relay(cluster)) as running:
        yield running


def test_both_ends_give_up_on_data_that_is_never_acknowledged(relay):
    def timeouts(url):
        with closing(Database.at(url)) as database, database.reading() as connection:
            descriptor = connection.connection.driver_connection.fileno()
            with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as own:
                ours = own.getsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT)
            set_there = "SELECT name FROM pg_settings WHERE source = 'session' AND name LIKE 'tcp%%'"
            return ours, set(connection.exec_driver_sql(set_there).scalars())

    ours, theirs = timeouts(relay.url)
    assert (ours, theirs >= {"tcp_user_timeout", "tcp_keepalives_idle"}) == (20_000, True)
    assert timeouts(f"{relay.url}&tcp_user_timeout=90000")[0] == 90_000


def test_a_slow_query_goes_on_but_one_to_a_silent_host_ends(relay, monkeypatch):
    monkeypatch.setattr(postgresql, "SILENCE_SECONDS", 0.1)
    with closing(Database.at(relay.url)) as database:
        with database.reading() as connection:
            assert connection.exec_driver_sql("SELECT 7 FROM pg_sleep(0.5)").scalar() == 7
            relay.is_silent = True
            with pytest.raises(OperationalError, match="stopped answering"):
                connection.exec_driver_sql("SELECT 1")
        relay.is_silent = False
        with database.reading() as connection:
            assert connection.exec_driver_sql("SELECT 1").scalar() == 1
