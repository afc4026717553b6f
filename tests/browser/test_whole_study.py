"""SIFs that depend on each other, from a blank project to the proof in the report."""

from playwright.sync_api import expect

from tests.browser.test_report import downloaded
from tests.support.pdf import pages_of
from tests.support.study import new_user


def test_two_trips_on_one_hazard_from_a_blank_project_to_a_report_whose_proof_holds(room):
    tab = room.tab(new_user(room.site.database, "Facilitator"), "/")
    tab.page.get_by_label("Project name").fill("Reactor")
    expect(tab.page.get_by_label("Each SIF.")).to_be_checked()
    with tab.page.expect_navigation():
        tab.button("Create the project").click()
    tab.type_rows("Tag of the new SIF", ["TZ-1", "High temperature"], ["PZ-2", "High pressure"])
    tab.follow("Hazards")
    tab.type_rows("Name of the new hazard", ["Runaway"])
    tab.follow("Start an assessment")
    tab.page.get_by_label("For the SIF").select_option(label="TZ-1 High temperature")
    with tab.page.expect_navigation():
        tab.page.get_by_role("button", name="LOPA").click()
    tab.type_rows("Name of the new cause", ["Cooling is lost", "", "0.1"])
    tab.type_rows("New layer or factor of cause 1", ["TZ-1", "", "0.01"], ["pz 2", "", "0.01"])
    tab.field("Severity of the new consequence").select_option(label="Safety: Major")
    tab.enter("Description of the new consequence", "The reactor bursts")
    tab.shows("SIL 1", "RRF ≥ 100", "It leans on PZ-2")
    tab.follow("PZ-2")
    with tab.page.expect_navigation():
        tab.page.get_by_role("button", name="LOPA").click()
    tab.shows("SIL 1", "RRF ≥ 100", "It leans on TZ-1")
    tab.follow("A-1 LOPA")

    tab.save("PFD of PZ-2", "")
    tab.save("PFD of TZ-1", "0.05")
    expect(tab.page.locator("#also-moved")).to_contain_text("PZ-2 SIL 1 (PFD ≤ 1.00e-2) → SIL 2 (PFD ≤ 2.00e-3)")
    tab.save("PFD of TZ-1", "")
    tab.shows("RRF ≥ 100")

    tab.follow("SIFs")
    for tag in ("TZ-1", "PZ-2"):
        tab.button(f"Adopt the target of {tag}").click()
        tab.saved()
    tab.follow("Proof")
    expect(tab.page.locator("#verdict")).to_contain_text("The proof holds")
    tab.page.goto(tab.page.url.replace("/proof", "/report"))
    tab.button("Make the PDF").click()
    text = " ".join(pages_of(downloaded(tab, tab.page.get_by_role("link", name="Download the PDF"))))
    assert ("The proof holds" in text, text.count("PFD ≤ 1.00e-2, RRF ≥ 100")) == (True, 4)


def test_counts_statuses_and_paths_are_set_from_the_rows(room):
    tab = room.open(room.study("batch-reactor"), "assessment/A-3")
    tab.button("More about cause 1").click()
    tab.save("Number of like items", "40")
    tab.shows("PFD ≤ 3.33e-2")
    tab.button("More about consequence 1").click()
    tab.page.get_by_role("checkbox", name="LAH-302 Independent").click()
    expect(tab.page.locator("#consequences")).to_contain_text("No help against it: LAH-302")
    tab.keys.press("Escape")
    tab.shows("High demand", "a demand reveals a failure")
    tab.button("More about layer BUND-3").click()
    tab.choose("Status of BUND-3", "Proposed")
    tab.shows("With recommendations")


def test_an_exceeded_total_is_met_by_the_offered_targets_and_issuing_asks_for_a_reason(room):
    study = room.study("batch-reactor")
    study.join("Reviewer", "reviewer")
    tab = room.open(study, "/criteria/totals")
    tab.save("Tolerable frequency of Reactor operator", "2e-5")
    tab.follow("Revisions")
    tab.page.get_by_label("I have seen what is open").check()
    tab.button("Issue for review").click()
    expect(tab.page.locator("#issue .problem")).to_contain_text("Write down why")
    tab.page.get_by_label("Why is this revision issued anyway?").fill("For comment only")
    with tab.page.expect_navigation():
        tab.button("Issue for review").click()
    expect(tab.page.locator("#proof")).to_contain_text("Reason for issuing it: For comment only")
    tab.follow("Proof")
    expect(tab.page.locator("#verdict")).to_contain_text("The proof fails")
    tab.button("Adopt these targets").click()
    expect(tab.page.locator("#verdict")).to_contain_text("The proof holds")
