"""Actions, assumptions, the parking lot, comments and meetings."""

from fastapi import APIRouter

from app.model.minutes import NOTE_TYPES, Meeting, Minute
from app.model.parts import Kind
from app.store.canonical import timestamp
from app.store.database.tables import notes
from app.store.history import filters
from app.store.items import Key
from app.store.queries import listings
from app.store.review import review_notes
from app.web.access import PageRequest
from app.web.rendering import Page, live_page

router = APIRouter()

_MOST_CHANGES = 300


@live_page(router, "/minutes", in_past=True, in_option=False)
def minutes(page_request: PageRequest) -> Page:
    shown = page_request.param("type") if page_request.param("type") in NOTE_TYPES else "action"
    sought = page_request.items.find(Key(Kind.NOTE, page_request.param("show")))
    shown = sought.type if isinstance(sought, Minute) and not page_request.param("type") else shown
    rows = page_request.items.all(Minute, notes.c.type == shown)[:: -1 if shown == "comment" else 1]
    listing = listings.paged(rows, page_request.number("page", listings.page_of(rows, sought)))
    subjects = {
        note.id: page_request.items.key_for(name.owner, name.text) for note in listing.rows if (name := note.subject)
    }
    context = {"view": shown, "listing": listing, "subjects": subjects, "today": timestamp()[:10]}
    context["staying"] = {note.id for note in listing.rows if review_notes.must_stay(page_request.minutes, note)}
    context["owners"] = sorted({note.owner for note in rows if note.owner}, key=str.casefold)
    return Page("minutes/notes.html", context | {"counts": listings.note_counts(page_request.items)})


@live_page(router, "/meetings")
def meetings(page_request: PageRequest) -> Page:
    held = page_request.items.all(Meeting)[::-1]
    shown = next((meeting for meeting in held if meeting.id == page_request.param("show")), held[0] if held else None)
    during = filters.Filter(since=shown.started_at, until=shown.ended_at) if shown and shown.started_at else None
    entries = (
        filters.filtered(page_request.connection, page_request.project.id, during, _MOST_CHANGES) if during else []
    )
    context = {"view": "meetings", "meetings": held, "meeting": shown, "entries": entries}
    return Page("minutes/meetings.html", {**context, "counts": listings.note_counts(page_request.items)})
