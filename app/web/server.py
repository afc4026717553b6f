"""uvicorn, made to keep its port open, and to stop promptly with streams open."""

import asyncio
import os
import socket
import threading
from collections.abc import Callable

import uvicorn
from fastapi import FastAPI
from fastapi.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.web.acceptor import Acceptor
from app.web.services import Services

_REQUESTS_FINISH_SECONDS = 1
_PROCESS_ENDS_SECONDS = 1.6


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI, trusted_proxies: str = "127.0.0.1", *, owns_process: bool = False) -> None:
        app.add_middleware(_answering_when_cut_short)
        config = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,  # It would hold the setup link.
            forwarded_allow_ips=trusted_proxies,
            timeout_graceful_shutdown=_REQUESTS_FINISH_SECONDS,
        )
        super().__init__(config)
        self.services: Services = app.state.services
        self._owns_process = owns_process
        self._acceptors: list[Acceptor] = []

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(None if sockets is None else [])
        self._acceptors = [Acceptor(listener, self._new_protocol) for listener in sockets or []]

    def _new_protocol(self) -> asyncio.Protocol:
        protocol: Callable[..., asyncio.Protocol] = self.config.http_protocol_class
        return protocol(config=self.config, server_state=self.server_state, app_state=self.lifespan.state)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        if self._owns_process:
            # A thread that waits on the database or a calculation cannot be interrupted, and Python would wait for it.
            # Nothing is lost by leaving: a change is acknowledged only once it is committed.
            deadline = threading.Timer(_PROCESS_ENDS_SECONDS, os._exit, [0])
            deadline.daemon = True
            deadline.start()
        self.services.hub.close()
        self.services.jobs.interrupt()
        for acceptor in self._acceptors:
            await acceptor.stop()
        await super().shutdown(sockets)


def _answering_when_cut_short(app: ASGIApp) -> ASGIApp:
    """uvicorn answers 500 to a request that it cancels, which a page takes for a refusal. After 503 it tries again."""

    async def serve(scope: Scope, receive: Receive, send: Send) -> None:
        has_answered = False

        async def noting(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            await app(scope, receive, noting)
        except asyncio.CancelledError:
            if has_answered or scope["type"] != "http":
                raise
            await JSONResponse({"message": "The server is stopping."}, 503)(scope, receive, send)

    return serve


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.create_server((host, port), family=family, backlog=2048)
    # Inherited by each connection. Without it, a small reply can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
