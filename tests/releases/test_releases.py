"""What each release wrote, every later one opens whole. `scripts/release_fixtures.py` makes a release's folder."""

import gzip
import hashlib
import json
from contextlib import closing
from pathlib import Path

import pytest

from app import __version__
from app.exchange.project_file import read_project, write_project
from app.methods import registry
from app.store import projects
from app.store.database import Database, backups
from app.store.database.backup_file import Backup
from app.store.history import filters, snapshots, verification
from app.store.history.trail import COMMAND_LINE
from app.store.people import accounts, members
from app.store.review import revisions
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.serving import Site
from tests.support.study import PASSWORD

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/project.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

# From the sources in docs/validation.md. The tunnel's is that of its draft, where ASE does not need OMS.
PUBLISHED = {
    "Road tunnel": ("A-1", "target_pfd", 4.1e-3),
    "Flare": ("A-1", "target_pfh", 5.7e-6),
    "Track worker": ("A-3", "target_pfh", 5e-9),
    "Flammable gas": ("A-1", "rrf", 25),
    "Matrix plant A": ("A-1", "budget", 4e-6),
}


def result(project, tag):
    return next(registry.evaluate(case) for case in registry.cases(project) if case.assessment.tag == tag)


def is_kept(old, new):
    """A later release may add fields."""
    if isinstance(old, dict):
        return all(key in new and is_kept(value, new[key]) for key, value in old.items())
    return len(old) == len(new) and all(map(is_kept, old, new)) if isinstance(old, list) else old == new


def assert_it_is_the_file(release, project):
    assert is_kept(
        json.loads((release / "project.json").read_bytes()) | {"format": "x"},
        json.loads(write_project(project)) | {"format": "x"},
    )
    assert result(project, "A-1").target_pfd == pytest.approx(4.10e-3, rel=2e-3)


def assert_it_is_whole(release, database):
    user = accounts.check_password(database, "facilitator@example.com", PASSWORD, "here")
    with database.reading() as connection:
        found = {
            start: next(project.id for project in projects.headings(connection) if project.name.startswith(start))
            for start in PUBLISHED
        }
    for start, (tag, key, figure) in PUBLISHED.items():
        catch_up(database, Results(), found[start])
        with database.reading() as connection:
            assert verification.verify(connection, found[start]).problem is None
            assert getattr(result(projects.load(connection, found[start]), tag), key) == pytest.approx(figure, rel=5e-3)

    tunnel = found["Road tunnel"]
    with database.reading() as connection:
        assert_it_is_the_file(release, projects.load(connection, tunnel))
        assert {member.name for member in members.team(connection, tunnel)} == {
            "Facilitator",
            "Reviewer",
            "Visitor (guest)",
        }
        [revision] = revisions.listed(connection, tunnel)
        assert (revision.label, revision.was_approved) == ("A", True)
        issued = revisions.frozen(connection, tunnel, revision).snapshot.project
        for project in (issued, snapshots.at_version(connection, tunnel, 1).project):
            assert result(project, "A-1").target_pfd == pytest.approx(2.1e-3, rel=5e-3)
        said = filters.filtered(connection, tunnel, filters.Filter(), 1000)

    site = Site(database)
    try:
        client, home = site.client(user), f"/projects/{tunnel}"
        pdf = client.get(f"{home}/revisions/{revision.id}/report.pdf").content
        assert pdf.startswith(b"%PDF")
        assert any(hashlib.sha256(pdf).hexdigest() in entry.summary for entry in said)
        assert "Checked against the paper" in client.get(f"{home}/revisions/{revision.id}").text
        assert "As built" in client.get(f"{home}/history").text
        assert client.post(f"{home}/edits", json={"edits": [{"op": "undo"}]}).status_code == 200
        assert client.post(f"{home}/verify").json()["problem"] is None
    finally:
        site.stop()


def test_this_release_has_its_fixtures():
    assert __version__ in [folder.name for folder in RELEASES]


@each_release
def test_its_sqlite_file_opens(release, tmp_path):
    (tmp_path / "silroom.db").write_bytes(gzip.decompress((release / "silroom.db.gz").read_bytes()))
    with closing(Database.open(f"sqlite:///{tmp_path / 'silroom.db'}", tmp_path)) as database:
        assert_it_is_whole(release, database)


@each_release
def test_its_backup_is_restored(release, database_url):
    with closing(Database.at(database_url)) as database, (release / "backup.zip").open("rb") as stream:
        backups.restore(database, Backup(stream))
        assert_it_is_whole(release, database)


@each_release
def test_its_project_file_is_imported(release, database):
    project_id = projects.create(
        database, COMMAND_LINE, read_project((release / "project.json").read_bytes()), "a file"
    )
    with database.reading() as connection:
        assert_it_is_the_file(release, projects.load(connection, project_id))
        assert verification.verify(connection, project_id).problem is None
