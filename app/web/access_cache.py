"""Checks many requests for live pages with one query. After an edit, a whole room asks at once."""

import asyncio

from app.store.database import Database
from app.store.people import credentials
from app.store.people.credentials import Pass

Asker = tuple[str, str]
"""A sign-in's token and a project's id."""


class AccessCache:
    """Each answer comes from a query that began after it was asked for, so none is stale."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._waiting: list[tuple[Asker, asyncio.Future[Pass | None]]] = []
        self._task: asyncio.Task[None] | None = None

    async def admit(self, token: str, project_id: str) -> Pass | None:
        """None leaves it to the ordinary checks to say what is wrong."""
        answer: asyncio.Future[Pass | None] = asyncio.get_running_loop().create_future()
        self._waiting.append(((token, project_id), answer))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._serve())
        return await answer

    async def _serve(self) -> None:
        while self._waiting:
            batch, self._waiting = self._waiting, []
            try:
                passes = await asyncio.to_thread(self._look, {asker for asker, _ in batch})
            except Exception:
                passes = {}
            for asker, answer in batch:
                if not answer.done():
                    answer.set_result(passes.get(asker))

    def _look(self, askers: set[Asker]) -> dict[Asker, Pass]:
        with self.database.reading() as connection:
            return credentials.passes(connection, askers)
