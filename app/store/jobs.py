"""The progress and output of long jobs. In the database, so that any process can show or cancel one."""

from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Literal

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select, update

from app.model.parts import new_id
from app.store.canonical import timestamp
from app.store.database import Database
from app.store.database.tables import jobs, projects
from app.store.errors import NotFoundError, ThrottledError

Status = Literal["running", "done", "failed", "cancelled"]

MOST_RUNNING = 2
SERVER_STOPPED = "The server stopped while making this. Try again."
_KEPT_FOR = timedelta(days=1)
_MOST_KEPT = 10
# A running job reports in several times a second.
_DEAD_AFTER = timedelta(seconds=20)


@dataclass(frozen=True)
class Job:
    id: str
    title: str
    status: str
    progress: float
    message: str
    started_at: str
    user_id: str


def create(database: Database, project_id: str, user_id: str, title: str, subject: str = "") -> str:
    """A job with a `subject` is shared: anyone in the project who asks about the same thing sees it."""
    job = Job(new_id(), title, "running", 0, "Waiting to start", timestamp(), user_id)
    with database.writing() as connection:
        alive = select(func.count()).where(jobs.c.user_id == user_id, jobs.c.status == "running")
        if (connection.scalar(alive.where(jobs.c.heard_at > timestamp(-_DEAD_AFTER))) or 0) >= MOST_RUNNING:
            raise ThrottledError(f"You have {MOST_RUNNING} jobs running. Wait for one, or cancel it.")
        alike = _listed(connection, project_id, jobs.c.user_id == user_id, (jobs.c.subject == "") == (not subject))
        older = [job.id for job in alike[_MOST_KEPT - 1 :] if job.status != "running"]
        connection.execute(delete(jobs).where(jobs.c.id.in_(older) | (jobs.c.heard_at < timestamp(-_KEPT_FOR))))
        connection.execute(
            insert(jobs).values(**vars(job), project_id=project_id, subject=subject, heard_at=timestamp())
        )
        if subject:
            connection.execute(update(projects).filter_by(id=project_id).values(nudges=projects.c.nudges + 1))
    return job.id


def report(
    database: Database, job_id: str, status: Status, progress: float, message: str, output: bytes | None = None
) -> bool:
    """False if the job is no longer wanted."""
    values = {"status": status, "progress": progress, "message": message, "output": output, "heard_at": timestamp()}
    with database.writing() as connection:
        return connection.execute(update(jobs).filter_by(id=job_id, status="running").values(values)).rowcount > 0


def of_user(connection: Connection, project_id: str, user_id: str) -> list[Job]:
    """Those that are not shared, the newest first."""
    return _listed(connection, project_id, jobs.c.user_id == user_id, jobs.c.subject == "")


def about(connection: Connection, project_id: str, subject: str) -> Job | None:
    return next(iter(_listed(connection, project_id, jobs.c.subject == subject)), None)


def _listed(connection: Connection, project_id: str, *conditions: ColumnElement[bool]) -> list[Job]:
    query = select(*(column for column in jobs.columns if column.name != "output")).filter_by(project_id=project_id)
    found = []
    for row in connection.execute(query.where(*conditions).order_by(jobs.c.started_at.desc())):
        job = Job(row.id, row.title, row.status, row.progress, row.message, row.started_at, row.user_id)
        if row.status == "running" and row.heard_at < timestamp(-_DEAD_AFTER):
            job = replace(job, status="failed", progress=0, message=SERVER_STOPPED)
        found.append(job)
    return found


def get(connection: Connection, project_id: str, user_id: str, job_id: str) -> Job:
    if found := next((job for job in of_user(connection, project_id, user_id) if job.id == job_id), None):
        return found
    raise NotFoundError("There is no such report. They are kept for a day; make it again.")


def output(connection: Connection, job: Job) -> bytes:
    if not (content := connection.scalar(select(jobs.c.output).filter_by(id=job.id))):
        raise NotFoundError("This has not been finished.")
    return bytes(content)
