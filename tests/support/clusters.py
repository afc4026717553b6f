"""A PostgreSQL server and a small disk that are a test's own, to stop and to fill."""

import errno
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.support.tools import program, unavailable


class Cluster:
    """It listens only on a socket in its own folder."""

    def __init__(self, folder, password=None):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), reverse=True)
        self.programs = Path(program("initdb", *map(str, debian))).resolve().parent
        self.folder, self.data = folder, folder / "data"
        # PostgreSQL refuses to run as root.
        self.owner = "postgres" if os.geteuid() == 0 else None
        folder.mkdir(exist_ok=True)
        folder.chmod(0o755)
        if self.owner:
            shutil.chown(folder, self.owner)
        flags = ["--auth=trust"]
        if password:
            (folder / "password").write_text(password, encoding="utf-8")
            flags = ["--auth=scram-sha-256", f"--pwfile={folder / 'password'}"]
        self._run("initdb", "--no-sync", "--username=silroom", "--encoding=UTF8", "--no-locale", *flags)
        self.url = f"postgresql://silroom@/postgres?host={folder}&port=5432"
        self.start()

    def start(self):
        options = f"-k {self.folder} -p 5432 -h '' -c fsync=off -c shared_buffers=16MB"
        self._run("pg_ctl", "start", "--wait", "--log", os.devnull, "--options", options)

    def stop(self):
        """As in a crash: with no checkpoint, and no goodbye to its clients."""
        if (self.data / "postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, name, *words):
        command = [self.programs / name, "--pgdata", self.data, *words]
        run = subprocess.run(command, user=self.owner, cwd=self.folder, capture_output=True, text=True)
        assert run.returncode == 0, run.stdout + run.stderr


class Disk:
    def __init__(self, folder):
        self.folder, self.ballast = folder, folder / "ballast"

    def fill(self):
        with pytest.raises(OSError, match=os.strerror(errno.ENOSPC)), self.ballast.open("ab", buffering=0) as stream:
            stream.writelines(bytes(1024 * 1024) for _ in range(200))

    def free(self):
        self.ballast.unlink()


@pytest.fixture
def open_folder():
    """Unlike `tmp_path`, one that another user can enter, with a name short enough for a socket."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture
def cluster(open_folder):
    running = Cluster(open_folder)
    yield running
    running.stop()


@pytest.fixture
def disk(open_folder):
    command = [program("mount"), "-t", "tmpfs", "-o", "size=96m,mode=755", "tmpfs", open_folder]
    if (run := subprocess.run(command, capture_output=True, text=True)).returncode:
        unavailable(f"A small file system cannot be mounted; that needs root ({run.stderr.strip()})")
    yield Disk(open_folder)
    subprocess.run([program("umount"), "--lazy", open_folder], check=True)
