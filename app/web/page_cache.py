"""Renders a page once for each version and role, however many people are watching it."""

import asyncio
import gzip
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property

from app.store.people.credentials import Pass

_KEPT = 128
_KEPT_BYTES = 48 * 1024**2


@dataclass(frozen=True)
class Rendered:
    body: bytes
    status: int
    is_final: bool
    """False while a result is still being computed."""
    drawn_for: Pass

    @cached_property
    def compressed(self) -> bytes:
        return gzip.compress(self.body, 1)


@dataclass
class _Slot:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    page: Rendered | None = None
    begun_at: float = 0


class PageCache:
    """Keeps only the latest version of each page. Use it on the event loop."""

    def __init__(self) -> None:
        self._slots: OrderedDict[Hashable, _Slot] = OrderedDict()

    async def get(self, address: str, asker: Pass, render: Callable[[], Awaitable[Rendered]]) -> Rendered:
        slot, asked_at = self._slots.setdefault((address, asker.role), _Slot()), time.perf_counter()
        self._slots.move_to_end((address, asker.role))
        if len(self._slots) > _KEPT:
            self._trim()
        seen = slot.page
        async with slot.lock:
            # Those who waited for a page that is still recomputing share it, or they would each wait in turn.
            if (page := slot.page) and (
                slot.begun_at > asked_at or (page.drawn_for == asker and (page.is_final or page is not seen))
            ):
                return page
            begun_at, page = time.perf_counter(), await render()
            if page.drawn_for.role is asker.role:
                slot.page, slot.begun_at = page, begun_at
        self._trim()
        return page

    def _trim(self) -> None:
        size = sum(len(slot.page.body) for slot in self._slots.values() if slot.page)
        while len(self._slots) > _KEPT or size > _KEPT_BYTES:
            _, oldest = self._slots.popitem(last=False)
            size -= len(oldest.page.body) if oldest.page else 0
