"""The project overview, which is the SIF register, and each SIF's own page."""

from collections import Counter

from fastapi import APIRouter

from app.model.parts import Kind
from app.model.sif import Sif
from app.store.queries import citations, listings
from app.store.queries.nodes import Nodes
from app.study.caps import FREE
from app.study.sif_status import SifStatus
from app.study.targets import SifTarget
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()

_FILTERS = ("sil", "mode", "method", "flag")


@live_page(router, "", in_past=True)
def overview(page_request: PageRequest) -> Page:
    everything = listings.statuses(page_request.items, page_request.project, page_request.param("search"))
    wanted = {(name, page_request.param(name)) for name in _FILTERS if page_request.param(name)}
    facets = [(status, _facets(status)) for status in everything]
    matching = [status for status, own in facets if wanted <= own]
    nodes = Nodes(page_request.items)
    grouped = nodes.sifs(matching, page_request.param("node"), page_request.number("page", 1))
    context = {
        "listing": grouped.listing,
        "grouped": grouped,
        "nodes": nodes,
        "counts": Counter(facet for _, own in facets for facet in own),
        "is_filtered": bool(wanted or page_request.param("search")),
    }
    return Page("study/overview.html", context)


@live_page(router, "/sifs/{item_id}", in_past=True)
def sif(page_request: PageRequest) -> Page:
    item = page_request.items.get(Sif, page_request.param("item_id"))
    status = listings.status(page_request.items, page_request.project, item)
    partners = listings.choices(page_request.items, Kind.HAZARD)
    return Page(
        "study/sif.html",
        {
            "item": item,
            "status": status,
            "cited": citations.tagged(page_request.items, item.documents),
            "citable": listings.choices(page_request.items, Kind.DOCUMENT),
            "revised": citations.tagged(page_request.items, item.look_again),
            "partners": partners,
            "ids": _linked(page_request, status),
            "moves": [
                move
                for move in listings.latest_moves(page_request.items, page_request.project)
                if move.sif_id != item.id
            ],
            "notes": page_request.notes_of_sif(item),
        },
    )


def _linked(page_request: PageRequest, status: SifStatus) -> dict[str, dict[str, str]]:
    """The ids of what its target names, by tag."""
    solved = status.solved or SifTarget()
    set_by = solved.set_by or FREE
    tags = {
        Kind.SIF: [*solved.leans_on, *set_by.sifs],
        Kind.HAZARD: [*set_by.hazards, *solved.budgets, *status.adopted_budgets],
        Kind.ASSESSMENT: [set_by.assessment],
    }
    return {f"{kind}s": listings.ids_by_tag(page_request.items, kind, own) for kind, own in tags.items()}


def _facets(status: SifStatus) -> set[tuple[str, str]]:
    return {
        ("sil", (status.target and status.target.sil) or "open"),
        ("mode", status.mode),
        *(("method", assessed_row.method) for assessed_row in status.assessed),
        *(("flag", flag) for flag in status.flags),
    }
