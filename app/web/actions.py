"""What pages and the API can both do to a project. It is mounted twice, so both get the same checks."""

from contextlib import suppress

from fastapi import APIRouter, Request
from pydantic import BaseModel, ConfigDict, Field

from app.model.problems import invalid
from app.model.text import Line, Note
from app.report import report_job
from app.store import changes
from app.store.edits.any_edit import AnyEdit
from app.store.edits.option_edits import inside_option
from app.store.errors import ThrottledError
from app.store.history import verification
from app.store.people import accounts
from app.store.people.members import Permission
from app.store.review import revisions
from app.web.access import checked_request, client_address, member
from app.web.services import services
from app.worker import frozen_versions

router = APIRouter(prefix="/projects/{project_id}")


class Change(BaseModel):
    """All of the edits or none. Send a `request_id` again and the change is answered, not repeated."""

    model_config = ConfigDict(extra="forbid")

    edits: list[AnyEdit] = Field(min_length=1, max_length=5000)
    reason: Line = ""
    request_id: str | None = Field(default=None, pattern=r"^[A-Za-z0-9-]{8,64}$")
    clear_uses: bool = False
    option: str | None = None
    """The id of an option. The edits are then saved in it, and the study stays as it is."""


class Signing(BaseModel):
    model_config = ConfigDict(extra="forbid")

    meaning: revisions.Meaning
    hash: str
    """Of the revision that was read."""
    password: str = Field(max_length=1000)
    comment: Note = ""


@router.post("/edits")
def edit(request: Request, project_id: str, change: Change) -> changes.Receipt:
    return changes.apply(
        services(request).database,
        project_id,
        member(request, project_id).author,
        inside_option(change.option, change.edits, change.clear_uses),
        reason=change.reason,
        request_id=change.request_id,
        clear_uses=change.clear_uses,
    )


@router.post("/revisions")
def issue_revision(request: Request, project_id: str, wanted: revisions.Request) -> revisions.Revision:
    author = member(request, project_id, Permission.MANAGE).author
    return frozen_versions.issue(services(request).database, services(request).results, project_id, author, wanted)


@router.post("/revisions/{revision_id}/signatures")
def sign_revision(request: Request, project_id: str, revision_id: str, signing: Signing) -> revisions.Revision:
    user, database = member(request, project_id, Permission.SIGN), services(request).database
    if not accounts.check_password(database, user.email or "", signing.password, client_address(request)):
        raise invalid("The password is wrong, so nothing was signed.", "password")
    revision = revisions.sign(
        database, project_id, user.author, revision_id, signing.hash, signing.meaning, signing.comment
    )
    if revision.was_approved:
        # If this cannot start now, the first person to ask for the report makes it.
        with suppress(ThrottledError):
            report_job.start(
                services(request).jobs, project_id, user.id, services(request).font_dir, revision.id, None, False
            )
    return revision


@router.post("/verify")
def verify(request: Request, project_id: str) -> verification.Verdict:
    with checked_request(request, project_id) as page_request:
        return verification.verify(page_request.connection, project_id)
