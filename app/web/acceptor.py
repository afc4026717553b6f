"""Takes connections from a listening socket, and goes on after one that fails.

asyncio's own server closes its port for good on Windows when a client leaves before it is accepted (cpython#93821).
The other Windows event loop does not, but it cannot hold more than 512 sockets.
"""

import asyncio
import errno
import logging
import socket
from collections.abc import Callable
from typing import Any

log = logging.getLogger(__name__)

# So that a fault that lasts, such as too many open files, does not take a whole core.
_PAUSE_SECONDS = 0.05
_NETWORK_NAME_DELETED = 64


class Acceptor:
    def __init__(self, listener: socket.socket, protocol: Callable[[], asyncio.Protocol]) -> None:
        listener.setblocking(False)
        self._listener, self._protocol, self._loop = listener, protocol, asyncio.get_running_loop()
        self._loop.set_exception_handler(_log_unless_client_left)
        self._opening: set[asyncio.Task[None]] = set()
        self._accepting = asyncio.create_task(self._accept())

    async def stop(self) -> None:
        self._accepting.cancel()
        await asyncio.wait([self._accepting, *self._opening])

    async def _accept(self) -> None:
        is_failing = False
        while True:
            try:
                connection, _ = await self._loop.sock_accept(self._listener)
            except OSError as error:
                if not (is_failing or _client_left(error)):
                    log.warning("A connection could not be accepted: %s", error)
                    is_failing = True
                await asyncio.sleep(0 if _client_left(error) else _PAUSE_SECONDS)
                continue
            is_failing = False
            self._opening.add(opening := asyncio.create_task(self._open(connection)))
            opening.add_done_callback(self._opening.discard)

    async def _open(self, connection: socket.socket) -> None:
        try:
            await self._loop.connect_accepted_socket(self._protocol, connection)
        except OSError:
            connection.close()


def _client_left(error: object) -> bool:
    return isinstance(error, OSError) and (
        error.errno in (errno.ECONNRESET, errno.ECONNABORTED) or getattr(error, "winerror", 0) == _NETWORK_NAME_DELETED
    )


def _log_unless_client_left(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
    """On Windows, asyncio would print a traceback for each phone that leaves the network."""
    if not _client_left(context.get("exception")):
        loop.default_exception_handler(context)
