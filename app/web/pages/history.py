"""Who changed what, and how any two versions differ."""

from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta

from fastapi import APIRouter

from app.model.minutes import Meeting
from app.model.parts import Kind
from app.store import history, listings
from app.store.comparing import compare
from app.store.undo import UNDOABLE, is_undone
from app.web.access import Visit
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()

PAGE_SIZE = 100


@live_page(router, "/history")
def history_page(visit: Visit) -> Page:
    connection, project_id, meetings = visit.connection, visit.project.id, visit.items.all(Meeting)
    since, until = [_midnight(visit, "from", 0)], [_midnight(visit, "to", 1)]
    for meeting in (one for one in meetings if one.id == visit.param("meeting")):
        since, until = [*since, meeting.started_at], [*until, meeting.ended_at]
    wanted = history.Filter(
        visit.param("item"),
        visit.param("person"),
        max(since),
        min(filter(None, until), default=""),
        visit.number("before", 0),
    )
    entries = history.filtered(connection, project_id, wanted, PAGE_SIZE)
    edits = [entry.number for entry in entries if entry.action in UNDOABLE]
    undone = {number for number in edits if is_undone(connection, project_id, number)}
    kinds = {"Hazards": Kind.HAZARD, "SIFs": Kind.SIF, "Assessments": Kind.ASSESSMENT, "Layers": Kind.LAYER}
    context = {
        "entries": entries,
        "has_more": len(entries) == PAGE_SIZE,
        "undone": undone,
        "undoable": set(edits) - undone,
        "registers": {words: listings.choices(visit.items, kind) for words, kind in kinds.items()},
        "people": history.people(connection, project_id),
        "meetings": meetings,
    }
    return Page("history/entries.html", context)


@live_page(router, "/compare")
def compare_page(visit: Visit) -> Page:
    latest = visit.project.version
    versions = [
        min(max(visit.number(name, default), 1), latest) for name, default in (("old", latest - 1), ("new", latest))
    ]
    old, new = (services(visit.request).past.at(visit.connection, visit.project.id, one).shown for one in versions)
    comparison = compare(old.snapshot, new.snapshot, old.all_targets, new.all_targets)
    return Page("history/compare.html", {"old": versions[0], "new": versions[1], "comparison": comparison})


def _midnight(visit: Visit, name: str, days_later: int) -> str:
    """The start of a day where the reader is, in UTC. The page sends `zone` as minutes behind UTC."""
    with suppress(ValueError, OverflowError):
        start = datetime.combine(date.fromisoformat(visit.param(name)), time(), UTC)
        return (start + timedelta(days=days_later, minutes=int(visit.param("zone") or 0))).isoformat(
            timespec="milliseconds"
        )
    return ""
