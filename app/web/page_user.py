"""Ties a page to the user who opened it, so that what waits in a browser is never saved under another name.

Viewers of one role share a rendering, so the page itself cannot say whose it is. A cookie that scripts can read does.
It grants nothing.
"""

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool

from app.store.canonical import digest
from app.web.access import COOKIE, identify
from app.web.services import services

USER_COOKIE = "silroom-user"


async def name_user(request: Request, response: Response) -> Response:
    """The cookie ends in a mark of its sign-in, so that the user is looked up only once for each sign-in."""
    mark = digest([USER_COOKIE, request.cookies.get(COOKIE, "")])[:12]
    if not request.cookies.get(USER_COOKIE, "").endswith(f".{mark}"):
        user_id = await run_in_threadpool(_user_id, request)
        is_secure = request.url.scheme == "https" or services(request).public_url.startswith("https:")
        response.set_cookie(USER_COOKIE, f"{user_id}.{mark}", samesite="lax", secure=is_secure)
    return response


def _user_id(request: Request) -> str:
    with services(request).database.reading() as connection:
        found = identify(request, connection)
    return found[0].id if found else ""
