"""Viewers that behave as the page does, on bare sockets so that hundreds of them leave the processor to the server."""

import asyncio
import json
import re
import time
from dataclasses import dataclass, field
from typing import Any

from benchmarks.serving import Server


class Line:
    """One keep-alive connection."""

    def __init__(self, server: Server) -> None:
        self.url, self.cookie, self.used_at = server.client.base_url, server.client.cookies["silroom"], 0.0
        self.writer: asyncio.StreamWriter | None = None

    async def send(self, path: str, body: dict[str, Any] | None = None) -> bytes:
        """Gives the answer's head."""
        if time.monotonic() - self.used_at > 4:
            self.close()
            self.reader, self.writer = await asyncio.open_connection(self.url.host, self.url.port, limit=2**22)
        content = json.dumps(body).encode() if body else b""
        head = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: {self.url.host}\r\nCookie: silroom={self.cookie}\r\n"
        )
        self.writer.write(
            f"{head}Content-Type: application/json\r\nContent-Length: {len(content)}\r\n\r\n".encode() + content
        )
        answer, self.used_at = await self.reader.readuntil(b"\r\n\r\n"), time.monotonic()
        if not answer.startswith(b"HTTP/1.1 200"):
            raise ConnectionError(answer.split(b"\r")[0].decode())
        return answer

    async def fetch(self, path: str, body: dict[str, Any] | None = None) -> bytes:
        length = re.search(rb"content-length: (\d+)", await self.send(path, body))
        return await self.reader.readexactly(int(length[1]))

    def close(self) -> None:
        if self.writer:
            self.writer.close()


@dataclass
class Viewer:
    server: Server
    home: str
    page: str
    seen: dict[int, float] = field(default_factory=dict)
    """When each version's finished result first arrived."""
    stamp: str = ""
    heard: str = ""

    async def watch(self) -> None:
        stream, line, news = Line(self.server), Line(self.server), asyncio.Event()
        try:
            await stream.send(f"{self.home}/stream")
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._refetch(line, news))
                while True:
                    if (event := await stream.reader.readuntil(b"\n")).startswith(b"data: "):
                        self.heard = json.loads(event[6:])["stamp"]
                        news.set()
        finally:
            stream.close()
            line.close()

    async def _refetch(self, line: Line, news: asyncio.Event) -> None:
        while await news.wait():
            news.clear()
            while self.heard != self.stamp:
                heard, page = self.heard, await line.fetch(self.page)
                version, stamp = re.search(rb'data-version="(\d+)" data-stamp="([^"]+)"', page).groups()
                if b" data-recomputing" in page[:4000]:
                    await asyncio.sleep(0.3)
                    continue
                self.stamp = stamp.decode()
                self.heard = self.stamp if self.heard == heard else self.heard
                for earlier in range(max(self.seen, default=0) + 1, int(version) + 1):
                    self.seen[earlier] = time.perf_counter()
