"""The options, each with its changes, and up to four of them beside the study."""

from fastapi import APIRouter

from app.model.option import Option
from app.store.options.outline import as_project, stored_contents
from app.store.options.overlay import overlay
from app.study.side_by_side import side_by_side
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.views.option_list import compared

router = APIRouter()


@live_page(router, "/options", in_past=True, in_option=False)
def options(page_request: PageRequest) -> Page:
    held, base = page_request.items.all(Option), stored_contents(page_request.items)
    overlays, chosen = [overlay(base, option) for option in held], compared(held, page_request.param("compare"))
    columns = [laid for laid in overlays if laid.option.id in chosen]
    projects = [as_project(base), *(laid.project for laid in columns)] if columns else []
    studies, has_failed = study_results.studies_if_ready(page_request, projects)
    context = {
        "overlays": overlays,
        "chosen": chosen,
        "columns": columns,
        "table": side_by_side(studies) if studies else None,
        "has_failed": has_failed,
    }
    return Page("options/page.html", context, is_final=studies is not None)
