"""Each question is reached from the worksheet, and its answer read."""

from playwright.sync_api import expect

from tests.support.files import case_file, project_of
from tests.support.study import Study


def reads(tab, selector, *texts):
    for text in texts:
        expect(tab.page.locator(selector)).to_contain_text(text, timeout=60_000)


def test_why_and_what_would_change_it(room):
    study = room.study("road-tunnel")
    tab = room.open(study, "assessment/A-1")
    tab.follow("Why?")
    reads(tab, "#answer", "PCS alone or OMS alone leads to Catastrophic")
    expect(tab.page.locator("#cut-sets").get_by_text("Single point of failure")).to_have_count(2)
    reads(tab, "#importance", "0.689")
    tab.button("Moderate").click()
    reads(tab, "#answer", "Any one of FSS, FDP, PCS and OMS")

    tab = room.open(
        Study(room.site.database, project_of(case_file("methods/lopa-rrf-exactly-100")), study.user), "assessment/A-1"
    )
    tab.follow("What matters?")
    reads(tab, "#answer", "It becomes “SIL 2” with any rise in")
    expect(tab.page.get_by_role("img", name="How far each input may move")).to_be_visible()


def test_a_range_is_typed_and_a_long_run_can_be_cancelled(room):
    study = Study(room.site.database, project_of(case_file("state-analysis/tunnel")))
    tab = room.open(study, "assessment/A-1")
    tab.follow("How sure?")
    reads(tab, "#answer", "Give at least one input a range.")
    tab.enter("Error factor of the PFD of OMS", "0.3")
    reads(tab, "#notes", "An error factor is 1 or more")
    tab.save("Error factor of the PFD of OMS", "3")
    reads(tab, "#answer", "Of 10,000 draws", "no SIF is enough")
    reads(tab, "#percentiles", "Unreachable")
    reads(tab, "#met", "Catastrophic")

    tab.field("Number of draws").select_option("1000000")
    watcher = room.open(study, "assessment/A-1/ask/uncertainty?draws=1000000", study.join("Guest", "participant"))
    tab.button("Run 1,000,000 draws").click()
    expect(watcher.page.get_by_role("progressbar")).to_be_visible()
    tab.button("Cancel").click()
    reads(watcher, "#answer", "Cancelled.")


def test_the_cheapest_allocation_is_found_applied_and_undone(room):
    study = room.study("road-tunnel")
    tab, before = room.open(study, "assessment/A-1"), study.file
    tab.follow("Cheapest")
    tab.button("Find the least cost").click()
    reads(tab, "#answer", "The cheapest way found", "for the current allocation", "not proved to be the cheapest")
    reads(tab, "#applied", "It also moves A-2")
    tab.button("Apply this allocation").click()
    reads(tab, "#toasts", "Applied the least-cost allocation")
    reads(tab, "#answer", "The values as entered meet the criteria")
    assert study.version == 2
    tab.page.locator("#undo").click()
    tab.shows("2.09e-3")
    assert study.file == before


def test_a_finding_is_flagged_accepted_seen_by_the_reviewer_and_lapses(room):
    study = Study(room.site.database, project_of(case_file("insight/lopa-over-credited")))
    tab = room.open(study, "assessment/A-1")
    expect(tab.page.locator("#causes").get_by_role("img", name="Credit an operator with 0.1 at best")).to_be_visible()
    tab.follow("Findings")
    tab.page.get_by_role("row", name="Credit an operator").get_by_role("button", name="Accept…").click()
    tab.keys.type("Two operators <b>drill</b> monthly.\n")
    reads(tab, "main", "Accepted (1)")

    reviewer = study.join("Reviewer", "reviewer")
    reviewing = room.open(study, f"/revisions/{study.issue('A', reviewer).id}", reviewer)
    reads(reviewing, "#findings", "Accepted by Facilitator", "Two operators <b>drill</b> monthly.")
    study.set("layer/ALARM/pfd/value", "0.001")
    reads(tab, "main", "Accepted (0)", "Its acceptance has lapsed")


def test_the_bow_tie_follows_the_data_and_can_feed_the_mitigation_model(room):
    study = room.study("road-tunnel")
    study.do("add", "hazard/H-1/causes", values={"name": "A lorry's brakes overheat", "frequency": "0.2"})
    tab = room.open(study, "assessment/A-1")
    tab.choose("Origin of the frequency", "From causes")
    reads(tab, "#derived-frequency", "0.2")
    tab.shows("SIL 1")
    tab.follow("Bow-tie")
    # The paper's 2.45e-2 at 0.7 fires a year, scaled to 0.2.
    reads(tab, "#bow-tie svg", "1. A lorry's brakes", "ASE", "Catastrophic", "7e-3")
    tab.page.goto(study.address("hazard/H-1"))
    reads(tab, "#bow-tie", "from 1 cause at 0.2 a year")
