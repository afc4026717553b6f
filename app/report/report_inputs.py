"""Everything that one report is made from."""

import hashlib
from dataclasses import dataclass, field
from typing import Literal

from sqlalchemy import Connection

from app.exchange.project_file import write_project
from app.model.minutes import Minute
from app.model.project import Project
from app.store import projects
from app.store.canonical import timestamp
from app.store.history import filters, imports, snapshots, trail
from app.store.history.snapshots import Snapshot
from app.store.history.trail import Action, Entry
from app.store.items import Items
from app.store.people import members
from app.store.review import review_comments, revisions
from app.store.review.revisions import Frozen, Revision

Paper = Literal["a4", "letter"]
_MOST_ENTRIES = 20_000


@dataclass(frozen=True)
class ReportInputs:
    project: Project
    paper: Paper
    date: str = field(default_factory=timestamp)
    snapshot: Snapshot | None = None
    """None for a project file, which has no history."""
    revision: Revision | None = None
    issued: Frozen | None = None
    revisions: list[Revision] = field(default_factory=list)
    """Up to and including this one, the newest first."""
    baselines: list[tuple[Revision, Frozen]] = field(default_factory=list)
    team: list[tuple[str, str]] = field(default_factory=list)
    trail: list[Entry] | None = None
    imported: imports.Imported = imports.EVERYTHING
    comments: list[tuple[Revision, list[Minute]]] = field(default_factory=list)
    """The reviewers', on each of `revisions`."""

    @property
    def edition(self) -> str:
        if self.revision:
            return f"Revision {self.revision.label}"
        return f"Draft, version {self.snapshot.version}" if self.snapshot else "Draft"

    @property
    def is_approved(self) -> bool:
        return bool(self.revision and self.revision.was_approved)

    @property
    def seal(self) -> str:
        if self.revision:
            return f"Revision hash {self.revision.hash}"
        return f"Hash of the inputs {hashlib.sha256(write_project(self.project)).hexdigest()}"


def from_store(
    connection: Connection, project_id: str, revision_id: str, paper: Paper | None, with_trail: bool
) -> ReportInputs:
    """Of a revision, or with a blank `revision_id` of the draft. The paper is the project's own unless given."""
    revision = revisions.intact(connection, project_id, revision_id) if revision_id else None
    issued = revisions.frozen(connection, project_id, revision) if revision else None
    latest = projects.heading(connection, project_id).version
    snapshot = issued.snapshot if issued else snapshots.at_version(connection, project_id, latest)
    so_far = [
        earlier
        for earlier in revisions.listed(connection, project_id)
        if not revision or earlier.number <= revision.number
    ]
    baselines = revisions.baselines(so_far, revision)
    return ReportInputs(
        project=snapshot.project,
        paper=paper or snapshot.project.details.paper,
        snapshot=snapshot,
        revision=revision,
        issued=issued,
        revisions=so_far,
        baselines=[(baseline, revisions.frozen(connection, project_id, baseline)) for baseline in baselines],
        team=revision.team
        if revision
        else [(member.name, member.role) for member in members.team(connection, project_id)],
        trail=_trail(connection, project_id, revision) if with_trail else None,
        imported=imports.of_project(connection, project_id),
        comments=[
            (one, review_comments.of_reviewers(Items(connection, project_id), one))
            for one in so_far
            if not one.is_altered
        ],
    )


def _trail(connection: Connection, project_id: str, revision: Revision | None) -> list[Entry]:
    """Oldest first. A revision's ends with its own signatures, and has none of the later work on the draft."""
    entries = filters.filtered(connection, project_id, filters.Filter(), _MOST_ENTRIES)[::-1]
    return [
        entry
        for entry in entries
        if not revision
        or entry.version <= revision.version
        or (entry.action == Action.SIGNED and _signed_revision(connection, project_id, entry) == revision.id)
        or (entry.action == Action.RESET and any(entry.at <= signed.at for signed in revision.signatures))
    ]


def _signed_revision(connection: Connection, project_id: str, entry: Entry) -> str:
    """A signature's seal begins with the id of its revision."""
    return str(trail.facts_of(connection, project_id, entry.number)["signature"][0])
