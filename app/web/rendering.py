"""Templates, and pages that stay live."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import HTMLResponse

from app.model.parts import Kind
from app.model.problems import InvalidInputError
from app.store import projects
from app.store.edits import twin_checks
from app.store.edits.note_edits import open_meeting
from app.store.errors import NotFoundError
from app.store.history import snapshots
from app.store.items import Items, Key
from app.store.people.credentials import Pass
from app.store.people.members import Permission
from app.store.projects import Heading
from app.store.queries import listings
from app.web import direction, import_marks, inside_option
from app.web.access import COOKIE, PageRequest, checked_request, client_address
from app.web.environment import templates
from app.web.page_cache import Rendered
from app.web.page_user import name_user
from app.web.past import Version
from app.web.services import services


def render(request: Request, template: str, status: int = 200, /, **context: object) -> HTMLResponse:
    html = templates.get_template(template).render(offline=services(request).offline, **context)
    return HTMLResponse(direction.isolate(html).encode(errors="replace"), status)


def problems_of(error: InvalidInputError) -> dict[str, str]:
    """By the name of the form's field."""
    return {place[0]: cause for place, cause in error.problems if place}


def download(content: bytes, name: str, suffix: str, media_type: str) -> Response:
    stem = re.sub(r"[^\w-]+", " ", name).strip()[:100] or "silroom"
    plain = re.sub(r"[^A-Za-z0-9 -]", "_", stem)
    disposition = f"attachment; filename=\"{plain}{suffix}\"; filename*=UTF-8''{quote(stem + suffix)}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


@dataclass(frozen=True)
class Page:
    """Its context must not depend on who is looking, only on their role: viewers share one rendering."""

    template: str
    context: dict[str, object] = field(default_factory=dict)
    is_final: bool = True


View = Callable[[PageRequest], Page]


def live_page(
    router: APIRouter, path: str, *, cached: bool = True, in_past: bool = False, in_option: bool = True
) -> Callable[[View], View]:
    """Serve a view under /projects/{project_id}. The browser fetches it again whenever the project moves on.

    A view that depends on who is looking must not be `cached`. One that is `in_past` also serves earlier versions,
    and the inside of an option unless `in_option` is false.
    """

    def register(view: View) -> View:
        async def serve(request: Request) -> Response:
            shared, draw = services(request), partial(run_in_threadpool, _render, view, request)
            token, project_id = request.cookies.get(COOKIE, ""), request.path_params["project_id"]
            # An earlier version may be a revision, whose hash is checked each time that it is shown.
            if (
                cached
                and "version" not in request.path_params
                and (asker := await shared.access_cache.admit(token, project_id))
            ):
                page = await shared.pages.get(f"{request.url.path}?{request.url.query}", asker, draw)
            else:
                page = await draw()
            # A large F matrix is over a megabyte, and a meeting room's network is slow.
            is_remote = client_address(request) not in ("127.0.0.1", "::1")
            if cached and is_remote and "gzip" in request.headers.get("accept-encoding", ""):
                response = HTMLResponse(page.compressed, page.status, {"Content-Encoding": "gzip"})
                return await name_user(request, response)
            return await name_user(request, HTMLResponse(page.body, page.status))

        for prefix in ("", "/at/{version}", *([inside_option.PREFIX] if in_option else [])) if in_past else ("",):
            router.add_api_route("/projects/{project_id}" + prefix + path, serve, name=view.__name__)
        return view

    return register


@contextmanager
def looking_back(page_request: PageRequest) -> Iterator[tuple[PageRequest, Version | None]]:
    """The request as of the version in its address, or inside the option there, if there is one."""
    if "option_id" in page_request.request.path_params:
        with inside_option.opened(page_request) as inside:
            yield inside, None
        return
    if "version" not in page_request.request.path_params:
        yield page_request, None
        return
    past = services(page_request.request).past.at(
        page_request.connection, page_request.project.id, page_request.number("version", 0)
    )
    with snapshots.reading(past.database) as connection:
        project = projects.heading(connection, page_request.project.id)
        items = Items(connection, project.id)
        minutes = page_request.items if past.revision else items
        yield replace(page_request, project=project, items=items, minutes=minutes, revision=past.revision), past


def _render(view: View, request: Request) -> Rendered:
    with (
        checked_request(request, request.path_params["project_id"]) as page_request,
        import_marks.for_project(page_request.connection, page_request.project.id),
    ):
        option_id = request.path_params.get("option_id")
        if option_id and not page_request.items.find(Key(Kind.OPTION, option_id)):
            return _render_view(_option_gone, page_request, None, page_request.project)
        with looking_back(page_request) as (then, past):
            return _render_view(view, then, past, page_request.project)


def _option_gone(page_request: PageRequest) -> Page:
    raise NotFoundError("There is no such option. Someone may have applied it or removed it.")


def _render_view(view: View, page_request: PageRequest, past: Version | None, present: Heading) -> Rendered:
    try:
        page, status = view(page_request), 200
    except NotFoundError as error:
        # Still live, so that it turns back into the item if its removal is undone.
        page, status = Page("frames/missing.html", {"message": str(error)}), 404
    draft = f"/projects/{page_request.project.id}"
    may = {
        permission.name.lower(): page_request.role.may(permission) and not present.archived for permission in Permission
    }
    option, option_id = page_request.option, page_request.request.path_params.get("option_id", "")
    home = f"{draft}/in/{option.laid.option.id}" if option else draft
    is_final = page.is_final and not (option and option.moves is None)
    shared = {
        "project": page_request.project,
        "present": present,
        "past": past,
        "draft": draft,
        "home": f"{draft}/at/{page_request.project.version}" if past else home,
        "option": option,
        "option_id": option_id,
        "way_out": option and draft + option.way_out(page_request.request.url.path.removeprefix(home)),
        "role": page_request.role,
        "may": may,
        "editable": may["edit"] and not past,
        "going_on": None if past else open_meeting(page_request.minutes),
        "comments": [] if past else listings.latest_comments(page_request.minutes),
        "document_register": listings.suggestions(page_request.items, Kind.DOCUMENT),
        "is_final": is_final,
        "twins": partial(twin_checks.warnings, page_request.items),
        "query": page_request.request.query_params,
    }
    body = bytes(render(page_request.request, page.template, **shared, **page.context).body)
    return Rendered(body, status, is_final, Pass(page_request.role, present.stamp))
