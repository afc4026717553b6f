import re

from playwright.sync_api import expect

from app.charts import svg
from tests.support.files import ROOT


def test_a_key_jumps_to_a_tag_or_to_words_of_a_name(room):
    study = room.study("gas-plant")
    tab = room.open(study)
    # H-1 itself comes before H-10, H-11 and H-12.
    for typed, item in [
        ("h-1", "hazard/H-1"),
        ("cuts flame", "sif/BZ-502"),
        ("A-14", "assessment/A-14"),
        ("risk cr", "/criteria"),
    ]:
        expect(tab.page.locator("#here")).to_contain_text("here")
        tab.keys.press("Control+k")
        tab.keys.type(typed)
        tab.keys.press("Enter")
        tab.page.wait_for_url(f"**{study.address(item)}")


def test_a_jump_stays_in_the_version_being_read_and_shows_names_as_text(room):
    study = room.study("road-tunnel")
    study.set("sif/SIF-1/name", "<b>100%</b>")
    study.set("sif/SIF-1/name", "Renamed")
    tab = room.open(study, "/at/2")
    tab.button("Go to").click()
    tab.keys.type("%")
    expect(tab.page.locator("#jump a").first).to_have_text("SIF-1 <b>100%</b> SIF")
    tab.keys.press("Enter")
    tab.page.wait_for_url("**/at/2/sifs/*")


def test_a_term_is_explained_where_it_stands_and_on_the_sheet(room):
    tab = room.open(room.study("road-tunnel"), "assessment/A-1")
    tab.target.get_by_text("RRF ≥ 478").hover()
    expect(tab.page.get_by_role("tooltip")).to_contain_text("Risk reduction factor")
    tab.field("Name of subsystem LHD").press("?")
    expect(tab.page.locator("#help")).to_be_hidden()
    tab.keys.press("Escape")
    tab.keys.press("Control+/")
    expect(tab.page.locator("#help")).to_contain_text("Undo your last change")


def test_a_key_steps_through_the_blank_lines(room):
    tab = room.open(room.study("road-tunnel"), "assessment/A-1")
    tab.field("PFD of LHD").focus()
    for key, label in [("Alt+n", "Tag of the new subsystem"), ("Alt+n", "Severity of the new rule")]:
        tab.keys.press(key)
        expect(tab.field(label)).to_be_focused()
    tab.keys.press("Alt+Shift+n")
    expect(tab.field("Tag of the new subsystem")).to_be_focused()


def test_chosen_colours_outlast_a_reload_and_reach_the_charts(room):
    tab = room.open(room.study("road-tunnel"), "assessment/A-1")
    tab.button("Keys and terms").click()
    tab.page.get_by_label("Colours").select_option("dark")
    tab.page.reload()
    expect(tab.page.locator("html")).to_have_attribute("data-theme", "dark")
    badge = tab.target.locator(".badge").evaluate("(one) => getComputedStyle(one).backgroundColor")
    expect(tab.page.locator(f"#curve [fill='{svg.SIL_TINTS['2']}']")).to_have_css("fill", badge)


def test_every_colour_of_the_charts_has_a_token():
    styles = (ROOT / "static/silroom.css").read_text(encoding="utf-8")
    colours = set(re.findall(r'"(#\w{6})"', (ROOT / "app/charts/svg.py").read_text(encoding="utf-8")))
    # The neutral grey reads on both grounds.
    assert {colour for colour in colours if f'[fill="{colour}"]' not in styles} == {svg.NEUTRAL}


def test_an_error_page_says_what_to_do_and_leads_back(room):
    study = room.study("road-tunnel")
    tab = room.tab(study.user, study.address("/nowhere"))
    expect(tab.page.locator("main")).to_contain_text("Check the address")
    tab.follow("Back to the project")
    expect(tab.page.locator("h1")).to_have_text("SIFs")
