"""How much of a request's body is read. That depends on who sends it, so they are identified first."""

import re

from fastapi import Request
from fastapi.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.exchange.decoding import MAX_FILE_BYTES, JsonSize
from app.store.people.members import Permission
from app.web.access import API, account_holder, member, signed_in

ANYONES_BYTES = 32 * 1024
"""Enough for the forms that need no sign-in, and for nearly every edit."""
_REQUEST_BYTES = 1024 * 1024
_REQUEST_JSON = JsonSize(containers=50_000, commas=100_000)
_PROJECT_FILE = re.compile(f"({API})?/projects/import")
_EDITORS_FILE = re.compile(f"(?:{API})?/projects/([^/]+)/(?:exchange/import|action-sheet/import|documents/[^/]+/file)")
_OPEN_FORM = re.compile("/(sign-in|(setup|password|join)/[^/]+)")


class UnreadBodyError(HTTPException):
    """Carries its cause out through FastAPI, which turns any other error in reading a body into a bare 400."""

    def __init__(self, cause: Exception) -> None:
        super().__init__(400)
        self.cause = cause


class BodyLimits:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self.app(scope, _Body(Request(scope), receive).receive if scope["type"] == "http" else receive, send)


class _Body:
    def __init__(self, request: Request, receive: Receive) -> None:
        self._request, self._receive, self._path = request, receive, request.scope["path"]
        self._is_upload = bool(_PROJECT_FILE.fullmatch(self._path) or _EDITORS_FILE.fullmatch(self._path))
        self._is_admitted, self._received, self._json = False, 0, JsonSize()

    async def receive(self) -> Message:
        declared = self._request.headers.get("content-length", "")
        await self._allow(int(declared) if declared.isdecimal() else 0)
        message = await self._receive()
        self._received += len(chunk := message.get("body", b""))
        await self._allow(self._received)
        # FastAPI parses these on the event loop, where every room would wait for it.
        if not self._is_upload:
            self._json = self._json.plus(chunk)
            if self._json.exceeds(_REQUEST_JSON):
                raise HTTPException(413, "This request holds too many values. Send it in smaller parts.")
        return message

    async def _allow(self, size: int) -> None:
        if size <= ANYONES_BYTES:
            return
        if _OPEN_FORM.fullmatch(self._path):
            raise HTTPException(413, f"This is larger than the limit of {ANYONES_BYTES // 1024} kB.")
        if not self._is_admitted:
            try:
                await run_in_threadpool(self._identify)
            except Exception as error:
                raise UnreadBodyError(error) from error
            self._is_admitted = True
        # An upload has its form's other fields as well as its file.
        if size > _REQUEST_BYTES + (MAX_FILE_BYTES if self._is_upload else 0):
            most = MAX_FILE_BYTES if self._is_upload else _REQUEST_BYTES
            raise HTTPException(413, f"This is larger than the limit of {most // 1024**2} MB.")

    def _identify(self) -> None:
        if upload := _EDITORS_FILE.fullmatch(self._path):
            member(self._request, upload[1], Permission.EDIT)
        elif self._is_upload:
            account_holder(self._request)
        else:
            signed_in(self._request)
