"""The whole workshop, from a server with no account, through the pages alone."""

from playwright.sync_api import expect

from app.store.people import first_account
from tests.support.files import case_file
from tests.support.study import PASSWORD

TUNNEL = case_file("state-analysis/tunnel")
MITIGATION = TUNNEL["hazards"][0]["mitigation"]


def sign_in(tab, **fields):
    for label, text in fields.items():
        tab.page.get_by_label(label).fill(text)
    with tab.page.expect_navigation():
        tab.keys.press("Enter")


def enter_criteria(tab):
    tab.follow("Risk criteria")
    for severity in TUNNEL["criteria"]["categories"][0]["severities"]:
        tab.save(f"Tolerable per year of Safety severity {severity['name']}", severity["tolerable_frequency"])


def enter_model(tab):
    tab.save("Frequency of the event", "0,7")
    tab.type_rows("Tag of the new subsystem", *([*row.values()] for row in MITIGATION["subsystems"]))
    tab.button("+ function").click()
    tab.type_rows("Tag of the new function", *([row["tag"], row["name"]] for row in MITIGATION["functions"]))
    tab.keys.press("Escape")
    for function in MITIGATION["functions"]:
        for tag in function["needs"]:
            tab.field(f"{function['tag']} needs {tag}").click()
    for rule in MITIGATION["rules"]:
        tab.field("Severity of the new rule").select_option(rule["severity"])
        tab.type_rows("Condition of the new rule", [rule["when"]])
    tab.choose("Function of the SIF", "ASE")
    for tag, share in {"LHD": "25%", "FDP": "20%", "PCS": "1/5", "TVS": "0.35"}.items():
        tab.save(f"Share of {tag}", share)


def test_the_road_tunnel_from_an_empty_project_with_a_second_browser_watching(room):
    typist = room.tab(path=f"/setup/{first_account.issue_token(room.site.database)}")
    sign_in(typist, name="Facilitator", Email="f@example.com", Password=PASSWORD)
    sign_in(typist, **{"Project name": "Road tunnel fire"})
    enter_criteria(typist)
    typist.start_assessment("State analysis", "Fire in the tunnel")

    watcher = room.tab(path=typist.page.url)
    sign_in(watcher, Email="f@example.com", Password=PASSWORD)
    watcher.shows("Incomplete")
    watcher.page.evaluate("window.neverReloaded = true")
    expect(typist.page.locator("#here")).to_have_text("2 here")

    enter_model(typist)
    for tab in (typist, watcher):
        tab.shows("SIL 2", "PFD ≤ 2.09e-3", "RRF ≥ 478", "Catastrophic")
        for part in ("#matrix", "#coverage", "#target", "#limits", "#curve"):
            expect(tab.page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(watcher.page.locator("#coverage")).to_have_text("✓ All 1,024 states are classified")

    typist.field("ASE needs OMS").click()
    for tab in (typist, watcher):
        tab.shows("SIL 2", "PFD ≤ 4.10e-3")
        expect(tab.field("ASE needs OMS")).not_to_be_checked()
    expect(typist.page.locator("#recent")).to_contain_text("4.10e-3")

    typist.button("Undo").click()
    for tab in (typist, watcher):
        tab.shows("PFD ≤ 2.09e-3")
        expect(tab.field("ASE needs OMS")).to_be_checked()
    assert watcher.page.evaluate("window.neverReloaded")

    watcher.follow("History")
    expect(watcher.page.locator(".history tbody tr")).to_contain_text(
        [
            "SIL 2 (PFD ≤ 4.10e-3) to SIL 2 (PFD ≤ 2.09e-3)",
            "Facilitator Undid version",
            "SIL 2 (PFD ≤ 2.09e-3) to SIL 2 (PFD ≤ 4.10e-3)",
            "Facilitator Removed OMS from the needs of function ASE in H-1.",
            "Incomplete to SIL 2 (PFD ≤ 2.09e-3)",
            "Added subsystem LHD in H-1",
        ]
    )
