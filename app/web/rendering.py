"""Templates, and pages that stay live."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from urllib.parse import quote

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from app.store.errors import NotFoundError
from app.web.access import Visit, visiting
from app.web.environment import templates
from app.web.page_cache import Rendered
from app.web.services import services


def render(request: Request, template: str, status: int = 200, /, **context: object) -> HTMLResponse:
    html = templates.get_template(template).render(offline=services(request).offline, **context)
    return HTMLResponse(html.encode(errors="replace"), status)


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


View = Callable[[Visit], Page]


def live_page(router: APIRouter, path: str) -> Callable[[View], View]:
    """Serve a view under /projects/{project_id}. The browser fetches it again whenever the project moves on."""

    def register(view: View) -> View:
        @router.get("/projects/{project_id}" + path, name=view.__name__)
        def serve(request: Request, project_id: str) -> HTMLResponse:
            with visiting(request, project_id) as visit:
                key = (request.url.path, request.url.query, visit.role)
                page = services(request).pages.get(key, visit.project.stamp, lambda: _render_view(view, visit))
            return HTMLResponse(page.body, page.status)

        return view

    return register


def _render_view(view: View, visit: Visit) -> Rendered:
    try:
        page, status = view(visit), 200
    except NotFoundError as error:
        # Still live, so that it turns back into the item if its removal is undone.
        page, status = Page("missing.html", {"message": str(error)}), 404
    shared = {
        "project": visit.project,
        "home": f"/projects/{visit.project.id}",
        "may_edit": visit.role.may_edit,
        "editable": visit.role.may_edit and not visit.project.archived,
        "is_final": page.is_final,
        "query": visit.request.query_params,
    }
    return Rendered(bytes(render(visit.request, page.template, **shared, **page.context).body), status, page.is_final)
