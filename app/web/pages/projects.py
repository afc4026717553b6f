"""The list of projects, and a project's own details."""

from dataclasses import replace
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile
from fastapi.responses import RedirectResponse

from app.exchange.examples import EXAMPLES, blank_project, example_project
from app.exchange.fault_tree_import import import_project
from app.exchange.matrices import without_calibrations
from app.exchange.project_file import write_project
from app.exchange.starting_project import started_from
from app.model.criteria import LimitBasis
from app.model.problems import InvalidInputError, invalid, validated
from app.model.project import Details, Project
from app.store import projects
from app.store.errors import NotFoundError
from app.store.people import members
from app.store.people.members import Permission
from app.store.review import revisions
from app.web.access import PageRequest, account_holder, checked_request, signed_in
from app.web.rendering import Page, download, live_page, render
from app.web.services import services

router = APIRouter()

_FROM_PROJECT = "project:"


@router.get("/")
def home(request: Request) -> Response:
    return _home(request, {}, {})


@router.post("/projects")
def create(
    request: Request,
    name: Annotated[str, Form()] = "",
    start: Annotated[str, Form()] = "",
    limit_basis: Annotated[LimitBasis, Form()] = "sif",
    with_layers: Annotated[str, Form()] = "",
) -> Response:
    account_holder(request)
    typed = {"name": name, "start": start, "limit_basis": limit_basis, "with_layers": with_layers}
    try:
        if start.startswith(_FROM_PROJECT):
            source = _readable(request, start.removeprefix(_FROM_PROJECT))
            origin = f"the risk criteria of the project {source.details.name}"
            return _create(request, started_from(source, name, bool(with_layers)), origin)
        if start not in EXAMPLES:
            return _create(request, blank_project(name, limit_basis), "the starting template")
        example = example_project(start)
        details = validated(Details, example.details.model_dump() | {"name": name.strip() or example.details.name})
        return _create(request, replace(example, details=details), "an example")
    except InvalidInputError as error:
        return _home(request, typed, {"name": error.problems[0].cause})
    except NotFoundError as error:
        return _home(request, typed, {"start": str(error)})


@router.post("/projects/import")
def import_file(request: Request, file: UploadFile | None = None) -> Response:
    account_holder(request)
    try:
        if not (file and file.filename):
            raise invalid("Choose a project file first.")
        with services(request).importing:
            return _create(request, import_project(file.file.read(), file.filename), f"the file {file.filename}")
    except InvalidInputError as error:
        lead = f"{file.filename} was not imported.\n" if file and file.filename else ""
        return _home(request, {}, {"file": f"{lead}{error}"})


@live_page(router, "/details", in_past=True, in_option=False)
def details(page_request: PageRequest) -> Page:
    return Page("projects/details.html", {"details": page_request.items.get(Details)})


@router.get("/projects/{project_id}/export")
def export(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        project = projects.load(page_request.connection, project_id)
    content = write_project(without_calibrations(project) if page_request.param("calibrations") == "omit" else project)
    return download(content, page_request.project.name, ".json", "application/json")


def _readable(request: Request, project_id: str) -> Project:
    user_id = account_holder(request).id
    with services(request).database.reading() as connection:
        members.require(connection, project_id, user_id, Permission.READ)
        return projects.load(connection, project_id)


def _create(request: Request, project: Project, origin: str) -> Response:
    project_id = projects.create(services(request).database, account_holder(request).author, project, origin)
    return RedirectResponse(f"/projects/{project_id}", 303)


def _home(request: Request, typed: dict[str, str], problems: dict[str, str]) -> Response:
    user, _ = signed_in(request)
    with services(request).database.reading() as connection:
        mine = projects.headings(connection, member=user.id)
        waiting = [
            (project, revision)
            for project in mine
            if not project.archived
            and members.require(connection, project.id, user.id, Permission.READ).may(Permission.SIGN)
            and (revision := revisions.waiting_for(connection, project.id, user.id))
        ]
    context = {
        "user": user,
        "current": [project for project in mine if not project.archived],
        "archived": [project for project in mine if project.archived],
        "sources": {_FROM_PROJECT + project.id: project.name for project in mine},
        "waiting": waiting,
        "examples": EXAMPLES,
        "typed": typed,
        "problems": problems,
    }
    return render(request, "projects/projects.html", 422 if problems else 200, **context)
