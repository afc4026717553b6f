"""The report of an approved revision, kept so that it downloads as the same bytes ever after."""

import hashlib

from sqlalchemy import Connection, insert, select

from app.store import changes
from app.store.database import Database
from app.store.database.tables import reports
from app.store.history import trail
from app.store.history.trail import Action
from app.store.people.members import Permission
from app.store.queries.targets import WORKER
from app.store.review import revisions
from app.store.review.seals import AlteredError, Seals


def kept(connection: Connection, project_id: str, revision_id: str) -> bytes | None:
    content: bytes | None = connection.scalar(
        select(reports.c.content).filter_by(project_id=project_id, revision_id=revision_id)
    )
    if content is not None and not Seals(connection, project_id).holds_report(revision_id, content):
        raise AlteredError("The stored report")
    return content


def kept_ids(connection: Connection, project_id: str) -> set[str]:
    return set(connection.scalars(select(reports.c.revision_id).filter_by(project_id=project_id)))


def keep(database: Database, project_id: str, revision_id: str, pdf: bytes) -> bytes:
    """The first one stays. Gives whichever that is."""
    with changes.authorised(database, project_id, WORKER, Permission.MANAGE) as connection:
        if earlier := kept(connection, project_id, revision_id):
            return earlier
        connection.execute(insert(reports).values(project_id=project_id, revision_id=revision_id, content=pdf))
        seal = hashlib.sha256(pdf).hexdigest()
        label = revisions.intact(connection, project_id, revision_id).label
        words = f"Stored the report of revision {label}, SHA-256 {seal}."
        trail.note(connection, project_id, WORKER, Action.STORED, words, {"report": [revision_id, seal]})
        return pdf
