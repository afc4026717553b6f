"""Tells each open stream when its project, or the room, has moved on."""

import asyncio
import json
import logging
import time
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, field

from sqlalchemy.exc import OperationalError

from app.store import projects
from app.store.database import Database, Write
from app.store.errors import ThrottledError
from app.store.people import credentials, presence

log = logging.getLogger(__name__)

POLL_SECONDS = 0.5
HEARTBEAT_SECONDS = 10
_BLIND_SECONDS = 2


# Where the worker records an edit's targets within this time, viewers fetch their page once and not twice.
_HOLD_SECONDS = 0.25
MOST_STREAMS_IN_A_PROJECT = 50
MOST_STREAMS = 500
"""Both for one person, in one process."""


@dataclass(eq=False)
class Viewer:
    project_id: str
    user_id: str
    credential_id: str
    tab: str
    told: asyncio.Event = field(default_factory=asyncio.Event)
    news: str = ""
    """JSON: the version, the stamp and the open tabs."""
    is_admitted: bool = True


class Hub:
    """Writers in this process wake it at once. It also polls, which is how it hears of other processes."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._viewers: set[Viewer] = set()
        self._left: list[str] = []
        self._moved: set[str] = set()
        self._held: dict[str, asyncio.TimerHandle] = {}
        self._wake = asyncio.Event()
        self._closed = False
        self._kept_at = 0.0

    async def run(self) -> None:
        loop = asyncio.get_running_loop()

        def hear(write: Write) -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._hear, write)

        self.database.listeners.append(hear)
        seen_at = polled_at = time.monotonic()
        while not self._closed or self._left:
            self._wake.clear()
            moved, self._moved, left, self._left = self._moved, set(), self._left, []
            if "" in moved or time.monotonic() - polled_at >= POLL_SECONDS:
                moved, polled_at = {viewer.project_id for viewer in self._viewers}, time.monotonic()
            viewers, everyone = [viewer for viewer in self._viewers if viewer.project_id in moved], list(self._viewers)
            try:
                if viewers or left:
                    self._tell(viewers, *await asyncio.to_thread(self._look, viewers, everyone, left))
                if viewers or not everyone:
                    seen_at = time.monotonic()
            except Exception as error:
                log.warning("Live pages cannot reach the database: %s", error)
                # Other processes may still be writing, so a heartbeat would pass an old page off as current.
                if time.monotonic() - seen_at > _BLIND_SECONDS:
                    self._dismiss(everyone)
            if not self._closed:
                await _wait(self._wake, polled_at + POLL_SECONDS - time.monotonic())

    def _hear(self, write: Write) -> None:
        if write.is_edit:
            if write.project_id not in self._held:
                self._held[write.project_id] = asyncio.get_running_loop().call_later(
                    _HOLD_SECONDS, self._stir, write.project_id
                )
        else:
            self._stir(write.project_id)

    def _stir(self, project_id: str) -> None:
        if held := self._held.pop(project_id, None):
            held.cancel()
        self._moved.add(project_id)
        self._wake.set()

    def require_room(self, viewer: Viewer) -> None:
        own = [other.project_id for other in list(self._viewers) if other.user_id == viewer.user_id]
        if len(own) >= MOST_STREAMS or own.count(viewer.project_id) >= MOST_STREAMS_IN_A_PROJECT:
            raise ThrottledError(
                f"One person can have {MOST_STREAMS_IN_A_PROJECT} live windows in a project, and {MOST_STREAMS} in "
                "all. Close some, or let others join by a guest link."
            )

    def _look(
        self, viewers: list[Viewer], everyone: list[Viewer], left: list[str]
    ) -> tuple[dict[str, str], set[tuple[str, str]]]:
        if left or time.monotonic() - self._kept_at > HEARTBEAT_SECONDS:
            self._kept_at = time.monotonic()
            staying = {viewer.tab: (viewer.project_id, viewer.credential_id) for viewer in everyone if not self._closed}
            with suppress(OperationalError):  # A full disk can still be read.
                presence.keep(self.database, staying, left)
        ids = list({viewer.project_id for viewer in viewers})
        with self.database.reading() as connection:
            tabs = presence.tabs(connection, ids)
            news = {
                project.id: json.dumps(
                    {"version": project.version, "stamp": project.stamp, "tabs": list(map(vars, tabs[project.id]))}
                )
                for project in projects.headings(connection, ids=ids)
            }
            return news, credentials.still_admitted(connection, list({viewer.credential_id for viewer in viewers}), ids)

    @staticmethod
    def _tell(viewers: list[Viewer], news: dict[str, str], admitted: set[tuple[str, str]]) -> None:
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

    async def follow(self, viewer: Viewer) -> AsyncGenerator[str, None]:
        """The news whenever it changes, and again as a heartbeat so that a page can tell a dead line.

        It ends when the viewer is signed out, disabled or taken off the team, or the database stays out of reach.
        """
        self._viewers.add(viewer)
        self._stir(viewer.project_id)
        try:
            while viewer.is_admitted and not self._closed:
                viewer.told.clear()
                if viewer.news:
                    yield viewer.news
                await _wait(viewer.told, HEARTBEAT_SECONDS)
        finally:
            self._viewers.remove(viewer)
            self._left.append(viewer.tab)
            self._stir(viewer.project_id)


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
