"""The results of a whole version: to look back on, to compare, or to issue."""

from app.store.database import Database
from app.store.history import snapshots
from app.store.history.snapshots import Snapshot
from app.store.history.trail import Author
from app.store.review import revisions
from app.store.review.revisions import Frozen, Revision
from app.study.sif_status import FLAGS
from app.worker.results import Results


def freeze(results: Results, project_id: str, snapshot: Snapshot) -> Frozen:
    """With today's engine."""
    study = results.study(project_id, snapshot.project)
    own = {case.assessment.id: result.model_dump(mode="json") for case, result in study.results}
    return Frozen(snapshot, study.recorded, dict(own), study.solved, study.proof)


def issue(
    database: Database, results: Results, project_id: str, author: Author, request: revisions.Request
) -> Revision:
    with database.reading() as connection:
        snapshot = snapshots.at_version(connection, project_id, request.version)
    content = freeze(results, project_id, snapshot)
    open_points = [
        f"{status.sif.tag}: {', '.join(FLAGS[flag].lower() for flag in status.open_flags)}"
        for status in content.statuses
        if status.open_flags
    ]
    return revisions.issue(database, project_id, author, request, content, open_points)
