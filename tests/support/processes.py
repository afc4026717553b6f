"""`silroom serve` as a process of its own, which a test may kill."""

import json
import multiprocessing
import os
import re
import signal
import time
from pathlib import Path

import httpx
import pytest

from app.store.people import credentials
from app.web.access import COOKIE
from tests.support.serving import eventually
from tests.support.tools import unavailable

# Forked from a process that has done the imports, since they take longer than most of these tests.
_FORKS = multiprocessing.get_context("forkserver") if os.name == "posix" else None


def _serve(words, environment, log):
    from app.cli.main import cli

    os.environ.clear()
    os.environ.update(environment)
    with log.open("a") as stream:
        os.dup2(stream.fileno(), 1)
        os.dup2(stream.fileno(), 2)
    cli(["serve", "--offline", *words])


class Process:
    """With a `database` of the test's own beside it, a `Room` can use it as its site."""

    def __init__(self, url, folder, flags, settings):
        folder.mkdir()
        self.log, self.flags, self.port, self.temporary = folder / "log", flags, 0, folder / "tmp"
        self.temporary.mkdir()
        self.environment = {name: value for name, value in os.environ.items() if not name.startswith("SILROOM_")}
        self.environment |= {"SILROOM_DATABASE_URL": url, "SILROOM_DATA_DIR": str(folder), **settings}
        self.environment["TMPDIR"] = str(self.temporary)
        self.launch()

    def launch(self):
        self.log.write_text("")
        arguments = (["--port", str(self.port), *self.flags], self.environment, self.log)
        self.process = _FORKS.Process(target=_serve, args=arguments)
        self.process.start()

    def ready(self):
        def address():
            assert self.process.is_alive(), self.said
            return re.search(r"Silroom is at (http://\S+:(\d+))", self.said)

        self.url, port = eventually(address, 60).groups()
        self.port = int(port)
        assert self.health() == 200
        return self

    def restart(self):
        self.launch()
        return self.ready()

    @property
    def said(self):
        return self.log.read_text()

    @property
    def children(self):
        lists = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        return [int(child) for path in lists for child in _read(path).split()]

    def health(self):
        with self.client() as client:
            return client.get("/healthz").status_code

    def client(self, cookies=None):
        # With nothing to verify, since loading the certificates takes longer than a request.
        return httpx.Client(base_url=self.url, cookies=cookies, trust_env=False, timeout=30, verify=False)

    def end(self, how=signal.SIGKILL):
        """Gives the seconds that it took."""
        began = time.monotonic()
        if self.process.is_alive():
            os.kill(self.process.pid, how)
        self.process.join(10)
        return time.monotonic() - began


def _read(path):
    try:
        return path.read_text()
    except (FileNotFoundError, ProcessLookupError):
        return ""


def is_running(pid):
    status = _read(Path(f"/proc/{pid}/status"))
    return bool(status) and "zombie" not in status


def signed_in(study, user=None):
    return {COOKIE: credentials.issue(study.database, (user or study.user).id)}


def news_from(response):
    return (json.loads(line.removeprefix("data: ")) for line in response.iter_lines() if line)


@pytest.fixture
def launch(tmp_path):
    """Starts a server, without waiting for it to be `ready`."""
    if not Path("/proc/self/task").is_dir():
        unavailable("Tests of real processes need Linux")
    _FORKS.set_forkserver_preload([__name__, "app.cli.main", "app.cli.serve_command"])
    started = []

    def start(url, *flags, **settings):
        started.append(Process(url, tmp_path / f"server-{len(started)}", flags, settings))
        return started[-1]

    yield start
    for one in started:
        one.end()
