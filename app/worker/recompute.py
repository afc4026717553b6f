"""Follows each project's version, and brings its recorded targets up to it."""

import logging
import threading
import time

from app.store import projects
from app.store.database import Database, Write
from app.store.items import Items
from app.store.queries import targets
from app.worker.results import EngineError, Results

log = logging.getLogger(__name__)

POLL_SECONDS = 1.0
_LONGEST_REST_SECONDS = 300


def catch_up(database: Database, results: Results, project_id: str) -> bool:
    """Recompute the groups that changes have touched or that the engine failed on. False if it fails on any."""
    with database.reading() as connection:
        project, items = projects.heading(connection, project_id), Items(connection, project_id)
        outdated = targets.outdated(items, project, targets.failures(connection).get(project_id, []))
    done, failed = [], []
    for group in outdated.groups:
        try:
            done.append(results.solve(project_id, group, again=True).result())
        except EngineError:
            failed.append(group)
    targets.record(database, project, done, failed, outdated.changed)
    return not failed


class Worker:
    """Woken by this process's writes, and polls for those of other processes."""

    def __init__(self, database: Database, results: Results) -> None:
        self.database, self.results = database, results
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._busy: set[str] = set()
        self._retries: dict[str, tuple[float, float]] = {}
        """By project, when to try a failure again, and how long the rest before it is."""
        self._thread = threading.Thread(target=self._watch, name="worker", daemon=True)

    def start(self) -> None:
        self.database.listeners.append(self._hear)
        self._thread.start()

    def _hear(self, write: Write) -> None:
        if write.is_edit:
            self._wake.set()

    def stop(self) -> None:
        self._stopping.set()
        self._wake.set()
        self._thread.join(1)

    def _watch(self) -> None:
        while not self._stopping.is_set():
            self._wake.clear()
            # Taken first: a pass that ends during the query below wakes this loop again.
            busy = self._busy.copy()
            try:
                with self.database.reading() as connection:
                    behind = targets.projects_behind(connection)
                    failing = targets.failures(connection)
                behind += [key for key in failing if self._retries.get(key, (0, 0))[0] <= time.monotonic()]
            except Exception as error:
                log.warning("The worker cannot reach the database: %s", error)
                behind = []
            for project_id in set(behind) - busy:
                self._busy.add(project_id)
                threading.Thread(target=self._pass, args=(project_id,), daemon=True).start()
            self._wake.wait(POLL_SECONDS)

    def _pass(self, project_id: str) -> None:
        try:
            if catch_up(self.database, self.results, project_id):
                self._retries.pop(project_id, None)
            else:
                rest = min(2 * self._retries.get(project_id, (0, POLL_SECONDS))[1], _LONGEST_REST_SECONDS)
                self._retries[project_id] = time.monotonic() + rest, rest
        except Exception:
            log.exception("The worker failed on project %s, and will try again", project_id)
            self._stopping.wait(5 * POLL_SECONDS)
        finally:
            self._busy.discard(project_id)
            self._wake.set()
