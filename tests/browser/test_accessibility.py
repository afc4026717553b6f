import pytest
from axe_playwright_python.sync_playwright import Axe

PAGES = {
    "gas-plant": [
        *("", "/hazards", "/layers", "/history", "/details", "/team", "/minutes", "/meetings", "/revisions"),
        *("/report", "/compare", "/exchange", "/findings", "/nowhere", "hazard/H-1", "sif/PZ-101"),
        *(f"/criteria{part}" for part in ("", "/graphs", "/matrices", "/library")),
        *(f"assessment/A-{number}" for number in (8, 10, 11, 13, 14)),
        *("assessment/A-14/what-if", "assessment/A-14/states"),
    ],
    "compressor-house": ["assessment/A-1", "/budgets", "/options"],
    "batch-reactor": ["assessment/A-4", "/agenda", "/scenarios", "/copy?find1=Z&put1=Y", "/values", "/proof"],
    "road-tunnel": [f"assessment/A-1/ask/{key}" for key in ("why", "sensitivity", "uncertainty", "cheapest")],
    "track-worker-warning": ["assessment/A-4", "assessment/A-5"],
    "gas-ventilation": ["assessment/A-1"],
}
# Only these rules depend on the colours or the size.
ON_A_DARK_PHONE = {"runOnly": ["color-contrast", "scrollable-region-focusable", "link-in-text-block"]}


def faults(page, options=None):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    # Only the violations are sent back, since the other results are large.
    run = "async (options) => (await axe.run(options)).violations"
    found = page.evaluate(run, {"resultTypes": ["violations"], **(options or {})})
    return [(one["id"], one["nodes"][0]["html"]) for one in found if one["impact"] in ("serious", "critical")]


def faults_on_both_screens(page):
    page.set_viewport_size({"width": 1366, "height": 768})
    page.emulate_media(color_scheme="light")
    page.wait_for_selector("[data-theme=light]")
    ids = page.evaluate("[...document.querySelectorAll('[id]')].map((element) => element.id)")
    found = faults(page) + [one for one in set(ids) if ids.count(one) > 1]
    page.set_viewport_size({"width": 390, "height": 844})
    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("[data-theme=dark]")
    is_too_wide = page.evaluate("document.documentElement.scrollWidth > innerWidth")
    return found + faults(page, ON_A_DARK_PHONE) + ["scrolls sideways"] * is_too_wide


@pytest.mark.parametrize("example", PAGES)
def test_no_page_has_a_serious_fault_or_a_repeated_id(room, example):
    study = room.study(example)
    tab, found = room.open(study), []
    outside = ["/", "/account"] if example == "gas-plant" else []
    for address in [*map(study.address, PAGES[example]), *outside]:
        tab.page.goto(address)
        found += [(address, faults_on_both_screen) for faults_on_both_screen in faults_on_both_screens(tab.page)]
    assert not found, "\n".join(map(str, found))


@pytest.mark.parametrize("key", ["Control+k", "Control+/", "Alt+a"])
def test_nor_has_a_dialog(room, key):
    tab = room.open(room.study("road-tunnel"))
    tab.keys.press(key)
    tab.page.wait_for_selector("dialog[open] :is([role=option], kbd, textarea)")
    assert faults_on_both_screens(tab.page) == []
