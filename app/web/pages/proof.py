"""The proof: every limit with its frequency at the targets in force."""

from fastapi import APIRouter

from app.store import listings
from app.web import solving
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/proof", in_past=True)
def proof(visit: Visit) -> Page:
    study, has_failed = solving.whole_study_if_ready(visit)
    if not study:
        return Page("proof.html", {"proof": None, "has_failed": has_failed}, is_final=False)
    project = study.project
    context = {
        "proof": study.proof,
        "criteria": project.criteria,
        "listing": listings.paged(study.proof.worst_first, visit.number("page", 1)),
        "statuses": {status.sif.tag: status for status in study.statuses},
        "ids": {
            name: {row.tag: row.id for row in getattr(project, name)} for name in ("sifs", "hazards", "assessments")
        },
    }
    return Page("proof.html", context)
