"""Runs long jobs in child processes, with progress, cancel and a time limit. A child's memory goes with it."""

import errno
import logging
import pickle
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from sqlalchemy.exc import OperationalError

from app.store import jobs
from app.store.database import Database

log = logging.getLogger(__name__)

TIME_LIMIT_SECONDS = 600
_AT_ONCE = 2
_TICK_SECONDS = 0.25
_OUTAGE_SECONDS = 120
# What Windows has in place of a session and of `nice`.
_APART = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)

T = TypeVar("T")


@dataclass(frozen=True)
class Task:
    title: str
    function: str
    """As `module:name`. It takes the arguments and then a progress callback, and returns bytes."""
    arguments: Callable[[Database], tuple[object, ...]]
    finish: Callable[[bytes], bytes] | None = None
    subject: str = ""


class _StoppedError(Exception):
    pass


class Jobs:
    def __init__(self, database: Database) -> None:
        self.database = database
        self._slots = threading.Semaphore(_AT_ONCE)
        self._stopping = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self, project_id: str, user_id: str, task: Task) -> str:
        job_id = jobs.create(self.database, project_id, user_id, task.title, task.subject)
        thread = threading.Thread(target=self._run, args=(job_id, task), daemon=True)
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        thread.start()
        return job_id

    def interrupt(self) -> None:
        self._stopping.set()

    def stop(self) -> None:
        self.interrupt()
        for thread in self._threads:
            thread.join(0.5)

    def _run(self, job_id: str, task: Task) -> None:
        try:
            while not self._slots.acquire(timeout=_TICK_SECONDS):
                self._report(job_id, 0, "Waiting for other jobs")
            try:
                output = self._in_child(job_id, task)
            finally:
                self._slots.release()
            finish = task.finish or bytes
            self._patiently(lambda: jobs.report(self.database, job_id, "done", 1, "Ready", finish(output)))
        except Exception as error:
            if not isinstance(error, _StoppedError):
                log.exception("Job %s failed", job_id)
            why = _why(error)
            with suppress(Exception):  # The database may be what failed. The job is then found dead.
                self._patiently(lambda: jobs.report(self.database, job_id, "failed", 0, why))

    def _in_child(self, job_id: str, task: Task) -> bytes:
        # On Windows, a virus scanner may still hold a file. That is no reason to lose a finished report.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            folder, deadline = Path(name), time.monotonic() + TIME_LIMIT_SECONDS
            arguments = self._patiently(lambda: task.arguments(self.database))
            (folder / "task").write_bytes(pickle.dumps((task.function, arguments)))
            # -P keeps a folder called `app` in the working directory from standing in for ours.
            command = [sys.executable, "-P", str(Path(__file__).with_name("child.py")), name]
            # The child ends when its input closes. In a session of its own, Ctrl+C reaches only the server.
            with subprocess.Popen(
                command, stdin=subprocess.PIPE, start_new_session=True, creationflags=_APART
            ) as child:
                try:
                    while child.poll() is None:
                        self._report(job_id, *_progress(folder))
                        if time.monotonic() > deadline:
                            raise _StoppedError(f"It was stopped after {TIME_LIMIT_SECONDS} seconds.")
                        with suppress(subprocess.TimeoutExpired):
                            child.wait(_TICK_SECONDS)
                finally:
                    child.kill()
            if child.returncode < 0:
                log.warning("The process of job %s was ended by signal %s", job_id, -child.returncode)
                raise _StoppedError("Its process was killed, perhaps for lack of memory. Try again.")
            if child.returncode == errno.ENOSPC:
                raise OSError(errno.ENOSPC, "The job's process ran out of disk space.")
            if child.returncode:
                raise ChildProcessError(f"The job's process ended with status {child.returncode}.")
            return (folder / "output").read_bytes()

    def _report(self, job_id: str, done: float, words: str) -> None:
        with suppress(OperationalError):  # The work needs no database, so it goes on through a restart of it.
            if self._stopping.is_set() or not jobs.report(self.database, job_id, "running", done, words):
                raise _StoppedError(jobs.SERVER_STOPPED)

    def _patiently(self, step: Callable[[], T]) -> T:
        """Wait for a database that is down or full."""
        deadline = time.monotonic() + _OUTAGE_SECONDS
        while True:
            try:
                return step()
            except OperationalError:
                if self._stopping.wait(2 * _TICK_SECONDS) or time.monotonic() > deadline:
                    raise


def _why(error: Exception) -> str:
    if isinstance(error, OSError) and error.errno == errno.ENOSPC:
        return "The server's disk is full. Tell whoever runs it, then try again."
    return str(error) if isinstance(error, _StoppedError) else "It failed. The server's log has the details."


def _progress(folder: Path) -> tuple[float, str]:
    with suppress(OSError, ValueError, IndexError):
        done, words = (folder / "progress").read_text(encoding="utf-8").split("\n")[-2].split(" ", 1)
        return float(done), words
    return 0, "Starting"
