"""Every finding of a project, in one list."""

from collections import Counter

from fastapi import APIRouter

from app.store.queries import listings
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.views.findings import copy_numbers

router = APIRouter()


@live_page(router, "/findings", in_past=True)
def findings(page_request: PageRequest) -> Page:
    statuses = listings.statuses(page_request.items, page_request.project)
    everything = [(status.sif, row, finding) for status in statuses for row, finding in status.findings]
    is_accepted = page_request.param("show") == "accepted"
    alike = [entry for entry in everything if bool(entry[2].accepted) == is_accepted]
    wanted = [entry for entry in alike if page_request.param("code") in ("", entry[2].code)]
    listing = listings.paged(wanted, page_request.number("page", 1))
    context = {
        "listing": listing,
        "copies": copy_numbers([finding for *_, finding in listing.rows]),
        "counts": Counter(bool(finding.accepted) for *_, finding in everything),
        "codes": Counter(finding.code for *_, finding in alike),
        "is_accepted": is_accepted,
        "is_recomputing": any(status.is_recomputing for status in statuses),
    }
    return Page("study/findings.html", context)
