"""Tells each open stream when its project, or the room, has moved on."""

import asyncio
import logging
import time
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy.exc import OperationalError

from app.store import credentials, presence, projects
from app.store.database import Database
from app.store.presence import Tab

log = logging.getLogger(__name__)

POLL_SECONDS = 0.5
HEARTBEAT_SECONDS = 10
_BLIND_SECONDS = 2


@dataclass(frozen=True)
class News:
    version: int
    stamp: str
    tabs: list[Tab]


@dataclass(eq=False)
class Viewer:
    project_id: str
    credential_id: str
    tab: str
    told: asyncio.Event = field(default_factory=asyncio.Event)
    news: News | None = None
    is_admitted: bool = True


class Hub:
    """Writers in this process wake it at once. It also polls, which is how it hears of other processes."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._viewers: set[Viewer] = set()
        self._left: list[str] = []
        self._wake = asyncio.Event()
        self._closed = False
        self._kept_at = 0.0

    async def run(self) -> None:
        loop = asyncio.get_running_loop()

        def wake() -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._wake.set)

        self.database.listeners.append(wake)
        seen_at = time.monotonic()
        while not self._closed or self._left:
            self._wake.clear()
            viewers, left, self._left = list(self._viewers), self._left, []
            try:
                if viewers or left:
                    self._tell(viewers, *await asyncio.to_thread(self._look, viewers, left))
                seen_at = time.monotonic()
            except Exception as error:
                log.warning("Live pages cannot reach the database: %s", error)
                # Other processes may still be writing, so a heartbeat would pass an old page off as current.
                if time.monotonic() - seen_at > _BLIND_SECONDS:
                    self._dismiss(viewers)
            if not self._closed:
                await _wait(self._wake, POLL_SECONDS)

    def _look(self, viewers: list[Viewer], left: list[str]) -> tuple[dict[str, News], set[tuple[str, str]]]:
        if left or time.monotonic() - self._kept_at > HEARTBEAT_SECONDS:
            self._kept_at = time.monotonic()
            staying = {viewer.tab: (viewer.project_id, viewer.credential_id) for viewer in viewers if not self._closed}
            with suppress(OperationalError):  # A full disk can still be read.
                presence.keep(self.database, staying, left)
        ids = list({viewer.project_id for viewer in viewers})
        with self.database.reading() as connection:
            tabs = presence.tabs(connection, ids)
            news = {
                one.id: News(one.version, one.stamp, tabs[one.id]) for one in projects.headings(connection, ids=ids)
            }
            return news, credentials.still_admitted(connection, list({viewer.credential_id for viewer in viewers}))

    @staticmethod
    def _tell(viewers: list[Viewer], news: dict[str, News], admitted: set[tuple[str, str]]) -> None:
        for viewer in viewers:
            viewer.is_admitted = (viewer.credential_id, viewer.project_id) in admitted
            if viewer.news != news[viewer.project_id] or not viewer.is_admitted:
                viewer.news = news[viewer.project_id]
                viewer.told.set()

    @staticmethod
    def _dismiss(viewers: list[Viewer]) -> None:
        for viewer in viewers:
            viewer.is_admitted = False
            viewer.told.set()

    def close(self) -> None:
        """End every stream. The server cannot stop while one is open."""
        self._closed = True
        self._left += [viewer.tab for viewer in self._viewers]
        self._wake.set()
        for viewer in self._viewers:
            viewer.told.set()

    async def follow(self, viewer: Viewer) -> AsyncGenerator[News, None]:
        """The news whenever it changes, and again as a heartbeat so that a page can tell a dead line.

        It ends when the viewer is signed out, disabled or taken off the team, or the database stays out of reach.
        """
        self._viewers.add(viewer)
        self._wake.set()
        try:
            while viewer.is_admitted and not self._closed:
                viewer.told.clear()
                if viewer.news:
                    yield viewer.news
                await _wait(viewer.told, HEARTBEAT_SECONDS)
        finally:
            self._viewers.remove(viewer)
            self._left.append(viewer.tab)
            self._wake.set()


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
