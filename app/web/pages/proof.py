"""The proof: every limit with its frequency at the targets in force."""

from fastapi import APIRouter

from app.charts.proof import nearest_first
from app.store.queries import listings
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/proof", in_past=True)
def proof(page_request: PageRequest) -> Page:
    study, has_failed = study_results.whole_study_if_ready(page_request)
    if not study:
        return Page("study/proof.html", {"proof": None, "has_failed": has_failed}, is_final=False)
    project, every_limit = study.project, nearest_first(study.proof)
    context = {
        "proof": study.proof,
        "criteria": project.criteria,
        "every_limit": every_limit,
        "listing": listings.paged(every_limit, page_request.number("page", 1)),
        "statuses": {status.sif.tag: status for status in study.statuses},
        "ids": {
            name: {row.tag: row.id for row in getattr(project, name)} for name in ("sifs", "hazards", "assessments")
        },
    }
    return Page("study/proof.html", context)
