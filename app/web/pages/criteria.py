"""The risk criteria: severities, totals, risk graphs, risk matrices and the library."""

from fastapi import APIRouter, Request, Response

from app.exchange.matrices import write_matrix
from app.methods.limit_checks import limit_findings
from app.model.criteria import Criteria
from app.model.library import generic_library
from app.store import trail
from app.store.errors import NotFoundError
from app.store.items import CRITERIA
from app.web.access import Visit, visiting
from app.web.rendering import Page, download, live_page

router = APIRouter()


@live_page(router, "/criteria", in_past=True)
def severities(visit: Visit) -> Page:
    criteria = visit.items.get(Criteria)
    return _page(visit, "severities", doubts=list(limit_findings(criteria, (row.name for row in criteria.categories))))


@live_page(router, "/criteria/totals", in_past=True)
def totals(visit: Visit) -> Page:
    return _page(visit, "totals")


@live_page(router, "/criteria/graphs", in_past=True)
def graphs(visit: Visit) -> Page:
    return _page(visit, "graphs")


@live_page(router, "/criteria/matrices", in_past=True)
def matrices(visit: Visit) -> Page:
    return _page(visit, "matrices")


@live_page(router, "/criteria/library", in_past=True)
def library(visit: Visit) -> Page:
    return _page(visit, "library", generic=generic_library())


@router.get("/projects/{project_id}/criteria/matrices/{item_id}.csv")
def matrix_csv(request: Request, project_id: str, item_id: str) -> Response:
    with visiting(request, project_id) as visit:
        criteria = visit.items.get(Criteria)
    for matrix in criteria.risk_matrices:
        if matrix.id == item_id:
            return download(write_matrix(matrix, criteria.band_edge), matrix.name, ".csv", "text/csv")
    raise NotFoundError("There is no such risk matrix.")


def _page(visit: Visit, view: str, **more: object) -> Page:
    effects = trail.latest(visit.connection, visit.project.id, 8, about=[CRITERIA.id])
    context = {"criteria": visit.items.get(Criteria), "view": view, "effects": effects}
    return Page(f"criteria/{view}.html", context | more)
