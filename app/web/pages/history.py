"""Who changed what, and how any two versions differ."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from fastapi import APIRouter

from app.model.minutes import Meeting
from app.model.parts import Kind
from app.store.history import filters
from app.store.history.comparisons import compare
from app.store.history.undo import UNDOABLE, is_undone
from app.store.queries import listings
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()

PAGE_SIZE = 100


@live_page(router, "/history")
def history_page(page_request: PageRequest) -> Page:
    connection, project_id, meetings = page_request.connection, page_request.project.id, page_request.items.all(Meeting)
    since, until = [_midnight(page_request, "from", 0)], [_midnight(page_request, "to", 1)]
    for meeting in (meeting for meeting in meetings if meeting.id == page_request.param("meeting")):
        since, until = [*since, meeting.started_at], [*until, meeting.ended_at]
    wanted = filters.Filter(
        page_request.param("item"),
        page_request.param("person"),
        max(since),
        min(filter(None, until), default=""),
        page_request.number("before", 0),
    )
    entries = filters.filtered(connection, project_id, wanted, PAGE_SIZE)
    edits = [entry.number for entry in entries if entry.action in UNDOABLE]
    undone = {number for number in edits if is_undone(connection, project_id, number)}
    kinds = {"Hazards": Kind.HAZARD, "SIFs": Kind.SIF, "Assessments": Kind.ASSESSMENT, "Layers": Kind.LAYER}
    context = {
        "entries": entries,
        "has_more": len(entries) == PAGE_SIZE,
        "undone": undone,
        "undoable": set(edits) - undone,
        "registers": {words: listings.choices(page_request.items, kind) for words, kind in kinds.items()},
        "people": filters.people(connection, project_id),
        "meetings": meetings,
    }
    return Page("history/entries.html", context)


@live_page(router, "/compare")
def compare_page(page_request: PageRequest) -> Page:
    latest = page_request.project.version
    versions = [
        min(max(page_request.number(name, default), 1), latest)
        for name, default in (("old", latest - 1), ("new", latest))
    ]
    old, new = (
        services(page_request.request).past.at(page_request.connection, page_request.project.id, version).shown
        for version in versions
    )
    comparison = compare(old.snapshot, new.snapshot, old.all_targets, new.all_targets)
    return Page("history/compare.html", {"old": versions[0], "new": versions[1], "comparison": comparison})


def _midnight(page_request: PageRequest, name: str, days_later: int) -> str:
    """The start of a day where the reader is, in UTC. The page sends `zone` as minutes behind UTC."""
    with suppress(ValueError, OverflowError):
        start = datetime.combine(date.fromisoformat(page_request.param(name)), time(), UTC)
        return (start + timedelta(days=days_later, minutes=int(page_request.param("zone") or 0))).isoformat(
            timespec="milliseconds"
        )
    return ""
