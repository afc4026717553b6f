"""The project overview, which is the SIF register, and each SIF's own page."""

from collections import Counter

from fastapi import APIRouter

from app.methods.standing import Standing
from app.model.parts import Kind
from app.model.sif import Sif
from app.store import listings
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()

_FILTERS = ("sil", "mode", "method", "flag")


@live_page(router, "", in_past=True)
def overview(visit: Visit) -> Page:
    everything = listings.standings(visit.items, visit.project, visit.param("search"))
    wanted = {(name, visit.param(name)) for name in _FILTERS if visit.param(name)}
    facets = [(standing, _facets(standing)) for standing in everything]
    matching = [standing for standing, own in facets if wanted <= own]
    context = {
        "listing": listings.paged(matching, visit.number("page", 1)),
        "counts": Counter(facet for _, own in facets for facet in own),
        "is_filtered": bool(wanted or visit.param("search")),
    }
    return Page("overview.html", context)


@live_page(router, "/sifs/{item_id}", in_past=True)
def sif(visit: Visit) -> Page:
    item = visit.items.get(Sif, visit.param("item_id"))
    standing = listings.standing(visit.items, visit.project, item)
    partners = listings.choices(visit.items, Kind.HAZARD)
    return Page(
        "sif.html",
        {
            "item": item,
            "standing": standing,
            "partners": partners,
            "notes": visit.notes_about([item.id]),
        },
    )


def _facets(standing: Standing) -> set[tuple[str, str]]:
    return {
        ("sil", (standing.target and standing.target.sil) or "open"),
        ("mode", standing.mode),
        *(("method", one.method) for one in standing.assessed),
        *(("flag", flag) for flag in standing.flags),
    }
