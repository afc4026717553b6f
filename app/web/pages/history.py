"""Who changed what, newest first."""

from fastapi import APIRouter

from app.store import trail
from app.store.undo import UNDOABLE, is_undone
from app.web.access import Visit
from app.web.rendering import Page, live_page

router = APIRouter()

PAGE_SIZE = 100


@live_page(router, "/history")
def history(visit: Visit) -> Page:
    connection, project_id = visit.connection, visit.project.id
    entries = trail.latest(connection, project_id, PAGE_SIZE, before=visit.number("before", 0) or None)
    edits = [entry.number for entry in entries if entry.action in UNDOABLE]
    undone = {number for number in edits if is_undone(connection, project_id, number)}
    return Page("history.html", {"entries": entries, "undone": undone, "undoable": set(edits) - undone})
