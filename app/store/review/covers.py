"""What a revision says of itself."""

from pydantic import BaseModel, ValidationError
from sqlalchemy import Connection, select

from app.store.database.tables import revisions
from app.store.errors import NotFoundError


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
    proof: str = ""
    """The verdict. Blank for a revision from before there was a proof."""
    proof_reason: str = ""


def covers(connection: Connection, project_id: str) -> list[Cover]:
    """The newest first."""
    query = select(*revisions.c["id", "number", "cover"]).filter_by(project_id=project_id)
    return [_read(*row) for row in connection.execute(query.order_by(revisions.c.number.desc()))]


def find(connection: Connection, project_id: str, revision_id: str) -> Cover:
    if found := next((cover for cover in covers(connection, project_id) if cover.id == revision_id), None):
        return found
    raise NotFoundError("There is no such revision.")


def _read(revision_id: str, number: int, text: str) -> Cover:
    """One that has been altered past reading is still listed, so that pages can say so."""
    try:
        return Cover.model_validate_json(text).model_copy(update={"id": revision_id})
    except ValidationError:
        texts = dict.fromkeys(("purpose", "issued_at", "issuer_id", "issuer", "engine", "release", "trail_hash"), "")
        nothing = {"version": 0, "reviewers": {}, "team": [], "open_points": []}
        return Cover.model_validate(
            {"id": revision_id, "number": number, "label": f"number {number}"} | texts | nothing
        )
