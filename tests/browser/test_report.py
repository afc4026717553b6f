from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.support.pdf import pages_of, poppler
from tests.support.study import PASSWORD


def downloaded(tab, clickable):
    with tab.page.expect_download(timeout=60_000) as download:
        clickable.click(timeout=60_000)
    return download.value.path().read_bytes()


def test_the_drafts_report_is_made_with_progress_and_a_cover(room):
    tab = room.open(room.study("flare-drum"), "/report")
    tab.save("Client", "North Sea Gas")
    tab.field("Logo").set_input_files({"name": "logo.png", "mimeType": "image/png", "buffer": tab.page.screenshot()})
    expect(tab.page.get_by_alt_text("The logo")).to_be_visible()
    tab.button("Make the PDF").click()
    expect(tab.page.get_by_role("progressbar")).to_be_visible()
    pdf = downloaded(tab, tab.page.get_by_role("link", name="Download the PDF"))
    assert "Client North Sea Gas" in pages_of(pdf)[0]
    assert " image " in poppler("pdfimages", pdf, "-list")


def test_approval_stores_the_report_and_it_stays_the_same_bytes(room):
    study = room.study("flare-drum")
    reviewer = study.join("Reviewer", "reviewer")
    revision = study.issue("A", reviewer)
    tab = room.open(study, f"/revisions/{revision.id}", reviewer)
    tab.page.get_by_label("I approve").check()
    tab.page.get_by_label("Your password").fill(PASSWORD)
    tab.button("Sign").click()
    first = downloaded(tab, tab.page.get_by_role("link", name="Download the approved report"))
    study.set("layer/DISC/pfd/value", "0.1")
    tab.page.goto(study.address(f"/report?revision={revision.id}"))
    tab.button("Make the PDF").click()
    expect(tab.page.get_by_role("link", name="Download the PDF")).to_have_count(2, timeout=60_000)
    assert downloaded(tab, tab.page.get_by_role("link", name="Download the PDF").first) == first
    assert revision.hash in pages_of(first)[-1]
    study.assert_trail_rebuilds_it()


def test_a_chart_downloads_as_svg(room):
    tab = room.open(room.study("flare-drum"), "assessment/A-1")
    drawing = ElementTree.fromstring(downloaded(tab, tab.button("Download the waterfall chart as SVG")))
    assert "Limit 1e-6" in drawing.itertext()
