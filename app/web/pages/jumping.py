"""What the Go to box offers."""

from fastapi import APIRouter, Request, Response

from app.store import searching
from app.web.access import visiting
from app.web.rendering import looking_back, render

router = APIRouter()

_MOST = 12


@router.get("/projects/{project_id}/jump")
@router.get("/projects/{project_id}/at/{version}/jump")
def jump(request: Request, project_id: str) -> Response:
    with visiting(request, project_id) as present, looking_back(present) as (visit, past):
        found = searching.search(visit.items, visit.param("search"), _MOST)
    home = f"/projects/{project_id}" + (f"/at/{visit.project.version}" if past else "")
    return render(request, "components/jump_results.html", found=found, home=home)
