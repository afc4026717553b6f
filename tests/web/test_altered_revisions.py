import pytest
from sqlalchemy import select, update

from app.report import first_chapters
from app.report.report_inputs import from_store
from app.store import jobs
from app.store.database import tables
from app.store.people import credentials
from app.store.review import reports
from app.store.review.seals import AlteredError, revision_hash
from tests.support.tampering import drop_triggers

LOWER_THE_SIL = """UPDATE revisions SET content = replace(content, '"sil":"2"', '"sil":"1"')"""
ALTERATIONS = {
    "content": LOWER_THE_SIL,
    "content and hash": LOWER_THE_SIL,
    "unreadable content": "UPDATE revisions SET content = 'x'",
    "cover": "UPDATE revisions SET cover = replace(cover, 'For review', 'For construction')",
    "unreadable cover": "UPDATE revisions SET cover = '[]'",
    "signature": "UPDATE signatures SET data = replace(data, 'Only if tested', 'Fine')",
    "lost signature": "DELETE FROM signatures",
}


@pytest.fixture
def reviewer(tunnel):
    drop_triggers(tunnel.database)
    return tunnel.join("Reviewer", "reviewer")


def alter(study, how):
    with study.database.writing() as connection:
        connection.exec_driver_sql(ALTERATIONS[how])
        if how == "content and hash":
            texts = connection.execute(select(*tables.revisions.c["cover", "content"])).one()
            connection.execute(update(tables.revisions).values(hash=revision_hash(*texts)))


@pytest.mark.parametrize("how", ALTERATIONS)
def test_an_altered_revision_says_so_and_is_approved_nowhere(site, tunnel, reviewer, how):
    revision = tunnel.sign(tunnel.issue("A", reviewer, purpose="For review"), reviewer, comment="Only if tested")
    reports.keep(tunnel.database, tunnel.id, revision.id, b"%PDF")
    client, home, own = site.client(reviewer), tunnel.address(), f"/revisions/{revision.id}"
    client.headers["Authorization"] = f"Bearer {credentials.issue(site.database, reviewer.id, 'api')}"
    pages = [home + page for page in (own, "/revisions", "/report")] + [f"/api/v1{home}/revisions"]
    # Seen first, so that every cache holds it as it was.
    assert all("approved" in client.get(page).text for page in pages)
    assert "revision A" in client.get(f"{home}/at/1").text
    alter(tunnel, how)

    for page in pages:
        text = client.get(page).raise_for_status().text
        assert ("altered" in text, "Approved" in text, '"approved"' in text) == (True, False, False), page
    browsed = client.get(f"{home}/at/1").text
    assert ("2.09e-3" in browsed, "has been altered" in browsed) == (True, how != "unreadable cover")
    for refused in (
        client.get(f"/api/v1{home}{own}"),
        client.get(f"{home}{own}/report.pdf"),
        client.post(f"{home}/reports", json={"revision": revision.id}),
    ):
        assert (refused.status_code, "has been altered" in refused.json()["message"]) == (409, True)


def test_an_altered_revision_is_not_signed_or_compared_with(site, tunnel, reviewer):
    revision, client = tunnel.issue("A", reviewer), site.client(reviewer)
    assert revision.id in client.get("/").text
    alter(tunnel, "content and hash")
    assert revision.id not in client.get("/").text
    with pytest.raises(AlteredError):
        tunnel.sign(revision, reviewer)
    later = tunnel.sign(tunnel.issue("B", reviewer), reviewer)
    brief = tunnel.read(from_store, later.id, None, False)
    assert (brief.is_approved, brief.baselines) == (True, [])
    assert "Revision A has been altered" in str(list(first_chapters.control(brief)))
    assert "has been altered" in client.get(tunnel.address(f"/revisions/{later.id}")).text


def test_an_altered_report_or_an_earlier_copy_of_an_altered_revision_is_not_handed_out(site, tunnel, reviewer):
    revision, client = tunnel.sign(tunnel.issue("A", reviewer), reviewer), site.client(reviewer)
    reports.keep(tunnel.database, tunnel.id, revision.id, b"%PDF")
    job = jobs.create(tunnel.database, tunnel.id, reviewer.id, "Revision A")
    jobs.report(tunnel.database, job, "done", 1, "Ready", b"%PDF")
    with tunnel.database.writing() as connection:
        connection.execute(update(tables.reports).values(content=b"%PDF other"))
    assert "altered" in client.get(tunnel.address(f"/revisions/{revision.id}/report.pdf")).text
    alter(tunnel, "content")
    assert "altered" in client.get(tunnel.address(f"/reports/{job}.pdf")).text
