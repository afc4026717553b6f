"""The strictest budget of every subsystem in the study."""

from fastapi import APIRouter

from app.store.queries import listings
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/budgets", in_past=True)
def budgets(page_request: PageRequest) -> Page:
    study, has_failed = study_results.whole_study_if_ready(page_request)
    if not study:
        return Page("study/budgets.html", {"listing": None, "has_failed": has_failed}, is_final=False)
    context = {
        "listing": listings.paged(study.subsystem_targets, page_request.number("page", 1)),
        "ids": {name: {row.tag: row.id for row in getattr(study.project, name)} for name in ("sifs", "hazards")},
    }
    return Page("study/budgets.html", context)
