"""One action with its answers, and the sheet on which owners answer."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile
from fastapi.responses import JSONResponse

from app.exchange.action_sheet.reading import ImportAnswers, read_answers
from app.exchange.action_sheet.writing import write_action_sheet
from app.exchange.decoding import MAX_FILE_BYTES
from app.exchange.sheets.opening import open_book
from app.model.minutes import Minute
from app.model.parts import Kind
from app.model.prevention import Layer
from app.store import changes
from app.store.errors import NotFoundError
from app.store.history import imports, trail
from app.store.history.import_edit import MarkedImport
from app.store.people.members import Permission
from app.store.queries import listings, notes
from app.store.review import review_notes
from app.web.access import PageRequest, checked_request
from app.web.pages.exchange import XLSX
from app.web.rendering import Page, download, live_page, render
from app.web.services import services
from app.web.views.changes import effect_lines

router = APIRouter()


@live_page(router, "/actions/{item_id}", in_past=True, in_option=False)
def action(page_request: PageRequest) -> Page:
    items = page_request.items
    note = items.get(Minute, page_request.param("item_id"))
    if note.type != "action":
        raise NotFoundError("There is no such action.")
    layer = items.tagged(Layer, note.layer) if note.layer else None
    entries = trail.latest(page_request.connection, page_request.project.id, 3, about=[layer.id]) if layer else []
    context: dict[str, object] = {
        "note": note,
        "layer": layer,
        "users": listings.layer_users(items, [layer.id])[layer.id] if layer else [],
        "named": [(use.name, items.key_for(use.name.owner, use.name.text)) for use in note.references()],
        "sifs": [tag for _, tag, _ in listings.choices(items, Kind.SIF)],
        "is_staying": review_notes.must_stay(page_request.minutes, note),
        "effects": effect_lines(entries),
    }
    return Page("minutes/action.html", context)


@router.get("/projects/{project_id}/action-sheet.xlsx")
def action_sheet(request: Request, project_id: str, owner: str = "") -> Response:
    with checked_request(request, project_id) as page_request:
        name, imported = page_request.project.name, imports.of_project(page_request.connection, project_id)
        actions = notes.actions(page_request.items)
    return download(write_action_sheet(name, actions, owner, imported), f"{name} actions {owner}", ".xlsx", XLSX)


@router.post("/projects/{project_id}/action-sheet/import")
def import_answers(
    request: Request,
    project_id: str,
    file: UploadFile,
    confirmed: Annotated[str, Form()] = "",
    with_clashes: Annotated[bool, Form()] = False,
) -> Response:
    """A preview; or the import itself, if `confirmed` is the digest of a preview that still holds."""
    with checked_request(request, project_id, Permission.EDIT) as page_request:
        actions = notes.actions(page_request.items)
    with services(request).importing:
        answers = read_answers(open_book(file.file.read(MAX_FILE_BYTES + 1), file.filename or ""), actions)
    if confirmed != answers.digest:
        return render(request, "minutes/sheet_preview.html", answers=answers, has_moved=bool(confirmed))
    rows = answers.rows if with_clashes else answers.clear
    edit = MarkedImport(ImportAnswers(answers.file_name, rows), answers.file_name)
    return JSONResponse(vars(changes.apply(services(request).database, project_id, page_request.user.author, [edit])))
