"""Results, cached by a hash of their inputs, so that each is computed once however many ask."""

import logging
import queue
import threading
from collections import OrderedDict
from concurrent.futures import Future
from typing import Any

from app.methods import registry
from app.methods.method import Case
from app.methods.result import Result

log = logging.getLogger(__name__)

# Long enough for an ordinary result, so that a page does not flicker through "recomputing".
_PATIENCE_SECONDS = 0.4
_KEPT = 512
_FAILED = "Silroom could not compute this. Your inputs are saved; the server's log has the details."


Lane = tuple[str, str]
"""The ids of a project and a hazard."""


class Results:
    """Each hazard has its own queue and thread, so a tangled model keeps no other worksheet waiting."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._futures: OrderedDict[str, Future[Result]] = OrderedDict()
        self._queues: dict[Lane, queue.LifoQueue[tuple[Case[Any], Future[Result]]]] = {}

    def request(self, project_id: str, case: Case[Any]) -> Future[Result]:
        key, lane = case.fingerprint, (project_id, case.hazard.id)
        with self._lock:
            if key not in self._futures:
                if lane not in self._queues:
                    threading.Thread(target=self._drain, args=(lane,), daemon=True).start()
                    # Newest first: it is what someone is looking at.
                    self._queues[lane] = queue.LifoQueue()
                self._futures[key] = Future()
                self._queues[lane].put((case, self._futures[key]))
            self._futures.move_to_end(key)
            if len(self._futures) > _KEPT:
                self._futures.popitem(last=False)
            return self._futures[key]

    def within(self, project_id: str, case: Case[Any], seconds: float = _PATIENCE_SECONDS) -> Result | None:
        """The result, or None if it is still being computed after that long."""
        try:
            return self.request(project_id, case).result(seconds)
        except TimeoutError:
            return None

    def _drain(self, lane: Lane) -> None:
        while True:
            with self._lock:
                if self._queues[lane].empty():
                    del self._queues[lane]
                    return
                case, future = self._queues[lane].get()
            try:
                future.set_result(registry.evaluate(case))
            except BaseException:  # A panic in oxidd is no Exception.
                log.exception("Assessment %s of project %s failed", case.assessment.id, lane[0])
                future.set_result(registry.METHODS[case.assessment.method].failed(_FAILED))
