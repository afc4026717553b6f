"""The JSON API's own routes. Those that change a project are in `actions`."""

import json
from dataclasses import replace
from datetime import UTC, datetime
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Query, Request
from fastapi.security import HTTPBearer
from pydantic import AwareDatetime, BaseModel, JsonValue

from app.exchange.project_file import read_project, write_project
from app.model import twins
from app.model.option import Option
from app.model.parts import Kind
from app.model.problems import invalid
from app.store import projects
from app.store.canonical import document
from app.store.errors import NotFoundError
from app.store.history import filters, snapshots
from app.store.history.trail import Entry
from app.store.items import Key
from app.store.options.outline import contents_of
from app.store.options.overlay import Overlay, overlay
from app.store.options.words import sentence
from app.store.people import members
from app.store.people.members import Permission, Role
from app.store.review import revisions
from app.web import actions, attachments
from app.web.access import API, PageRequest, account_holder, checked_request
from app.web.services import services
from app.worker.frozen_versions import freeze

router = APIRouter(prefix=API, dependencies=[Depends(HTTPBearer(auto_error=False))])

Json = dict[str, JsonValue]
Version = Annotated[int | None, Query(ge=1, lt=2**31, description="The latest, unless given.")]
InOption = Annotated[str, Query(description="The id of an option, for the study as that option would leave it.")]


class ProjectSummary(BaseModel):
    id: str
    name: str
    archived: bool
    version: int
    changed_at: str
    role: Role


class ImportedProject(ProjectSummary):
    warnings: list[str]


class StoredItems(BaseModel):
    version: int
    items: dict[str, list[Json]]
    """By kind, with the ids that an edit's path needs."""


class Results(BaseModel):
    version: int
    assessments: Json
    """These and the rest are as `silroom evaluate --json` gives them."""
    sifs: Json
    limits: list[Json]
    proof: str
    proof_notes: Json
    subsystem_targets: list[Json] = []


class ChangeSummary(BaseModel):
    id: str
    words: str
    problem: str
    """Why it is left out of the option's results. Blank if it fits."""


class OptionSummary(BaseModel):
    id: str
    tag: str
    name: str
    basis: str
    changes: list[ChangeSummary]

    @classmethod
    def of(cls, laid: Overlay) -> "OptionSummary":
        changes = [ChangeSummary(id=fit.change.id, words=sentence(laid, fit), problem=fit.problem) for fit in laid.fits]
        return cls(id=laid.option.id, tag=laid.option.tag, name=laid.option.name, basis=laid.basis, changes=changes)


class FrozenRevision(BaseModel):
    revision: revisions.Revision
    file: Json
    assessments: Json
    sifs: Json
    limits: list[Json] = []
    proof: str | None = None
    """None for a revision from before there was a proof."""
    proof_notes: Json = {}


@router.get("/projects")
def list_projects(request: Request) -> list[ProjectSummary]:
    user = account_holder(request)
    with services(request).database.reading() as connection:
        return [
            ProjectSummary(**vars(project), role=members.require(connection, project.id, user.id, Permission.READ))
            for project in projects.headings(connection, member=user.id)
        ]


async def _unparsed_body(request: Request) -> bytes:
    """A declared body would be parsed on the event loop, and with no limit on what that costs."""
    return await request.body()


_FILE_BODY = {
    "required": True,
    "content": {"application/json": {"schema": {"type": "object", "description": "A project file."}}},
}


@router.post(
    "/projects/import",
    status_code=201,
    openapi_extra={"requestBody": _FILE_BODY},
    responses={422: {"description": "The file is not sound."}},
)
def import_project(request: Request, file: Annotated[bytes, Depends(_unparsed_body)]) -> ImportedProject:
    author = account_holder(request).author
    with services(request).importing:
        project = read_project(file)
        project_id = projects.create(services(request).database, author, project, "the API")
    return ImportedProject(**dict(get_project(request, project_id)), warnings=twins.in_project(project))


@router.get("/projects/{project_id}")
def get_project(request: Request, project_id: str) -> ProjectSummary:
    with checked_request(request, project_id) as page_request:
        return ProjectSummary(**vars(page_request.project), role=page_request.role)


@router.get("/projects/{project_id}/file")
def get_file(request: Request, project_id: str, version: Version = None, option: InOption = "") -> Json:
    with checked_request(request, project_id) as page_request:
        return dict(json.loads(write_project(_snapshot(page_request, version, option).project)))


