"""Follows each project's version, and brings its recorded targets up to it."""

import logging
import threading

from app.methods import registry
from app.model.parts import Kind
from app.store import projects, targets
from app.store.database import Database, Write
from app.store.items import Items, Key
from app.store.targets import Computed
from app.worker.results import Results

log = logging.getLogger(__name__)

POLL_SECONDS = 1.0


def catch_up(database: Database, results: Results, project_id: str) -> None:
    """Recompute what the changes since the last pass have touched, and nothing else."""
    with database.reading() as connection:
        project, items = projects.heading(connection, project_id), Items(connection, project_id)
        outdated = targets.outdated(items, project)
        cases = [items.case(one) for one in outdated if items.find(Key(Kind.ASSESSMENT, one))]
    computed: dict[str, Computed | None] = dict.fromkeys(outdated.difference(case.assessment.id for case in cases))
    for case in sorted(cases, key=lambda case: case.assessment.position):
        label = f"{case.assessment.tag} ({case.sif.tag} for {case.hazard.tag})"
        computed[case.assessment.id] = Computed(
            label, registry.recorded(case, results.request(project_id, case).result())
        )
    targets.record(database, project, computed)


class Worker:
    """Woken by this process's writes, and polls for those of other processes."""

    def __init__(self, database: Database, results: Results) -> None:
        self.database, self.results = database, results
        self._wake, self._stopping = threading.Event(), threading.Event()
        self._busy: set[str] = set()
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
            except Exception as error:
                log.warning("The worker cannot reach the database: %s", error)
                behind = []
            for project_id in set(behind) - busy:
                self._busy.add(project_id)
                threading.Thread(target=self._pass, args=(project_id,), daemon=True).start()
            self._wake.wait(POLL_SECONDS)

    def _pass(self, project_id: str) -> None:
        try:
            catch_up(self.database, self.results, project_id)
        except Exception:
            log.exception("The worker failed on project %s, and will try again", project_id)
            self._stopping.wait(5 * POLL_SECONDS)
        finally:
            self._busy.discard(project_id)
            self._wake.set()
