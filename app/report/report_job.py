"""Makes reports for the browser as background jobs, and keeps that of an approved revision."""

from functools import partial
from pathlib import Path

from app.report.report_inputs import Paper, from_store
from app.store import projects
from app.store.database import Database
from app.store.review import reports, revisions
from app.worker.jobs import Jobs, Task

WITH_TRAIL = ", with the audit trail"
_TYPESET = "app.report.pdf_writer:typeset"


def start(
    jobs: Jobs,
    project_id: str,
    user_id: str,
    fonts: Path | None,
    revision_id: str,
    paper: Paper | None,
    with_trail: bool,
) -> str:
    """An approved revision's first report with the project's own settings is the one that is kept."""
    with jobs.database.reading() as connection:
        revision = revisions.intact(connection, project_id, revision_id) if revision_id else None
        title = (
            f"Revision {revision.label}"
            if revision
            else f"Draft, version {projects.heading(connection, project_id).version}"
        )
    is_official = bool(revision and revision.was_approved and not paper and not with_trail)

    def arguments(database: Database) -> tuple[object, ...]:
        with database.reading() as connection:
            return from_store(connection, project_id, revision_id, paper, with_trail), fonts

    keep = partial(reports.keep, jobs.database, project_id, revision_id) if is_official else None
    title += WITH_TRAIL if with_trail else ""
    return jobs.start(project_id, user_id, Task(title, _TYPESET, arguments, keep))
