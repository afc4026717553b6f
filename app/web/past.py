"""Earlier versions, for pages. They never change, so the last few are kept."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cached_property

from sqlalchemy import Connection

from app.store.history import snapshots
from app.store.review import revisions
from app.store.review.covers import covers
from app.store.review.revisions import Frozen
from app.store.review.seals import Seals
from app.worker.frozen_versions import freeze
from app.worker.results import Results

_KEPT = 8


@dataclass(frozen=True)
class Version:
    project_id: str
    today: Frozen
    """With the results of today's engine."""
    issued: Frozen | None
    """As a revision froze it, if one did."""
    revision: revisions.Cover | None
    altered: revisions.Cover | None = None
    """The revision of this version, if it fails its hash."""

    @property
    def shown(self) -> Frozen:
        return self.issued or self.today

    @property
    def engines_differ(self) -> bool:
        today = self.today.all_targets
        return any(target.words != today[key].words for key, target in self.shown.all_targets.items())

    @cached_property
    def database(self) -> bytes:
        return snapshots.as_database(self.project_id, self.shown.snapshot, self.shown.targets, self.shown.sifs)


class Past:
    def __init__(self, results: Results) -> None:
        self.results = results
        self._lock = threading.Lock()
        self._kept: OrderedDict[tuple[str, int, str], Version] = OrderedDict()

    def at(
        self, connection: Connection, project_id: str, version: int, revision: revisions.Cover | None = None
    ) -> Version:
        """In place of a revision that has been altered, it gives the version as the trail rebuilds it."""
        if not revision:
            revision = next((cover for cover in covers(connection, project_id) if cover.version == version), None)
            if revision and not Seals(connection, project_id).holds_revision(revision.id):
                return replace(self._kept_version(connection, project_id, version, None), altered=revision)
        return self._kept_version(connection, project_id, version, revision)

    def _kept_version(
        self, connection: Connection, project_id: str, version: int, revision: revisions.Cover | None
    ) -> Version:
        key = (project_id, version, revision.id if revision else "")
        if not (found := self._kept.get(key)):
            issued = revisions.frozen(connection, project_id, revision) if revision else None
            snapshot = issued.snapshot if issued else snapshots.at_version(connection, project_id, version)
            found = Version(project_id, freeze(self.results, project_id, snapshot), issued, revision)
        with self._lock:
            self._kept[key] = found
            self._kept.move_to_end(key)
            if len(self._kept) > _KEPT:
                self._kept.popitem(last=False)
        return found
