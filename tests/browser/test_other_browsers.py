"""The main flow in Firefox, or in WebKit with SILROOM_TEST_BROWSER=webkit. It is one test, so one browser starts."""

from app.exchange.examples import example_project
from app.store.people import accounts, first_account
from tests.support.files import case_file
from tests.support.other_browsers import ALT, CUT_FIELDS, DRAG, ENTER, ESCAPE, TAB, labelled
from tests.support.study import PASSWORD, Study

TUNNEL = case_file("state-analysis/tunnel")
MITIGATION = TUNNEL["hazards"][0]["mitigation"]
EMAIL = "f@example.com"


def start_a_study(browser):
    window = browser.window(f"/setup/{first_account.issue_token(browser.site.database)}")
    window.type("[name=name]", "Facilitator")
    window.type("[name=email]", EMAIL)
    window.leave(lambda: window.type("[name=password]", PASSWORD + ENTER))
    window.photograph("projects")
    window.leave(lambda: window.type("[name=name]", "Road tunnel fire" + ENTER))
    window.follow("Risk criteria")
    for severity in TUNNEL["criteria"]["categories"][0]["severities"]:
        window.save(f"Tolerable per year of Safety severity {severity['name']}", severity["tolerable_frequency"])
    window.photograph("criteria")
    window.follow("Hazards")
    window.type_rows("Name of the new hazard", ["Fire in the tunnel"])
    window.follow("Start an assessment")
    window.follow("State analysis", "button")
    return window


def enter_model(window):
    window.save("Frequency of the event", "0,7")
    window.type_rows("Tag of the new subsystem", *(row.values() for row in MITIGATION["subsystems"]))
    window.click("button", "+ function")
    window.type_rows("Tag of the new function", *([row["tag"], row["name"]] for row in MITIGATION["functions"]))
    window.press(ESCAPE)
    for function in MITIGATION["functions"]:
        for tag in function["needs"]:
            window.type(labelled(f"{function['tag']} needs {tag}"), " ")
    for rule in MITIGATION["rules"]:
        window.choose("Severity of the new rule", rule["severity"])
        window.type_rows("Condition of the new rule", [rule["when"]])
    window.choose("Function of the SIF", "ASE")
    for tag, share in {"LHD": "25%", "FDP": "20%", "PCS": "1/5", "TVS": "0.35"}.items():
        window.save(f"Share of {tag}", share)


def change_and_undo(typist, watcher):
    watcher.run("document.body.dataset.neverReloaded = true")
    typist.click(labelled("ASE needs OMS"))
    for window in (watcher, typist):
        window.shows("#target", "SIL 2", "PFD ≤ 4.10e-3")
    typist.click("#undo")
    for window in (typist, watcher):
        window.shows("#target", "PFD ≤ 2.09e-3")
    assert watcher.run("return document.body.dataset.neverReloaded")


def drag_the_slider(window):
    name, value = window.run(DRAG)
    window.until("return new URL(location.href).searchParams.get(arguments[0]) === arguments[1]", name, value)
    window.until("return document.querySelector('[type=range]').defaultValue == Number(arguments[0])", value)


def close_a_window_while_the_server_is_away(browser, window, address):
    browser.site.stop()
    window.shows("#toasts", "connection is lost")
    window.type(labelled("PFD of FSS"), "0.03" + ENTER)
    window.type(labelled("Tag of the new subsystem"), f"UPS{TAB}Power{ENTER}")
    window.close()
    browser.site.start()
    window = browser.window(address)
    window.find(labelled("PFD of UPS"))
    window.shows("#toasts", "2 changes were saved")
    window.photograph("recovered")
    window.saved()
    assert window.run("return arguments[0].defaultValue", window.find(labelled("PFD of FSS"))) == "0.03"
    return window


def type_long_text_into_a_lopa(window, study):
    window.open(study.address("assessment/A-1"))
    assert window.run(CUT_FIELDS) == []
    words = "High pressure alarm with operator action in the central control room, within ten minutes"
    window.save("Name of layer PSV-101", words)
    window.wait(lambda: window.run(CUT_FIELDS) == [], "every field shows all of its text")
    window.photograph("lopa")
    window.press("a", holding=ALT)
    window.until("return document.activeElement.matches('#jot textarea')")
    window.press("Check the set point" + ENTER)
    window.shows("#toasts", "ACT-")
    assert study.project.notes[-1].text == "Check the set point"


def test_a_workshop_from_the_first_account_to_the_history(other_browser):
    typist = start_a_study(other_browser)
    address = typist.run("return location.pathname")
    enter_model(typist)
    typist.shows("#target", "SIL 2", "PFD ≤ 2.09e-3", "RRF ≥ 478", "Catastrophic")
    typist.shows("#coverage", "All 1,024 states are classified")
    typist.run("scrollTo(0, 0)")
    typist.photograph("worksheet")

    watcher = other_browser.window(address)
    change_and_undo(typist, watcher)
    drag_the_slider(watcher)
    watcher.close()

    typist = close_a_window_while_the_server_is_away(other_browser, typist, address)
    typist.follow("History")
    typist.shows(".history tr", "Undid version", "Removed OMS from the needs of function ASE", "Added subsystem UPS")
    typist.photograph("history")

    with other_browser.site.database.reading() as connection:
        [user] = accounts.everyone(connection)
    type_long_text_into_a_lopa(typist, Study(other_browser.site.database, example_project("gas-plant"), user))
