"""Spreadsheets in, and files out. The browser keeps an upload, and sends it again with each step."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from app.exchange.decoding import CODE_PAGES, MAX_FILE_BYTES
from app.exchange.open_psa import why_not_exportable, write_open_psa
from app.exchange.schema import write_schema
from app.exchange.sheets.classic_lopa.writing import write_lopa_sheet
from app.exchange.sheets.grid import letters
from app.exchange.sheets.importing import Choices, Plan, plan_import
from app.exchange.sheets.ledger import LEVELS
from app.exchange.sheets.opening import open_book
from app.exchange.sheets.pasting import Paste
from app.exchange.sheets.preview import preview_of
from app.exchange.sheets.roles import KINDS
from app.exchange.sheets.storing import Import
from app.exchange.sheets.workbook.writing import write_workbook
from app.exchange.sif_register import write_sif_register
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.problems import invalid
from app.model.project import Project
from app.store import changes, projects
from app.store.edits.option_edits import inside_option
from app.store.history.import_edit import MarkedImport
from app.store.people.members import Permission
from app.store.queries import listings
from app.study.groups import NO_SIF
from app.study.sif_status import SifStatus
from app.web import study_results
from app.web.access import PageRequest, checked_request, member
from app.web.rendering import Page, download, live_page, render
from app.web.services import services

router = APIRouter()

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_REQUEST_ID = r"^[A-Za-z0-9-]{8,64}$"


@live_page(router, "/exchange")
def exchange(page_request: PageRequest) -> Page:
    criteria = page_request.items.get(Criteria)
    models = [
        (hazard, why_not_exportable(hazard, criteria))
        for hazard in page_request.items.all(Hazard)
        if hazard.mitigation.subsystems
    ]
    return Page("exchange/page.html", {"models": models, "most_bytes": MAX_FILE_BYTES})


@router.post("/projects/{project_id}/exchange/import")
def import_sheet(
    request: Request,
    project_id: str,
    file: UploadFile,
    choices: Annotated[str, Form()] = "{}",
    confirmed: Annotated[str, Form()] = "",
    request_id: Annotated[str | None, Form(pattern=_REQUEST_ID)] = None,
) -> Response:
    """A preview; or the import itself, if `confirmed` is the digest of a preview that still holds."""
    with checked_request(request, project_id, Permission.EDIT) as page_request:
        project = projects.load(page_request.connection, project_id)
    try:
        chosen = Choices.model_validate_json(choices)
    except ValidationError as error:
        raise invalid(f"The choices cannot be read: {error.errors()[0]['msg']}.") from None
    with services(request).importing:
        book = open_book(file.file.read(MAX_FILE_BYTES + 1), file.filename or "", chosen.encoding)
        plan = plan_import(book, chosen, project)
    if confirmed != plan.digest or plan.is_blocked:
        return _preview(request, plan, project, has_moved=bool(confirmed))
    database, edit = services(request).database, MarkedImport(Import(plan), plan.book.name)
    receipt = changes.apply(database, project_id, page_request.user.author, [edit], request_id=request_id)
    return JSONResponse(vars(receipt))


def _preview(request: Request, plan: Plan, project: Project, has_moved: bool) -> Response:
    context = {"plan": plan, "preview": preview_of(plan), "hazards": project.hazards, "has_moved": has_moved}
    names = {"KINDS": KINDS, "LEVELS": LEVELS, "CODE_PAGES": CODE_PAGES, "letters": letters}
    return render(request, "exchange/preview.html", **context, **names)


class PasteChange(BaseModel):
    model_config = ConfigDict(extra="forbid")

    paste: Paste
    option: str | None = None
    request_id: str | None = Field(default=None, pattern=_REQUEST_ID)


@router.post("/projects/{project_id}/paste")
def paste(request: Request, project_id: str, change: PasteChange) -> changes.Receipt:
    author = member(request, project_id, Permission.EDIT).author
    edits = inside_option(change.option, [change.paste])
    return changes.apply(services(request).database, project_id, author, edits, request_id=change.request_id)


@router.get("/projects/{project_id}/exchange/workbook.xlsx")
def workbook(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        project, statuses = projects.load(page_request.connection, project_id), _current_statuses(page_request)
    return download(write_workbook(project, statuses), page_request.project.name, ".xlsx", XLSX)


@router.get("/projects/{project_id}/exchange/lopa.xlsx")
def lopa_sheet(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        project, study = projects.load(page_request.connection, project_id), study_results.whole_study(page_request)
    return download(write_lopa_sheet(project, study), f"{page_request.project.name} LOPA", ".xlsx", XLSX)


@router.get("/projects/{project_id}/exchange/sifs.csv")
def sif_register(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        return download(
            write_sif_register(_current_statuses(page_request)), f"{page_request.project.name} SIFs", ".csv", "text/csv"
        )


@router.get("/projects/{project_id}/exchange/schema.json")
def schema(request: Request, project_id: str) -> Response:
    member(request, project_id)
    return download(write_schema(), "silroom", ".schema.json", "application/schema+json")


@router.get("/projects/{project_id}/exchange/open-psa/{hazard_id}.xml")
def open_psa(request: Request, project_id: str, hazard_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        hazard, criteria = page_request.items.get(Hazard, hazard_id), page_request.items.get(Criteria)
        found = study_results.around(page_request, hazard, seconds=None)
    group, context = found.group, found.group.contexts[hazard.tag]
    modelled = [found.own(row)[0] for row in group.assessments_of[hazard.tag] if row.sif in context.mitigating]
    hazard = (modelled[0] if modelled else group.as_seen_by(NO_SIF, hazard, context)).hazard
    return download(
        write_open_psa(hazard, criteria), f"{page_request.project.name} {hazard.tag}", ".xml", "application/xml"
    )


def _current_statuses(page_request: PageRequest) -> list[SifStatus]:
    """A file cannot say "recomputing" and catch up later, so it waits for what the worker has not recorded yet."""
    statuses = listings.statuses(page_request.items, page_request.project)
    return (
        study_results.whole_study(page_request).statuses
        if any(status.is_recomputing for status in statuses)
        else statuses
    )
