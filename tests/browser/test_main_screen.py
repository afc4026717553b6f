import pytest
from playwright.sync_api import expect


@pytest.fixture
def study(room):
    return room.study("road-tunnel")


@pytest.fixture
def tab(room, study):
    return room.open(study, "assessment/A-1")


def test_the_matrix_works_by_keyboard_like_a_spreadsheet(tab):
    tab.field("Tag of subsystem LHD").select_text()
    for key in ["ArrowDown"] * 5 + ["ArrowRight"] * 6 + ["Space"]:
        tab.keys.press(key)
    expect(tab.field("ASE needs OMS")).to_be_focused()
    tab.shows("4.10e-3")
    tab.keys.press("Control+z")
    tab.shows("2.09e-3")
    tab.keys.press("Alt+ArrowUp")
    expect(tab.page.locator("#matrix tbody th input").nth(4)).to_have_value("OMS")
    expect(tab.field("ASE needs OMS")).to_be_focused()


def test_a_pfd_shows_how_it_was_read_and_takes_a_source(study, tab):
    tab.save("PFD of IAD", "RRF 20")
    expect(tab.page.locator(".reading")).to_have_text("read as 0.05")
    tab.keys.press("ArrowUp")
    tab.keys.press("Alt+s")
    tab.keys.type("Vendor data\n")
    tab.saved()
    expect(tab.field("PFD of IAD")).to_be_focused()
    assert study.project.hazards[0].mitigation.subsystems[2].pfd.source == "Vendor data"


def test_bad_input_is_told_where_it_was_typed_and_kept(study, tab):
    tab.enter("PFD of FSS", "4")
    expect(tab.field("PFD of FSS")).to_have_attribute("aria-invalid", "true")
    tab.field("Tag of the new subsystem").fill("lhd")
    tab.enter("Name of the new subsystem", "Second detector")
    expect(tab.page.get_by_role("alert")).to_contain_text(["4 is above 1", "Duplicate subsystem tag"])
    expect(tab.page.locator("#saving")).to_have_text("2 not saved")
    assert study.version == 1
    tab.button("Correct it").click()
    tab.keys.type("LHD2\n")
    tab.field("PFD of FSS").press("Escape")
    tab.saved()
    expect(tab.field("PFD of FSS")).to_have_value("0.04")
    expect(tab.field("Name of subsystem LHD2")).to_have_value("Second detector")


def test_the_rule_editor_completes_underlines_and_keeps_a_half_written_rule(room, study, tab):
    rule = tab.field("Condition of rule 1")
    rule.fill("")
    for start in ("as", "f"):
        tab.keys.type(start)
        tab.keys.press("Tab")
    tab.keys.type("and ASF fails")
    expect(rule).to_have_value("ASE fails and ASF fails")
    expect(tab.page.locator("#logic")).to_contain_text("no function ASF; did you mean AFS?")
    assert study.version == 1
    tab.keys.press("Enter")
    for browser in (tab, room.open(study, "assessment/A-1")):
        browser.shows("Incomplete", "Rule 1")
        expect(browser.page.locator(".underlay mark").first).to_have_text("ASF")
        expect(browser.field("Condition of rule 1")).to_have_value("ASE fails and ASF fails")


def test_a_gap_in_the_logic_is_shown_with_an_example(tab):
    tab.menu("rule 4", "Remove")
    expect(tab.page.locator("#coverage")).to_contain_text("such as when every subsystem works")


def test_functions_are_renamed_moved_and_removed_in_place(tab):
    tab.button("Function ASE").click()
    tab.save("Tag of function ASE", "Auto vent")
    expect(tab.field("Condition of rule 1")).to_have_value('"Auto vent" fails and MSE fails and EE fails')
    tab.button("Function Auto vent").click()
    tab.button("Move left").click()
    expect(tab.page.locator("th.function > button")).to_have_text(["AFS", "Auto vent", "MFS", "MSE", "EE"])
    tab.button("Remove").click()
    expect(tab.page.get_by_role("dialog")).to_contain_text("rule 1 in H-1")
    tab.button("Go ahead").click()
    tab.shows("Incomplete")


def test_a_trial_pfd_saves_nothing(study, tab):
    tab.field("Trial PFD").fill("-2")
    expect(tab.page.locator("#trial-verdict")).to_contain_text("0.01: ✗ Catastrophic over the limit")
    tab.field("Trial PFD").fill("-3")
    expect(tab.page.locator("#trial-verdict")).to_contain_text("✓ tolerable")
    assert study.version == 1


def test_what_if_shows_the_functions_lost_the_rule_and_how_often(tab):
    tab.follow("What if")
    tab.button("Fail TVS").click()
    tab.button("Fail TOp").click()
    # 0.7 × 0.035 × 0.1 = 2.45e-3
    for text in ("Catastrophic", "by rule 1", "Functions lost: MFS, ASE, MSE and EE", "2.45e-3 a year"):
        expect(tab.page.locator("#outcome")).to_contain_text(text)
    tab.button("Restore all").click()
    expect(tab.page.locator(".fires")).to_contain_text("otherwise")


def test_the_state_table_is_filtered_paged_and_downloaded(tab):
    tab.follow("States")
    tab.choose("Show the states of", "Catastrophic")
    # PCS alone: 0.7 × 0.02 × Π(1 − PFD) of the other nine.
    expect(tab.page.locator("#states tbody tr").first).to_have_text("1 PCS MFS, ASE, MSE, EE Catastrophic 8.3e-3")
    tab.button("Next").click()
    expect(tab.page.locator("#states tbody td").first).to_have_text("26")
    with tab.page.expect_download() as download:
        tab.page.get_by_role("link", name="Download CSV").click()
    assert {line.split(",")[-2] for line in download.value.path().read_text().splitlines()[1:]} == {"Catastrophic"}


def test_a_participant_can_look_but_not_change(room, study):
    tab = room.open(study, "assessment/A-1", study.join("Participant", "participant"))
    tab.field("ASE needs OMS").click()
    expect(tab.field("ASE needs OMS")).to_be_checked()
    expect(tab.field("PFD of LHD")).not_to_be_editable()


def test_a_refused_row_does_not_swallow_the_next_and_survives_a_reload(study, tab):
    tab.field("Tag of the new subsystem").fill("FAN")
    tab.enter("PFD of the new subsystem", "5")
    expect(tab.page.get_by_role("alert")).to_contain_text("“FAN, 5” was not added")
    tab.keys.type("MCP\n")
    expect(tab.field("Tag of subsystem MCP")).to_be_visible()
    tab.page.reload()
    tab.button("Discard").click()
    tab.saved()
    assert study.version == 2


def test_spelling_a_choice_saves_only_the_final_one(study, tab):
    tab.field("Severity of rule 4").focus()
    tab.keys.type("Mod\n")
    tab.saved()
    assert (study.version, study.project.hazards[0].mitigation.rules[3].severity) == (2, "Moderate")


def test_a_slow_click_straight_after_typing_lands(tab):
    tab.field("PFD of LHD").fill("2.5%")
    tab.field("MSE needs FSS").click(delay=400)
    tab.saved()
    expect(tab.field("MSE needs FSS")).to_be_checked()


def test_undo_takes_back_a_refused_value_before_any_saved_change(study, tab):
    tab.save("Name of subsystem LHD", "Cable")
    tab.enter("PFD of FSS", "4")
    expect(tab.page.get_by_role("alert")).to_be_visible()
    tab.keys.press("Control+z")
    expect(tab.field("PFD of FSS")).to_have_value("0.04")
    assert study.version == 2
