"""Tells each open stream when its project has moved on."""

import asyncio
import logging
from collections.abc import AsyncGenerator
from contextlib import suppress
from dataclasses import dataclass, field

from app.store import projects
from app.store.database import Database

log = logging.getLogger(__name__)

POLL_SECONDS = 0.5
HEARTBEAT_SECONDS = 10


@dataclass(frozen=True)
class News:
    version: int
    stamp: str
    here: int


@dataclass
class _Room:
    viewers: set[asyncio.Event] = field(default_factory=set)
    project: projects.Heading | None = None

    def tell(self) -> None:
        for viewer in self.viewers:
            viewer.set()


class Hub:
    """Writers in this process wake it at once. It also polls, which is how it hears of other processes."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._rooms: dict[str, _Room] = {}
        self._wake = asyncio.Event()
        self._closed = False

    async def run(self) -> None:
        loop = asyncio.get_running_loop()

        def wake() -> None:
            with suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._wake.set)

        self.database.listeners.append(wake)
        while not self._closed:
            self._wake.clear()
            for project in await asyncio.to_thread(self._look, list(self._rooms)) if self._rooms else ():
                if (room := self._rooms.get(project.id)) and room.project != project:
                    room.project = project
                    room.tell()
            await _wait(self._wake, POLL_SECONDS)

    def _look(self, ids: list[str]) -> list[projects.Heading]:
        try:
            with self.database.reading() as connection:
                return projects.headings(connection, ids=ids)
        except Exception as error:
            log.warning("Live pages cannot reach the database: %s", error)
            return []

    def close(self) -> None:
        """End every stream. The server cannot stop while one is open."""
        self._closed = True
        self._wake.set()
        for room in self._rooms.values():
            room.tell()

    async def follow(self, project_id: str) -> AsyncGenerator[News, None]:
        """The news whenever it changes, and again as a heartbeat so that a page can tell a dead line."""
        room, viewer = self._rooms.setdefault(project_id, _Room()), asyncio.Event()
        room.viewers.add(viewer)
        room.tell()
        self._wake.set()
        try:
            while not self._closed:
                viewer.clear()
                if room.project:
                    yield News(room.project.version, room.project.stamp, len(room.viewers))
                await _wait(viewer, HEARTBEAT_SECONDS)
        finally:
            room.viewers.remove(viewer)
            room.tell()
            if not room.viewers:
                del self._rooms[project_id]


async def _wait(event: asyncio.Event, seconds: float) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await event.wait()
