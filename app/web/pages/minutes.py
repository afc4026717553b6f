"""Actions, assumptions, the parking lot, comments and meetings."""

from fastapi import APIRouter

from app.model.minutes import NOTE_TYPES, Meeting, Minute
from app.store import history, listings, review_notes
from app.store.canonical import timestamp
from app.store.tables import notes
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()

_MOST_CHANGES = 300


@live_page(router, "/minutes", in_past=True)
def minutes(visit: Visit) -> Page:
    shown = visit.param("type") if visit.param("type") in NOTE_TYPES else "action"
    rows = visit.items.all(Minute, notes.c.type == shown)
    listing = listings.paged(rows[::-1] if shown == "comment" else rows, visit.number("page", 1))
    subjects = {note.id: visit.items.key_for(name.owner, name.text) for note in listing.rows if (name := note.subject)}
    context = {"view": shown, "listing": listing, "subjects": subjects, "today": timestamp()[:10]}
    context["staying"] = {note.id for note in listing.rows if review_notes.must_stay(visit.minutes, note)}
    return Page("minutes/notes.html", context | {"counts": listings.note_counts(visit.items)})


@live_page(router, "/meetings")
def meetings(visit: Visit) -> Page:
    held = visit.items.all(Meeting)[::-1]
    shown = next((one for one in held if one.id == visit.param("show")), held[0] if held else None)
    during = history.Filter(since=shown.started_at, until=shown.ended_at) if shown and shown.started_at else None
    entries = history.filtered(visit.connection, visit.project.id, during, _MOST_CHANGES) if during else []
    context = {"view": "meetings", "meetings": held, "meeting": shown, "entries": entries}
    return Page("minutes/meetings.html", {**context, "counts": listings.note_counts(visit.items)})