@router.get("/projects/{project_id}/items")
def get_items(request: Request, project_id: str, version: Version = None, option: InOption = "") -> StoredItems:
    with checked_request(request, project_id) as page_request:
        snapshot = _snapshot(page_request, version, option)
    by_kind: dict[str, list[Json]] = {}
    for item in snapshot.project.items():
        by_kind.setdefault(item.item_kind, []).append(document(item))
    return StoredItems(version=snapshot.version, items=by_kind)


@router.get("/projects/{project_id}/results")
def get_results(request: Request, project_id: str, version: Version = None, option: InOption = "") -> Results:
    with checked_request(request, project_id) as page_request:
        snapshot = _snapshot(page_request, version, option)
    return Results(version=snapshot.version, **_by_tag(freeze(services(request).results, project_id, snapshot)))


@router.get("/projects/{project_id}/options")
def get_options(request: Request, project_id: str, version: Version = None) -> list[OptionSummary]:
    with checked_request(request, project_id) as page_request:
        project = _snapshot(page_request, version).project
    base = contents_of(project)
    return [OptionSummary.of(overlay(base, option)) for option in project.all(Option)]


@router.get("/projects/{project_id}/history")
def get_history(
    request: Request,
    project_id: str,
    item: str = "",
    person: str = "",
    since: AwareDatetime | None = None,
    until: AwareDatetime | None = None,
    before: Annotated[int, Query(ge=0, lt=2**31, description="Only entries with a lower number.")] = 0,
    count: Annotated[int, Query(ge=1, le=1000)] = 100,
) -> list[Entry]:
    """Newest first. `item` and `person` are ids; `since` and `until` are times in ISO 8601, with a zone."""
    start, end = (_utc(time) if time else "" for time in (since, until))
    with checked_request(request, project_id) as page_request:
        return filters.filtered(
            page_request.connection, project_id, filters.Filter(item, person, start, end, before), count
        )


@router.get("/projects/{project_id}/members")
def get_members(request: Request, project_id: str) -> list[members.Member]:
    """Only a facilitator is given the others' email addresses."""
    with checked_request(request, project_id) as page_request:
        team = members.team(page_request.connection, project_id)
    sees_all = page_request.role.may(Permission.MANAGE)
    return [member if sees_all or member.id == page_request.user.id else replace(member, email=None) for member in team]


@router.get("/projects/{project_id}/revisions")
def list_revisions(request: Request, project_id: str) -> list[revisions.Revision]:
    with checked_request(request, project_id) as page_request:
        return revisions.listed(page_request.connection, project_id)


@router.get("/projects/{project_id}/revisions/{revision_id}")
def get_revision(request: Request, project_id: str, revision_id: str) -> FrozenRevision:
    """With the inputs and the results as they were issued."""
    with checked_request(request, project_id) as page_request:
        revision = revisions.intact(page_request.connection, project_id, revision_id)
        frozen = revisions.frozen(page_request.connection, project_id, revision)
    file = json.loads(write_project(frozen.snapshot.project))
    return FrozenRevision(revision=revision, file=file, **_by_tag(frozen))


def _utc(time: datetime) -> str:
    try:
        return time.astimezone(UTC).isoformat(timespec="milliseconds")
    except OverflowError:
        raise invalid("This time is out of range.") from None


def _snapshot(page_request: PageRequest, version: int | None, option_id: str = "") -> snapshots.Snapshot:
    snapshot = snapshots.at_version(
        page_request.connection, page_request.project.id, version or page_request.project.version
    )
    if not option_id:
        return snapshot
    if not isinstance(option := snapshot.items.get(Key(Kind.OPTION, option_id)), Option):
        raise NotFoundError("There is no such option.")
    return snapshots.Snapshot(snapshot.version, overlay(contents_of(snapshot.project), option).contents)


def _by_tag(frozen: revisions.Frozen) -> dict[str, Any]:
    project = frozen.snapshot.project
    return {
        "assessments": {assessment.tag: frozen.results[assessment.id] for assessment in project.assessments},
        "sifs": {sif.tag: frozen.sifs[sif.id].as_json() for sif in project.sifs},
        **(frozen.proof.as_json() if frozen.proof else {}),
    }


router.include_router(actions.router)
router.include_router(attachments.router)
