"""Every finding of a project, in one list."""

from collections import Counter

from fastapi import APIRouter

from app.store import listings
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()


@live_page(router, "/findings", in_past=True)
def findings(visit: Visit) -> Page:
    standings = listings.standings(visit.items, visit.project)
    everything = [pair for standing in standings for pair in standing.findings]
    is_accepted = visit.param("show") == "accepted"
    alike = [(one, finding) for one, finding in everything if bool(finding.accepted) == is_accepted]
    context = {
        "listing": listings.paged(
            [pair for pair in alike if visit.param("code") in ("", pair[1].code)], visit.number("page", 1)
        ),
        "counts": Counter(bool(finding.accepted) for _, finding in everything),
        "codes": Counter(finding.code for _, finding in alike),
        "is_accepted": is_accepted,
        "is_recomputing": any(standing.is_recomputing for standing in standings),
    }
    return Page("findings.html", context)
