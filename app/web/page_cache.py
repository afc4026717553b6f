"""Renders a page once for each version and role, however many people are watching it."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

_KEPT = 128


@dataclass(frozen=True)
class Rendered:
    body: bytes
    status: int = 200
    is_final: bool = True
    """False while a result is still being computed."""


@dataclass
class _Slot:
    lock: threading.Lock = field(default_factory=threading.Lock)
    stamp: str = ""
    page: Rendered | None = None


class PageCache:
    """Keeps only the latest version of each page."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._slots: OrderedDict[Hashable, _Slot] = OrderedDict()

    def get(self, key: Hashable, stamp: str, render: Callable[[], Rendered]) -> Rendered:
        with self._lock:
            slot = self._slots.setdefault(key, _Slot())
            self._slots.move_to_end(key)
            if len(self._slots) > _KEPT:
                self._slots.popitem(last=False)
        seen = slot.page
        with slot.lock:
            # Those who waited for a page that is still recomputing share it, or they would each wait in turn.
            if not (slot.page and slot.stamp == stamp and (slot.page.is_final or slot.page is not seen)):
                slot.page, slot.stamp = render(), stamp
            return slot.page
