"""The hazard and SIF registers, and the page of each hazard and SIF."""

from fastapi import APIRouter

from app.model.hazard import Hazard
from app.model.parts import Item, Kind
from app.model.sif import Sif
from app.store import listings
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "")
def sifs(visit: Visit) -> Page:
    return _register(visit, Sif, "sifs.html")


@live_page(router, "/hazards")
def hazards(visit: Visit) -> Page:
    return _register(visit, Hazard, "hazards.html")


@live_page(router, "/sifs/{item_id}")
def sif(visit: Visit) -> Page:
    return _item(visit, Sif, Kind.HAZARD, "sif.html")


@live_page(router, "/hazards/{item_id}")
def hazard(visit: Visit) -> Page:
    return _item(visit, Hazard, Kind.SIF, "hazard.html")


def _register(visit: Visit, shape: type[Item], template: str) -> Page:
    listing = listings.listing(visit.items, shape, visit.param("search"), visit.number("page", 1))
    assessed = listings.assessments_of(visit.items, visit.project, shape.kind, [row.id for row in listing.rows])
    return Page(template, {"listing": listing, "assessed": assessed})


def _item(visit: Visit, shape: type[Item], partner: Kind, template: str) -> Page:
    item = visit.items.get(shape, visit.param("item_id"))
    assessed = listings.assessments_of(visit.items, visit.project, shape.kind, [item.id])[item.id]
    return Page(template, {"item": item, "assessed": assessed, "partners": listings.choices(visit.items, partner)})
