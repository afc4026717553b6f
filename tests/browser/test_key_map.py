"""Where each key applies, and keys that are typed while the page changes."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def study(room):
    return room.study("gas-plant")


@pytest.fixture
def tab(room, study):
    return room.open(study, "assessment/A-1")


def test_the_help_lists_the_key_map(tab):
    tab.keys.press("Control+/")
    rows = tab.page.locator("#help-keys tr")
    expect(rows.first).to_have_text("Anywhere")
    expect(rows.filter(has_text="Move between cells").locator("kbd")).to_have_text(["←", "↑", "→", "↓", "Tab"])
    expect(rows.filter(has_text="Redo it").locator("kbd")).to_have_text(["Ctrl+Y", "Ctrl+Shift+Z"])


@pytest.mark.parametrize("dialog_key", ["Control+k", "Control+/"])
def test_undo_does_not_reach_the_project_behind_a_dialog(tab, study, dialog_key):
    tab.save("Frequency of cause 1", "4")
    for key in (dialog_key, "Control+z", "Escape"):
        tab.keys.press(key)
    tab.saved()
    assert study.version == 2


def test_a_shortcut_with_one_more_modifier_is_another_key(tab, study):
    tab.field("Name of cause 1").focus()
    tab.keys.press("Alt+Shift+r")
    tab.saved()
    assert study.version == 1


def open_without_scripts(tab, address):
    """Gives the function that lets the page's modules load."""
    held = []
    tab.page.route("**/js/main.js", lambda route: held.append(route))
    tab.page.goto(address, wait_until="commit")
    expect(tab.page.locator("#confirm")).to_be_attached()
    return lambda: held[0].continue_()


def test_a_shortcut_before_the_scripts_have_loaded_is_kept(tab, study):
    release = open_without_scripts(tab, study.address("/hazards"))
    tab.keys.press("Alt+n")
    tab.keys.type("H-99\n")
    release()
    expect(tab.page.locator("#version")).to_have_text("v2")
    assert study.project.hazards[-1].tag == "H-99"


def test_typing_before_the_scripts_have_loaded_is_kept(tab, study):
    release = open_without_scripts(tab, study.address("assessment/A-1"))
    tab.field("Frequency of cause 1").select_text()
    tab.keys.type("4\n")
    release()
    expect(tab.page.locator("#version")).to_have_text("v2")
    assert study.project.hazards[0].causes[0].frequency.text == "4"


def test_keys_after_a_jump_go_once_to_the_page_that_opens(tab, study):
    searches = []
    tab.page.route("**/jump?search=hazards", lambda route: searches.append(route))
    tab.field("Name of cause 1").focus()
    tab.keys.press("Control+k")
    tab.keys.type("hazards\n")
    tab.keys.press("Alt+n")
    tab.keys.type("H-99\n")
    searches[0].continue_()
    expect(tab.page.locator("#version")).to_have_text("v2")
    assert study.project.hazards[-1].tag == "H-99"
    tab.page.reload()
    expect(tab.page.locator("#here")).to_contain_text("here")
    expect(tab.field("Tag of the new hazard")).not_to_be_focused()


def test_keys_after_a_jump_without_a_match_stay_in_the_search(tab):
    tab.keys.press("Control+k")
    tab.keys.type("zzz\nq")
    expect(tab.page.locator("#jump input")).to_have_value("zzzq")


def test_keys_after_a_link_go_to_the_page_that_opens(tab, study):
    modules = []
    tab.page.route("**/js/main.js", lambda route: modules.append(route))
    # In one turn of the script, so that the key comes before the new page on any machine.
    tab.page.get_by_role("link", name="Hazards", exact=True).evaluate(
        """(link) => {
            link.click();
            link.dispatchEvent(new KeyboardEvent("keydown", { key: "n", altKey: true, cancelable: true }));
        }"""
    )
    expect(tab.field("Tag of the new hazard")).to_be_attached()
    expect(tab.page.locator("#confirm")).to_be_attached()
    tab.keys.type("H-99\n")
    modules[0].continue_()
    expect(tab.page.locator("#version")).to_have_text("v2")
    assert study.project.hazards[-1].tag == "H-99"


def test_keys_stay_with_the_page_after_a_download_and_a_refused_search_shows_no_matches(room, study):
    tab = room.open(study, "/exchange")
    with tab.page.expect_download():
        tab.page.get_by_role("link", name="JSON Schema").click()
    tab.keys.press("Control+k")
    expect(tab.page.locator("#jump a").first).to_be_visible()
    tab.page.route("**/jump?*", lambda route: route.fulfill(status=502, content_type="text/html", body="<a>Proxy</a>"))
    tab.keys.type("h")
    expect(tab.page.locator("#jump")).to_have_text("The server cannot be reached.")
    tab.page.unroute("**/jump?*")
    tab.page.context.clear_cookies()
    tab.keys.type("a")
    expect(tab.page.locator("#jump")).to_have_text("You are signed out.")


def test_the_more_flyout_takes_the_focus_gives_it_back_and_closes_behind_it(tab):
    flyout = tab.page.locator(".flyout:popover-open")
    for more in tab.page.locator(".options").all()[:2] + tab.page.locator(".options").all()[-1:]:
        more.press("Enter")
        expect(flyout.locator("input, select, button").first).to_be_focused()
        tab.keys.press("Escape")
        expect(more).to_be_focused()
    tab.button("More about consequence 1").press("Enter")
    tab.keys.press("Space")
    expect(tab.page.locator("#version")).to_have_text("v2")
    expect(flyout.locator("button").first).to_be_focused()
    flyout.locator("button").last.press("Tab")
    expect(flyout).to_have_count(0)
