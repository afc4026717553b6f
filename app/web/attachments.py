"""Attaching a file to a document, and serving it. Pages and the API share these routes."""

from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response, UploadFile

from app.store import attachments, changes
from app.store.people.members import Permission
from app.web.access import checked_request, member
from app.web.rendering import download
from app.web.services import services

router = APIRouter(prefix="/projects/{project_id}")

_INERT = "sandbox; default-src 'none'; frame-ancestors 'none'"


@router.post("/documents/{item_id}/file")
def attach_file(request: Request, project_id: str, item_id: str, file: UploadFile) -> changes.Receipt:
    author = member(request, project_id, Permission.EDIT).author
    checked = attachments.checked(file.filename or "", file.file.read(attachments.MOST_BYTES + 1))
    return changes.apply(services(request).database, project_id, author, [attachments.Attach(item_id, checked)])


@router.get("/attachments/{file_hash}", response_class=Response)
def get_attachment(request: Request, project_id: str, file_hash: str) -> Response:
    with checked_request(request, project_id) as page_request:
        name, media_type, content = attachments.read(page_request.connection, project_id, file_hash)
    response = download(content, PurePosixPath(name).stem, attachments.SUFFIXES[media_type], media_type)
    # A PDF can hold scripts, so it is only ever a download.
    if media_type != attachments.PDF:
        response.headers["Content-Disposition"] = "inline" + response.headers["Content-Disposition"].removeprefix(
            "attachment"
        )
    response.headers["Content-Security-Policy"] = _INERT
    return response
