"""The hazard and layer registers, and each hazard's own page."""

from dataclasses import replace
from functools import partial

from fastapi import APIRouter

from app.methods.bow_tie import BowTie, bow_tie
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.prevention import Layer
from app.store import listings, trail
from app.web import solving
from app.web.access import Visit
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()


@live_page(router, "/hazards", in_past=True)
def hazards(visit: Visit) -> Page:
    listing = listings.listing(visit.items, Hazard, visit.param("search"), visit.number("page", 1))
    assessed = listings.assessments_of(visit.items, visit.project, Kind.HAZARD, [row.id for row in listing.rows])
    return Page("hazards.html", {"listing": listing, "assessed": assessed})


@live_page(router, "/hazards/{item_id}", in_past=True)
def hazard(visit: Visit) -> Page:
    item = visit.items.get(Hazard, visit.param("item_id"))
    assessed = listings.assessments_of(visit.items, visit.project, Kind.HAZARD, [item.id])[item.id]
    partners = listings.choices(visit.items, Kind.SIF)
    tie = drawn_bow_tie(visit, solving.around(visit, item), item.tag)
    return Page(
        "hazard.html",
        {
            "item": item,
            "tie": tie,
            "assessed": assessed,
            "partners": partners,
            "notes": visit.notes_about([item.id]),
        },
        tie.is_final,
    )


def drawn_bow_tie(visit: Visit, found: solving.Solving, tag: str, only: str = "") -> BowTie:
    """As all the hazard's assessments see it, or `only` the one with this id."""
    group, hazard = found.group, found.group.hazards[tag]
    assessed = [found.own(row)[0] for row in group.assessments_of[tag] if only in ("", row.id)]
    compute = partial(services(visit.request).results.within, visit.project.id)
    tie = bow_tie(hazard, visit.items.layers_of(hazard), group.criteria, compute, assessed, group.contexts[tag])
    return tie if found.result else replace(tie, is_final=False)


@live_page(router, "/layers", in_past=True)
def layers(visit: Visit) -> Page:
    listing = listings.listing(visit.items, Layer, visit.param("search"), visit.number("page", 1))
    ids = [row.id for row in listing.rows]
    context = {
        "listing": listing,
        "users": listings.layer_users(visit.items, ids),
        "sif_of": visit.items.links_of(listing.rows),
        "sif_register": listings.suggestions(visit.items, Kind.SIF),
        "criteria": visit.items.get(Criteria),
        "effects": trail.latest(visit.connection, visit.project.id, 4, about=ids) if ids else [],
    }
    return Page("layers.html", context)
