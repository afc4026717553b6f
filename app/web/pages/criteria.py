"""The risk criteria."""

from fastapi import APIRouter

from app.model.criteria import Criteria
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/criteria")
def criteria(visit: Visit) -> Page:
    return Page("criteria.html", {"criteria": visit.items.get(Criteria)})
