"""The results of a whole version: to look back on, to compare, or to issue."""

from app.methods import registry
from app.methods.standing import FLAGS, standings_of
from app.store import revisions, snapshots
from app.store.database import Database
from app.store.revisions import Frozen, Revision
from app.store.snapshots import Snapshot
from app.store.trail import Author
from app.worker.results import Results


def freeze(results: Results, project_id: str, snapshot: Snapshot) -> Frozen:
    """With today's engine."""
    computed = registry.evaluate_all(snapshot.project, lambda case: results.request(project_id, case).result())
    return Frozen(
        snapshot,
        {case.assessment.id: registry.recorded(case, result) for case, result in computed},
        {case.assessment.id: result.model_dump(mode="json") for case, result in computed},
    )


def issue(
    database: Database, results: Results, project_id: str, author: Author, request: revisions.Request
) -> Revision:
    with database.reading() as connection:
        snapshot = snapshots.at_version(connection, project_id, request.version)
    content = freeze(results, project_id, snapshot)
    open_points = [
        f"{standing.sif.tag}: {', '.join(FLAGS[flag].lower() for flag in standing.open_flags)}"
        for standing in standings_of(snapshot.project, content.targets)
        if standing.open_flags
    ]
    return revisions.issue(database, project_id, author, request, content, open_points)
