"""Making and downloading the study report."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app.model.project import Details
from app.report import report_job
from app.report.report_inputs import Paper
from app.store import jobs
from app.store.errors import NotFoundError
from app.store.review import covers, reports, revisions
from app.web.access import PageRequest, checked_request, member
from app.web.rendering import Page, download, live_page
from app.web.services import services

router = APIRouter()


class Order(BaseModel):
    revision: str = ""
    """Blank for the draft."""
    paper: Paper | Literal[""] = ""
    trail: bool = False


@live_page(router, "/report", cached=False)
def report_page(page_request: PageRequest) -> Page:
    connection, project_id = page_request.connection, page_request.project.id
    own = jobs.of_user(connection, project_id, page_request.user.id)
    context: dict[str, object] = {
        "details": page_request.items.get(Details),
        "revisions": revisions.listed(connection, project_id),
        "kept": reports.kept_ids(connection, project_id),
        "jobs": own,
    }
    return Page("report/page.html", context, is_final=all(job.status != "running" for job in own))


@router.post("/projects/{project_id}/reports")
def order(request: Request, project_id: str, wanted: Order) -> dict[str, str]:
    shared, user = services(request), member(request, project_id)
    return {
        "id": report_job.start(
            shared.jobs, project_id, user.id, shared.font_dir, wanted.revision, wanted.paper or None, wanted.trail
        )
    }


@router.post("/projects/{project_id}/reports/{job_id}/cancel")
def cancel(request: Request, project_id: str, job_id: str) -> dict[str, str]:
    with checked_request(request, project_id) as page_request:
        job = jobs.get(page_request.connection, project_id, page_request.user.id, job_id)
    jobs.report(services(request).database, job.id, "cancelled", 0, "Cancelled")
    return {}


@router.get("/projects/{project_id}/reports/{job_id}.pdf")
def made(request: Request, project_id: str, job_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        job = jobs.get(page_request.connection, project_id, page_request.user.id, job_id)
        for cover in covers.covers(page_request.connection, project_id):
            if job.title in (f"Revision {cover.label}", f"Revision {cover.label}{report_job.WITH_TRAIL}"):
                revisions.intact(page_request.connection, project_id, cover.id)
        return download(
            jobs.output(page_request.connection, job),
            f"{page_request.project.name[:70]} {job.title}",
            ".pdf",
            "application/pdf",
        )


@router.get("/projects/{project_id}/revisions/{revision_id}/report.pdf")
def approved(request: Request, project_id: str, revision_id: str) -> Response:
    with checked_request(request, project_id) as page_request:
        revision = revisions.intact(page_request.connection, project_id, revision_id)
        if not (pdf := reports.kept(page_request.connection, project_id, revision.id)):
            raise NotFoundError("No report is stored for this revision. Make one under Report.")
    return download(pdf, f"{page_request.project.name[:70]} Revision {revision.label}", ".pdf", "application/pdf")
