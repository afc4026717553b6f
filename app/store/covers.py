"""What a revision says of itself."""

from pydantic import BaseModel
from sqlalchemy import Connection, select

from app.store.tables import revisions


class Cover(BaseModel, frozen=True):
    """All of a revision but its inputs and results."""

    id: str
    number: int
    label: str
    purpose: str
    version: int
    issued_at: str
    issuer_id: str | None
    issuer: str
    reviewers: dict[str, str]
    """Names by user id."""
    team: list[tuple[str, str]]
    open_points: list[str]
    engine: str
    release: str
    trail_hash: str
    """Ties the revision to all the history before it."""


def covers(connection: Connection, project_id: str) -> list[Cover]:
    """The newest first."""
    query = select(revisions.c.cover).filter_by(project_id=project_id).order_by(revisions.c.number.desc())
    return [Cover.model_validate_json(text) for text in connection.scalars(query)]
