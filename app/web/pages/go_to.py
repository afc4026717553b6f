"""What the Go to box offers."""

from fastapi import APIRouter, Request, Response

from app.model.parts import Kind
from app.model.text import fold
from app.store.queries import listings, text_search
from app.web.access import checked_request
from app.web.rendering import looking_back, render

router = APIRouter()

_MOST = 12
_OF_THE_STUDY = {
    "SIFs": "",
    "Hazards": "/hazards",
    "Nodes": "/nodes",
    "Documents": "/documents",
    "Agenda": "/agenda",
    "All scenarios": "/scenarios",
    "Layers": "/layers",
    "Shared values": "/values",
    "Risk criteria": "/criteria",
    "Totals": "/criteria/totals",
    "Risk graphs": "/criteria/graphs",
    "Risk matrices": "/criteria/matrices",
    "Machinery tables": "/criteria/machinery",
    "Findings": "/findings",
    "Proof": "/proof",
    "Subsystem targets": "/budgets",
    "Options": "/options",
    "Minutes": "/minutes",
}
_OF_THE_PROJECT = {
    "Copy a train": "/copy",
    "Meetings": "/meetings",
    "Revisions": "/revisions",
    "Report": "/report",
    "History": "/history",
    "Team and guests": "/team",
    "Import and export": "/exchange",
}


@router.get("/projects/{project_id}/jump")
@router.get("/projects/{project_id}/at/{version}/jump")
@router.get("/projects/{project_id}/in/{option_id}/jump")
def jump(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, past):
        typed = fold(page_request.param("search")).strip()
        found = text_search.search(page_request.items, typed, _MOST) if typed else []
        first = found[0] if found and found[0].kind in (Kind.SIF, Kind.HAZARD) else None
        assessed = (
            listings.assessments_of(page_request.items, page_request.project, first.kind, [first.id])[first.id]
            if first
            else []
        )
    home = f"/projects/{project_id}" + (f"/at/{page_request.project.version}" if past else "")
    home += f"/in/{page_request.option.laid.option.id}" if page_request.option else ""
    within = _OF_THE_STUDY.keys() - ({"Options", "Minutes"} if page_request.option else set())
    pages = {
        name: (home if name in within else f"/projects/{project_id}") + path
        for name, path in (_OF_THE_STUDY | _OF_THE_PROJECT).items()
        if f" {typed}" in f" {fold(name)}"
    }
    context = {"found": found, "assessed": assessed, "pages": pages, "home": home}
    pages_first = not (found and fold(found[0].tag).startswith(typed))
    return render(request, "components/jump_results.html", **context, pages_first=pages_first)
