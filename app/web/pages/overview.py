"""The project overview, which is the SIF register, and each SIF's own page."""

from collections import Counter

from fastapi import APIRouter

from app.model.parts import Kind
from app.model.sif import Sif
from app.store import listings
from app.study.caps import FREE
from app.study.sif_status import SifStatus
from app.study.targets import SifTarget
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()

_FILTERS = ("sil", "mode", "method", "flag")


@live_page(router, "", in_past=True)
def overview(visit: Visit) -> Page:
    everything = listings.statuses(visit.items, visit.project, visit.param("search"))
    wanted = {(name, visit.param(name)) for name in _FILTERS if visit.param(name)}
    facets = [(status, _facets(status)) for status in everything]
    matching = [status for status, own in facets if wanted <= own]
    context = {
        "listing": listings.paged(matching, visit.number("page", 1)),
        "counts": Counter(facet for _, own in facets for facet in own),
        "is_filtered": bool(wanted or visit.param("search")),
    }
    return Page("overview.html", context)


@live_page(router, "/sifs/{item_id}", in_past=True)
def sif(visit: Visit) -> Page:
    item = visit.items.get(Sif, visit.param("item_id"))
    status = listings.status(visit.items, visit.project, item)
    partners = listings.choices(visit.items, Kind.HAZARD)
    return Page(
        "sif.html",
        {
            "item": item,
            "status": status,
            "partners": partners,
            "ids": _linked(visit, status),
            "moves": [move for move in listings.latest_moves(visit.items, visit.project) if move.sif_id != item.id],
            "notes": visit.notes_about([item.id]),
        },
    )


def _linked(visit: Visit, status: SifStatus) -> dict[str, dict[str, str]]:
    """The ids of what its target names, by tag."""
    solved = status.solved or SifTarget()
    set_by = solved.set_by or FREE
    tags = {
        Kind.SIF: [*solved.leans_on, *set_by.sifs],
        Kind.HAZARD: [*set_by.hazards, *solved.budgets, *status.adopted_budgets],
        Kind.ASSESSMENT: [set_by.assessment],
    }
    return {f"{kind}s": listings.ids_by_tag(visit.items, kind, own) for kind, own in tags.items()}


def _facets(status: SifStatus) -> set[tuple[str, str]]:
    return {
        ("sil", (status.target and status.target.sil) or "open"),
        ("mode", status.mode),
        *(("method", one.method) for one in status.assessed),
        *(("flag", flag) for flag in status.flags),
    }
