"""Results, cached by a hash of their inputs, so that each is computed once however many ask."""

import logging
import queue
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, TypeVar

from app.methods import registry
from app.methods.method import Case
from app.methods.result import Result
from app.model.project import Project
from app.store.errors import RefusedError
from app.study.group_result import GroupResult, solve_group
from app.study.groups import Group, groups_of
from app.study.whole import Study

log = logging.getLogger(__name__)

# Long enough for an ordinary result, so that a page does not flicker through "recomputing".
PATIENCE_SECONDS = 0.4
FAILED = "Silroom could not compute this, and will try again. Your inputs are saved; the server's log has the details."
_KEPT_ASSESSMENTS = 6_000
_KEPT_RESULTS = 512
# A page that fetches itself again must not start the same failure many times a second.
_REST_SECONDS = 2.0

T = TypeVar("T")
Lane = tuple[str, str]
"""The ids of a project and of a hazard."""


class EngineError(RefusedError):
    """The engine failed, as on running out of memory. That is no result, and is not kept."""


@dataclass
class _Entry:
    future: Future[Any]
    weight: int
    failed_at: float | None = None


class Results:
    """Each group has its own queue and thread, so a tangled model keeps no other worksheet waiting."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: OrderedDict[str, _Entry] = OrderedDict()
        self._weight = 0
        self._own: OrderedDict[str, Result] = OrderedDict()
        self._queues: dict[Lane, queue.LifoQueue[tuple[Callable[[], object], _Entry]]] = {}

    def solve(self, project_id: str, group: Group, *, again: bool = False) -> Future[GroupResult]:
        """With `again`, a failure is tried again at once."""
        first = (*group.hazards.values(), *group.sifs.values())[0]
        lane = project_id, first.id
        weight = 1 + len(group.assessments) + sum(len(row.mitigation.subsystems) // 4 for row in group.hazards.values())
        return self._request(group.fingerprint, lane, weight, lambda: solve_group(group, self._evaluate), again)

    def request(self, project_id: str, case: Case[Any]) -> Future[Result]:
        return self._request(case.key, (project_id, case.hazard.id), 1, lambda: self._evaluate(case), False)

    def within(self, project_id: str, case: Case[Any], seconds: float = PATIENCE_SECONDS) -> Result | None:
        """The result, or None if there is none after that long."""
        try:
            return self._own.get(case.key) or self.request(project_id, case).result(seconds)
        except (TimeoutError, EngineError):
            return None

    def study(self, project_id: str, project: Project, groups: Sequence[Group] | None = None) -> Study:
        """Waits for every group."""
        groups = groups_of(project) if groups is None else groups
        return Study(project, [self.solve(project_id, group).result() for group in groups])

    def _evaluate(self, case: Case[Any]) -> Result:
        """An edit leaves most of its group's own results as they were."""
        if not (result := self._own.get(key := case.key)):
            result = registry.evaluate(case)
            with self._lock:
                self._own[key] = result
                if len(self._own) > _KEPT_RESULTS:
                    self._own.popitem(last=False)
        return result

    def _request(self, key: str, lane: Lane, weight: int, work: Callable[[], T], again: bool) -> Future[T]:
        with self._lock:
            entry = self._entries.get(key)
            if entry and entry.failed_at and (again or time.monotonic() > entry.failed_at + _REST_SECONDS):
                self._weight -= self._entries.pop(key).weight
            if key not in self._entries:
                if lane not in self._queues:
                    threading.Thread(target=self._drain, args=(lane,), daemon=True).start()
                    # Newest first: it is what someone is looking at.
                    self._queues[lane] = queue.LifoQueue()
                self._entries[key] = _Entry(Future(), weight)
                self._weight += weight
                self._queues[lane].put((work, self._entries[key]))
            self._entries.move_to_end(key)
            while self._weight > _KEPT_ASSESSMENTS and len(self._entries) > 1:
                self._weight -= self._entries.popitem(last=False)[1].weight
            return self._entries[key].future

    def _drain(self, lane: Lane) -> None:
        while True:
            with self._lock:
                if self._queues[lane].empty():
                    del self._queues[lane]
                    return
                work, entry = self._queues[lane].get()
            try:
                entry.future.set_result(work())
            except BaseException:  # A panic in oxidd is no Exception.
                log.exception("The engine failed on item %s of project %s", lane[1], lane[0])
                entry.failed_at = time.monotonic()
                entry.future.set_exception(EngineError(FAILED))
