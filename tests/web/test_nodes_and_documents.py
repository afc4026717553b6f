import hashlib
import re

import pytest

from app.exchange.project_file import read_project
from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from app.store import attachments
from tests.support.documented import DRAWING, PDF, documented_plant
from tests.support.pdf import pages_of
from tests.support.study import Study

FILE = f"/attachments/{hashlib.sha256(PDF).hexdigest()}"


@pytest.fixture
def study(sqlite_site):
    made = Study(sqlite_site.database, documented_plant())
    made.client = sqlite_site.client(made.user)
    return made


def page(study, address):
    return study.client.get(study.address(address)).raise_for_status().text


def rows(study, address):
    html = study.client.get(f"/projects/{study.id}{address}").text
    return [
        "".join(row)
        for row in re.findall(r'class="words">\s*<a[^>]*>(.*? › N-\d)|aria-label="Tag of ([A-Z]+-\d)', html)
    ]


def upload(study, name, content, client=None):
    address = study.address(f"document/{DRAWING}/file")
    files, headers = {"file": (name, content, "application/pdf")}, {"Accept": "application/json"}
    return (client or study.client).post(address, files=files, headers=headers)


def test_the_registers_group_by_unit_and_node_and_filter_by_node(study):
    first, second, third = "Separation › N-1", "Separation › N-3", "Compression › N-2"
    assert rows(study, "/hazards") == [first, "H-4", second, "H-3", third, "H-2", "H-1"]
    assert rows(study, "/hazards?node=none") == ["H-1"]
    study.do("assess", hazard=study.path("hazard/H-4")[1], sif=study.path("sif/SIF-2")[1], method="lopa")
    assert rows(study, "") == [first, "SIF-2", "SIF-4", second, "SIF-3", "SIF-1"]
    assert rows(study, f"?node={study.path('node/N-2')[1]}") == [third, "SIF-2"]


def test_a_file_is_judged_by_its_content_and_served_inert(study):
    for content in (b"<svg xmlns='http://www.w3.org/2000/svg'/>", b"<html>%PDF-1.7", b""):
        refused = upload(study, "drawing.pdf", content)
        assert (refused.status_code, "not a PDF, PNG or JPEG" in refused.json()["message"]) == (422, True)
    assert "limit of 20 MB" in upload(study, "big.pdf", PDF.ljust(attachments.MOST_BYTES + 1)).json()["message"]
    picture = b"\x89PNG\r\n\x1a\n".ljust(2_000_000)
    for content, media_type, disposition in (
        (PDF, "application/pdf", 'attachment; filename="page.pdf"'),
        (picture, "image/png", 'inline; filename="page.png"'),
    ):
        upload(study, "page.html", content).raise_for_status()
        served = study.client.get(study.address(f"/attachments/{hashlib.sha256(content).hexdigest()}"))
        assert (served.content, served.headers["content-type"]) == (content, media_type)
        assert served.headers["content-disposition"].startswith(disposition)
        assert served.headers["x-content-type-options"] == "nosniff"
        assert served.headers["content-security-policy"].startswith("sandbox; default-src 'none'")


def test_an_imported_project_says_that_its_file_is_missing_until_it_is_attached_again(study):
    upload(study, "sheet.pdf", PDF)
    copy = Study(study.database, read_project(study.file), study.user)
    copy.client = study.client
    assert "sheet.pdf is missing" in page(copy, "/documents")
    assert study.client.get(copy.address(FILE)).status_code == 404
    upload(copy, "sheet.pdf", PDF)
    assert "is missing" not in page(copy, "/documents")
    copy.assert_trail_rebuilds_it()


def test_a_revision_keeps_the_revision_and_the_file_that_it_used(study):
    study.set("node/N-1/documents", DRAWING)
    upload(study, "sheet.pdf", PDF)
    revision = study.issue("A", study.join("Reviewer", "reviewer"))
    study.set(f"document/{DRAWING}/revision", "D")
    assert "This file is of rev C" in page(study, "/documents")
    upload(study, "later.pdf", PDF + b"more")
    sheet = f"/assessments/{study.path('assessment/A-4')[1]}"
    assert "200-101 rev D</a> is new, and SIF-4 rests on it" in page(study, sheet)
    assert "200-101 rev C" in page(study, f"/at/{revision.version}{sheet}")
    assert f'href="{study.address(FILE)}"' in page(study, f"/at/{revision.version}/documents")
    issued, draft = (
        " ".join(pages_of(typeset(study.read(from_store, one, None, False), None))) for one in (revision.id, "")
    )
    assert "P&ID 200-101 HP separator C sheet.pdf" in issued
    assert "look again" not in issued
    assert "P&ID 200-101 rev D is new, and the team has still to look again at SIF-4." in draft
    assert re.findall(r"Targets: .*?(SIF-\d)", draft) == ["SIF-4", "SIF-3", "SIF-2", "SIF-1"]
    for words in ("Separation N-1 Inlet Take the wells at 70 barg.", "Node N-1. Reference 1.4.2."):
        assert words in draft


def test_a_source_offers_a_document_only_in_a_project_that_has_one(study):
    assert 'list="documents"' in page(study, "assessment/A-1")
    for tag in (DRAWING, "DS-7"):
        study.do("remove", f"document/{tag}")
    assert 'list="documents"' not in page(study, "assessment/A-1")
