"""What release 0.1.0 adopted and exported, now that targets come from the whole study.

`adopted.db.gz` and `workbook.xlsx` were written by that release. The database has every target adopted.
"""

import gzip
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app.exchange.project_file import read_project
from app.model.portable import portable
from app.store import projects
from app.store.database import Database
from app.store.history import verification
from app.store.items import Items
from app.store.people import accounts
from app.store.queries import listings
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.serving import Site
from tests.support.sheets import imported, planned
from tests.support.study import PASSWORD

RELEASE = Path(__file__).parent / "0.1.0"
SIGNED = (
    "SELECT cover, content, hash FROM revisions UNION ALL SELECT data, '', '' FROM signatures "
    "UNION ALL SELECT content, '', '' FROM reports"
)
TOO_LAX = {
    "TZ-1": ("No SIL needed", "SIL 1 (PFD ≤ 1.00e-2)"),
    "PZ-2": ("No SIL needed", "SIL 1 (PFD ≤ 1.00e-2)"),
    "XZ-3": ("SIL 1 (PFD ≤ 1.25e-2)", "SIL 2 (PFD ≤ 5.00e-3)"),
    "PZ-6": ("SIL 2 (PFH ≤ 9.78e-7/h)", "SIL 3 (PFH ≤ 2.23e-8/h)"),
    "LZ-7": ("SIL 1 (PFD ≤ 5.00e-2)", "SIL 2 (PFD ≤ 1.00e-3)"),
}


def signed(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(SIGNED).fetchall()


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "silroom.db"
    path.write_bytes(gzip.decompress((RELEASE / "adopted.db.gz").read_bytes()))
    before = signed(path)
    with closing(Database.open(f"sqlite:///{path}")) as database:
        with database.reading() as connection:
            ids = {project.name: project.id for project in projects.headings(connection)}
        for project_id in ids.values():
            catch_up(database, Results(), project_id)
        yield database, ids, before


def test_only_the_targets_that_are_now_too_lax_are_flagged(upgraded):
    database, ids, _ = upgraded
    with database.reading() as connection:
        everything = [
            status
            for project_id in ids.values()
            for status in listings.statuses(Items(connection, project_id), projects.heading(connection, project_id))
        ]
        assert [verification.verify(connection, project_id).problem for project_id in ids.values()] == [None] * 5
    flagged = [status for status in everything if status.has_moved]
    assert {status.sif.tag: (status.adopted.words, status.proposed.words) for status in flagged} == TOO_LAX
    assert all("too-lax" in status.open_flags for status in flagged)
    assert len([status for status in everything if status.adopted]) > 20


def test_what_was_signed_stays_byte_for_byte_and_the_pages_show_both_figures(upgraded):
    database, ids, before = upgraded
    site = Site(database)
    try:
        client = site.client(accounts.check_password(database, "facilitator@example.com", PASSWORD, "here"))
        home = f"/projects/{ids['Corrected targets']}"
        assert "The study asks for SIL 2 (PFD ≤ 5.00e-3)" in client.get(home).text
        assert "The proof fails" in client.get(f"{home}/proof").text
        with database.reading() as connection:
            revision = connection.exec_driver_sql("SELECT id FROM revisions").scalar()
        page = client.get(f"{home}/revisions/{revision}").text
        assert "Approved" in page
        assert "gives XZ-3 SIL 2 (PFD ≤ 5.00e-3), in place of SIL 1 (PFD ≤ 1.25e-2)" in page
    finally:
        site.stop()
    assert (signed(database.file), len(before)) == (before, 3)


def test_its_workbook_is_imported_whole():
    project = read_project((RELEASE / "workbook.json").read_bytes())
    again = imported((RELEASE / "workbook.xlsx").read_bytes())
    assert planned((RELEASE / "workbook.xlsx").read_bytes(), project).changes == []
    assert [sif.adopted for sif in again.sifs] == [sif.adopted for sif in project.sifs]
    assert (len(again.assessments), again.criteria.limit_basis) == (len(project.assessments), "hazard")


def test_its_workbook_leaves_alone_the_fields_that_it_has_no_column_for():
    project = read_project((RELEASE / "workbook.json").read_bytes())
    project.layers[0] = project.layers[0].model_copy(update={"status": "out-of-service"})
    assert "status" in portable(project.layers[0])
    assert planned((RELEASE / "workbook.xlsx").read_bytes(), project).changes == []
