"""The day as a whole: the agenda, and every scenario to read through."""

from fastapi import APIRouter

from app.store.queries import listings
from app.study.scenarios import differences, scenarios
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.views.agenda import Agenda
from app.web.views.scenarios import chosen

router = APIRouter()


@live_page(router, "/agenda", in_past=True)
def agenda(page_request: PageRequest) -> Page:
    statuses = listings.statuses(page_request.items, page_request.project)
    return Page("study/agenda.html", {"agenda": Agenda.of(statuses, page_request.param("skip").split(","))})


@live_page(router, "/scenarios", in_past=True)
def read_through(page_request: PageRequest) -> Page:
    study, has_failed = study_results.whole_study_if_ready(page_request)
    if not study:
        return Page("study/scenarios.html", {"rows": None, "has_failed": has_failed}, is_final=False)
    query = {name: page_request.param(name) for name in ("search", "category", "sort")}
    found = differences(study.project.hazards)
    context = {
        "rows": listings.paged(chosen(scenarios(study), query), page_request.number("page", 1)),
        "differences": found,
        "odd_rows": {row for difference in found for row in difference.rows},
        "categories": [category.name for category in study.project.criteria.categories],
        "ids": {"hazards": {hazard.tag: hazard.id for hazard in study.project.hazards}},
    }
    return Page("study/scenarios.html", context)
