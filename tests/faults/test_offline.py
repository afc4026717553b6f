"""The browser loses the server in the middle of an edit."""

import pytest
from playwright.sync_api import expect

SUBSYSTEMS = "hazard/H-1/mitigation/subsystems"


@pytest.fixture
def study(room):
    return room.study("road-tunnel")


@pytest.fixture
def tab(room, study):
    return room.open(study, "assessment/A-1")


def subsystems(study):
    return {row.tag: row.pfd.text for row in study.project.hazards[0].mitigation.subsystems}


def go_offline(tab):
    tab.page.context.set_offline(True)
    expect(tab.page.locator("#toasts")).to_contain_text("connection is lost")


def come_back_to(tab, address):
    """Without a moment online in which the old page could send anything."""
    tab.page.goto("about:blank")
    tab.page.context.set_offline(False)
    tab.page.goto(address)


def test_all_that_was_done_offline_outlives_a_reload_in_its_order(study, tab):
    go_offline(tab)
    tab.field("ASE needs OMS").click()
    tab.enter("PFD of FSS", "0.05")
    tab.enter("PFD of FSS", "0.03")
    tab.field("Tag of the new subsystem").fill("UPS")
    tab.keys.press("Enter")
    tab.enter("PFD of IAD", "0.9")
    tab.button("Undo").click()
    tab.field("Name of subsystem TVS").fill("Jet fa")
    come_back_to(tab, study.address("assessment/A-1"))
    expect(tab.page.locator("#version")).to_have_text("v7")
    expect(tab.field("ASE needs OMS")).to_have_attribute("aria-checked", "false")
    expect(tab.field("PFD of IAD")).to_have_value("0.05")
    expect(tab.field("Name of subsystem TVS")).to_have_value("Jet fa")
    expect(tab.page.get_by_role("alert")).to_have_count(1)
    assert list(subsystems(study).items())[2::4] == [("IAD", "0.05"), ("FSS", "0.03"), ("UPS", "")]
    assert study.version == 7


def test_what_waits_is_sent_from_any_page_and_a_clash_is_shown(study, tab):
    go_offline(tab)
    tab.enter("PFD of FSS", "0.03")
    tab.field("ASE needs OMS").click()
    study.set(f"{SUBSYSTEMS}/FSS/pfd/value", "0.07")
    come_back_to(tab, study.address("/hazards"))
    expect(tab.page.locator("#toasts")).to_contain_text("changed this while you were editing it.\nYou typed: 0.03")
    expect(tab.page.locator("#version")).to_have_text("v3")
    assert subsystems(study)["FSS"] == "0.07"
    assert "OMS" not in study.project.hazards[0].mitigation.functions[2].needs


def test_an_edit_whose_answer_is_lost_is_applied_once(study, tab):
    answers = []

    def lose_the_answer(route):
        answers.append(route.fetch().json())
        route.abort()

    tab.page.route("**/edits", lose_the_answer, times=2)
    tab.menu("subsystem IAD", "Duplicate")
    expect(tab.page.locator("#toasts")).to_contain_text("Not saved yet. The server does not answer.")
    tab.page.reload()
    tab.saved()
    expect(tab.page.locator("#toasts")).to_be_empty()
    assert (len(subsystems(study)), study.version) == (11, 2)
    assert answers[0] == answers[1]


def test_a_proxys_error_page_does_not_replace_the_worksheet(study, tab):
    page = {"status": 502, "content_type": "text/html", "body": "<html><body><h1>502 Bad Gateway</h1></body></html>"}
    tab.field("Name of subsystem TVS").fill("Jet fa")
    tab.page.route(tab.page.url, lambda route: route.fulfill(**page), times=1)
    study.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    expect(tab.page.locator("#toasts")).to_contain_text("connection is lost")
    tab.shows("4.10e-3")
    expect(tab.field("Name of subsystem TVS")).to_have_value("Jet fa")
