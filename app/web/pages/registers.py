"""The hazard and layer registers, and each hazard's own page."""

from dataclasses import replace
from functools import partial

from fastapi import APIRouter

from app.methods.bow_tie import BowTie, bow_tie
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.node import Node, in_unit_order
from app.model.parts import Kind
from app.model.prevention import Layer
from app.model.shared_value import SharedValue
from app.store.history import trail
from app.store.queries import citations, listings, sharing
from app.store.queries.nodes import Nodes
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.services import services
from app.web.views.changes import effect_lines

router = APIRouter()


@live_page(router, "/hazards", in_past=True)
def hazards(page_request: PageRequest) -> Page:
    nodes = Nodes(page_request.items)
    grouped = nodes.hazards(page_request.param("search"), page_request.param("node"), page_request.number("page", 1))
    listing = grouped.listing
    assessed = listings.assessments_of(
        page_request.items, page_request.project, Kind.HAZARD, [row.id for row in listing.rows]
    )
    return Page(
        "study/hazards.html", {"listing": listing, "assessed": assessed, "nodes": nodes.all, "grouped": grouped}
    )


@live_page(router, "/hazards/{item_id}", in_past=True)
def hazard(page_request: PageRequest) -> Page:
    item = page_request.items.get(Hazard, page_request.param("item_id"))
    assessed = listings.assessments_of(page_request.items, page_request.project, Kind.HAZARD, [item.id])[item.id]
    partners = listings.choices(page_request.items, Kind.SIF)
    tie = drawn_bow_tie(page_request, study_results.around(page_request, item), item.tag)
    return Page(
        "study/hazard.html",
        {
            "item": item,
            "tie": tie,
            "nodes": in_unit_order(page_request.items.all(Node)),
            "cited": citations.tagged(page_request.items, item.documents),
            "citable": listings.choices(page_request.items, Kind.DOCUMENT),
            "assessed": assessed,
            "partners": partners,
            "others": [row for row in listings.choices(page_request.items, Kind.HAZARD) if row[0] != item.id],
            "notes": page_request.notes_about(item),
        },
        tie.is_final,
    )


def drawn_bow_tie(page_request: PageRequest, found: study_results.GroupOutcome, tag: str, only: str = "") -> BowTie:
    """As all the hazard's assessments see it, or `only` the one with this id."""
    group, hazard = found.group, found.group.hazards[tag]
    assessed = [found.own(row)[0] for row in group.assessments_of[tag] if only in ("", row.id)]
    compute = partial(services(page_request.request).results.within, page_request.project.id)
    tie = bow_tie(hazard, page_request.items.layers_of(hazard), group.criteria, compute, assessed, group.contexts[tag])
    return tie if found.result else replace(tie, is_final=False)


@live_page(router, "/layers", in_past=True)
def layers(page_request: PageRequest) -> Page:
    listing = listings.listing(page_request.items, Layer, page_request.param("search"), page_request.number("page", 1))
    ids = [row.id for row in listing.rows]
    entries = trail.latest(page_request.connection, page_request.project.id, 4, about=ids) if ids else []
    context = {
        "listing": listing,
        "users": listings.layer_users(page_request.items, ids),
        "crediting": listings.layer_assessments(page_request.items, [row.tag for row in listing.rows]),
        "sif_of": page_request.items.links_of(listing.rows),
        "sif_register": listings.suggestions(page_request.items, Kind.SIF),
        "criteria": page_request.items.get(Criteria),
        "effects": effect_lines(entries),
        "near_duplicates": sharing.near_duplicates(page_request.items),
        "register": listings.suggestions(page_request.items, Kind.LAYER),
    }
    return Page("study/layers.html", context)


@live_page(router, "/values", in_past=True)
def shared_values(page_request: PageRequest) -> Page:
    items = page_request.items
    listing = listings.listing(items, SharedValue, page_request.param("search"), page_request.number("page", 1))
    ids = [row.id for row in listing.rows]
    entries = trail.latest(page_request.connection, page_request.project.id, 4, about=ids) if ids else []
    users = sharing.value_users(items, listing.rows)
    return Page("study/values.html", {"listing": listing, "users": users, "effects": effect_lines(entries)})
