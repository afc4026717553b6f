from playwright.sync_api import expect

from tests.support.options import relief_valve, tank_farm
from tests.support.serving import eventually


def test_an_option_is_entered_compared_applied_and_undone(room):
    study = tank_farm(room.site.database)
    relief_valve(study)
    tab = room.open(study, "/options")
    tab.type_rows("Name of the new option", ["Better fire pump"])
    tab.follow("Open OPT-2")
    expect(tab.page.locator("#option")).to_contain_text("Inside option OPT-2 Better fire pump")
    inside = tab.page.url + "/assessments/" + study.project.assessments[1].id
    tab.page.goto(inside)
    tab.save("PFD of P1", "0.02")
    tab.shows("PFD ≤ 1.00e-2")  # 2e-5 / (0.1 × 0.02)
    expect(tab.page.locator("#option")).to_contain_text("In the study, SIF-2 is SIL 2 (PFD ≤ 4.00e-3)")

    # An edit that is still waiting when the option is left goes to the option all the same.
    tab.page.route("**/edits", lambda route: route.abort())
    tab.enter("PFD of P1", "0.01")
    expect(tab.page.locator("#toasts")).to_contain_text("Not saved yet")
    tab.page.goto(tab.page.get_by_role("link", name="Leave the option").get_attribute("href"))
    tab.page.unroute("**/edits")
    eventually(lambda: tab.page.title() and "from 0.02 to 0.01" in study.history[0])
    assert study.history[0].startswith("In option OPT-2")
    expect(tab.field("PFD of P1")).to_have_value("0.05")
    tab.shows("PFD ≤ 4.00e-3")

    tab.follow("Options")
    differing = tab.page.locator("#targets .differs")
    expect(differing).to_have_text(["Differs: SIL 1 PFD ≤ 2.00e-2"] * 2)
    tab.field("Compare OPT-1").click()
    expect(differing).to_have_count(1)
    tab.button("1 target is the same: show").click()
    expect(tab.page.locator("#targets")).to_contain_text("High level trip")
    tab.field("Print OPT-1 in the report").click()
    expect(tab.field("Print OPT-1 in the report")).to_be_checked()

    tab.button("Apply OPT-2 to the study").click()
    expect(tab.page.locator("#toasts")).to_contain_text("Applied option OPT-2")
    assert study.project.hazards[1].mitigation.subsystems[1].pfd.text == "0.01"
    tab.page.locator("#toasts").get_by_role("button", name="Undo").click()
    expect(tab.field("Tag of OPT-2")).to_be_visible()
    assert study.project.hazards[1].mitigation.subsystems[1].pfd.text == "0.05"
