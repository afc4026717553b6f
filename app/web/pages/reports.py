"""Making and downloading the study report."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app.exchange.report import making
from app.exchange.report.brief import Paper
from app.model.project import Details
from app.store import covers, jobs, reports, revisions
from app.store.errors import NotFoundError
from app.web.access import Visit, member, visiting
from app.web.rendering import Page, download, live_page
from app.web.services import services

router = APIRouter()


class Order(BaseModel):
    revision: str = ""
    """Blank for the draft."""
    paper: Paper | Literal[""] = ""
    trail: bool = False


@live_page(router, "/report", cached=False)
def report_page(visit: Visit) -> Page:
    connection, project_id = visit.connection, visit.project.id
    own = jobs.of_user(connection, project_id, visit.user.id)
    context: dict[str, object] = {
        "details": visit.items.get(Details),
        "revisions": revisions.listed(connection, project_id),
        "kept": reports.kept_ids(connection, project_id),
        "jobs": own,
    }
    return Page("report/page.html", context, is_final=all(job.status != "running" for job in own))


@router.post("/projects/{project_id}/reports")
def order(request: Request, project_id: str, wanted: Order) -> dict[str, str]:
    shared, user = services(request), member(request, project_id)
    return {
        "id": making.start(
            shared.jobs, project_id, user.id, shared.font_dir, wanted.revision, wanted.paper or None, wanted.trail
        )
    }


@router.post("/projects/{project_id}/reports/{job_id}/cancel")
def cancel(request: Request, project_id: str, job_id: str) -> dict[str, str]:
    with visiting(request, project_id) as visit:
        job = jobs.get(visit.connection, project_id, visit.user.id, job_id)
    jobs.report(services(request).database, job.id, "cancelled", 0, "Cancelled")
    return {}


@router.get("/projects/{project_id}/reports/{job_id}.pdf")
def made(request: Request, project_id: str, job_id: str) -> Response:
    with visiting(request, project_id) as visit:
        job = jobs.get(visit.connection, project_id, visit.user.id, job_id)
        for cover in covers.covers(visit.connection, project_id):
            if job.title in (f"Revision {cover.label}", f"Revision {cover.label}{making.WITH_TRAIL}"):
                revisions.intact(visit.connection, project_id, cover.id)
        return download(
            jobs.output(visit.connection, job), f"{visit.project.name[:70]} {job.title}", ".pdf", "application/pdf"
        )


@router.get("/projects/{project_id}/revisions/{revision_id}/report.pdf")
def approved(request: Request, project_id: str, revision_id: str) -> Response:
    with visiting(request, project_id) as visit:
        revision = revisions.intact(visit.connection, project_id, revision_id)
        if not (pdf := reports.kept(visit.connection, project_id, revision.id)):
            raise NotFoundError("No report is stored for this revision. Make one under Report.")
    return download(pdf, f"{visit.project.name[:70]} Revision {revision.label}", ".pdf", "application/pdf")
