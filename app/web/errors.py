"""Refusals and failures, as a page for a person or as JSON for a script."""

import logging
import re
from urllib.parse import quote

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, RedirectResponse
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from starlette.exceptions import HTTPException

from app.model.appearance import without_direction_controls
from app.model.problems import InvalidInputError
from app.store.database import faults, health
from app.store.errors import (
    AmbiguousError,
    ConflictError,
    ForbiddenError,
    InUseError,
    NotFoundError,
    RefusedError,
    ThrottledError,
)
from app.store.people.members import NO_SUCH_PROJECT
from app.web.access import API, SignInNeededError
from app.web.body_limits import UnreadBodyError
from app.web.rendering import render

log = logging.getLogger(__name__)

_STATUS = {SignInNeededError: 401, ForbiddenError: 403, NotFoundError: 404, ThrottledError: 429}


def install(app: FastAPI) -> None:
    refusals = (RefusedError, InvalidInputError, HTTPException, RequestValidationError)
    for kind in (*refusals, OperationalError, PoolTimeoutError, Exception):
        app.add_exception_handler(kind, _answer)


def _answer(request: Request, error: Exception) -> Response:
    error = error.cause if isinstance(error, UnreadBodyError) else error
    status, body = _explain(error)
    body["message"] = without_direction_controls(str(body["message"]))
    if "text/html" not in request.headers.get("accept", "") or request.url.path.startswith(API):
        return JSONResponse(body, status)
    if isinstance(error, SignInNeededError):
        wanted = request.url.path + ("?" if request.url.query else "") + request.url.query
        return RedirectResponse("/sign-in" + (f"?next={quote(wanted)}" if request.method == "GET" else ""), 303)
    within = re.match(r"/projects/[0-9a-f]+(?=/)", request.url.path)
    home = within[0] if within and body["message"] != NO_SUCH_PROJECT else None
    return render(request, "frames/error.html", status, message=body["message"], status=status, project_home=home)


def _explain(error: Exception) -> tuple[int, dict[str, object]]:
    match error:
        case ConflictError():
            return 409, {"message": str(error), "theirs": error.theirs}
        case AmbiguousError():
            return 409, {"message": str(error), "readings": [reading._asdict() for reading in error.readings]}
        case InUseError():
            return 409, {"message": str(error), "uses": error.places[:50], "use_count": len(error.places)}
        case RefusedError():
            return _STATUS.get(type(error), 409), {"message": str(error)}
        case InvalidInputError():
            first = error.problems[0]
            return 422, {"message": str(first._replace(place=())), "place": _encodable(first.place)}
        case RequestValidationError():
            found = error.errors()[0]
            place = " › ".join(_encodable(tuple(map(str, found["loc"]))))
            if found["type"] == "value_error":
                return 422, {
                    "message": str(found["ctx"]["error"]),
                    "place": _encodable(tuple(map(str, found["loc"][1:]))),
                }
            return 422, {"message": f"The request cannot be read ({place}: {found['msg']})."}
        case HTTPException():
            message = "There is no page at this address." if error.status_code == 404 else error.detail
            return error.status_code, {"message": message}
        case OperationalError():
            log.warning("The database failed: %s", error.orig)
            if faults.is_full(error.orig):
                return 503, {"message": health.FULL}
            if faults.is_damage(error.orig):
                return 503, {"message": "The database is damaged. Tell whoever runs this server."}
            return 503, {"message": "The database cannot be reached or written just now."}
        case PoolTimeoutError():
            log.warning("Every connection to the database is in use.")
            return 503, {"message": "The server is too busy just now."}
    return 500, {"message": "Silroom failed on this request, and changed nothing. The server's log has the details."}


def _encodable(texts: tuple[str, ...]) -> list[str]:
    return [text.encode(errors="replace").decode() for text in texts]
