"""The risk criteria: severities, totals, risk graphs, risk matrices and the library."""

from fastapi import APIRouter, Request, Response

from app.exchange.matrices import write_matrix
from app.methods.limit_checks import limit_findings
from app.model.criteria import Criteria
from app.model.library import generic_library
from app.store.errors import NotFoundError
from app.store.history import trail
from app.store.items import CRITERIA
from app.web.access import PageRequest, checked_request
from app.web.rendering import Page, download, live_page, looking_back
from app.web.views.changes import effect_lines

router = APIRouter()


@live_page(router, "/criteria", in_past=True)
def severities(page_request: PageRequest) -> Page:
    criteria = page_request.items.get(Criteria)
    return _page(
        page_request, "severities", doubts=list(limit_findings(criteria, (row.name for row in criteria.categories)))
    )


@live_page(router, "/criteria/totals", in_past=True)
def totals(page_request: PageRequest) -> Page:
    return _page(page_request, "totals")


@live_page(router, "/criteria/graphs", in_past=True)
def graphs(page_request: PageRequest) -> Page:
    return _page(page_request, "graphs")


@live_page(router, "/criteria/matrices", in_past=True)
def matrices(page_request: PageRequest) -> Page:
    return _page(page_request, "matrices")


@live_page(router, "/criteria/library", in_past=True)
def library(page_request: PageRequest) -> Page:
    return _page(page_request, "library", generic=generic_library())


@router.get("/projects/{project_id}/criteria/matrices/{item_id}.csv")
@router.get("/projects/{project_id}/in/{option_id}/criteria/matrices/{item_id}.csv")
def matrix_csv(request: Request, project_id: str, item_id: str) -> Response:
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, _):
        criteria = page_request.items.get(Criteria)
    for matrix in criteria.risk_matrices:
        if matrix.id == item_id:
            return download(write_matrix(matrix, criteria.band_edge), matrix.name, ".csv", "text/csv")
    raise NotFoundError("There is no such risk matrix.")


def _page(page_request: PageRequest, view: str, **more: object) -> Page:
    effects = trail.latest(page_request.connection, page_request.project.id, 8, about=[CRITERIA.id])
    context = {"criteria": page_request.items.get(Criteria), "view": view, "effects": effect_lines(effects)}
    return Page(f"criteria/{view}.html", context | more)
