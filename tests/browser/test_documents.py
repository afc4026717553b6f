from playwright.sync_api import expect

from tests.support.documented import PDF, documented_plant
from tests.support.study import Study


def test_a_document_is_added_attached_cited_and_revised(room):
    study = Study(room.site.database, documented_plant())
    tab = room.open(study, "/documents")
    tab.type_rows("Number of the new document", ["CE-1", "Cause and effect chart", "A"])
    tab.field("File of CE-1").set_input_files({"name": "chart.pdf", "mimeType": "application/pdf", "buffer": b"<html>"})
    expect(tab.page.locator(".register")).to_contain_text("chart.pdf is not a PDF, PNG or JPEG")
    tab.field("File of CE-1").set_input_files({"name": "chart.pdf", "mimeType": "application/pdf", "buffer": PDF})
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="chart.pdf").click()
    assert download.value.path().read_bytes() == PDF
    study.set("layer/PSV/pfd/document", "CE-1")
    tab.page.goto(study.address("node/N-2"))
    tab.button("Cite documents…").click()
    tab.page.get_by_role("checkbox", name="CE-1").click()
    tab.follow("CE-1 rev A")
    tab.save("Revision", "B")
    waiting = tab.page.locator(".look-again td a")
    expect(waiting).to_have_text(["SIF-1", "SIF-2", "SIF-4"])
    tab.button("Looked at SIF-2 for CE-1").click()
    expect(waiting).to_have_text(["SIF-1", "SIF-4"])
    tab.button("Mark all as looked at").click()
    expect(waiting).to_have_count(0)
