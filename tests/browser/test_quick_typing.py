"""A scribe who uses only the keyboard, and does not wait for the page."""

import pytest
from playwright.sync_api import expect


@pytest.fixture
def study(room):
    return room.study("gas-plant")


@pytest.fixture
def tab(room, study):
    return room.open(study, "assessment/A-1")


def keys(tab, *strokes):
    """A key's name is in angle brackets."""
    for stroke in strokes:
        tab.keys.press(stroke[1:-1]) if stroke.startswith("<") else tab.keys.type(stroke)


def causes(study):
    return study.project.hazards[0].causes


def test_a_layer_typed_before_its_new_cause_has_arrived_lands_on_that_cause(tab, study):
    held = []
    tab.page.route("**/edits", lambda route: held.append(route) if not held else route.continue_())
    tab.field("Name of the new cause").focus()
    keys(tab, "Bypass open", "<Tab>", "<Tab>", "0.2", "<Alt+s>", "Site log", "<Enter>", "<ArrowUp>", "Car se")
    study.set("project/description", "A morph in the meantime")
    expect(tab.page.locator("#version")).to_have_text("v2")
    keys(tab, "al", "<Tab>", "<Tab>", "0.1", "<Enter>", "Half typ")
    held[0].continue_()
    expect(tab.field("PFD of Car seal")).to_have_value("0.1")
    expect(tab.field("New layer or factor of cause 3")).to_be_focused()
    expect(tab.field("New layer or factor of cause 3")).to_have_value("Half typ")
    assert [cause.layers for cause in causes(study)[1:]] == [["PSV-101"], ["Car seal"]]
    assert (causes(study)[2].frequency.text, causes(study)[2].frequency.source) == ("0.2", "Site log")


def test_typing_after_escape_replaces_the_value_and_undo_can_be_redone(tab, study):
    tab.field("Frequency of cause 1").select_text()
    keys(tab, "x", "<Escape>", "4", "<Enter>")
    tab.saved()
    assert causes(study)[0].frequency.text == "4"
    keys(tab, "<Control+z>")
    expect(tab.field("Frequency of cause 1")).to_have_value("0.1")
    keys(tab, "<Control+y>")
    expect(tab.field("Frequency of cause 1")).to_have_value("4")


def test_the_source_key_works_from_a_name_and_a_row_is_swapped_and_removed(tab, study):
    tab.field("Name of cause 1").focus()
    keys(tab, "<Alt+s>", "Site log", "<Enter>", "<ArrowDown>", "LAH-402", "<Enter>")
    expect(tab.field("PFD of LAH-402")).to_be_visible()
    keys(tab, "<Alt+r>")
    tab.saved()
    first = causes(study)[0]
    assert (first.name[:22], first.frequency.source) == ("Pressure control valve", "Site log")
    assert first.layers == ["LAH-402"]


def test_enter_brings_a_refused_row_back_and_escape_discards_one(tab, study):
    tab.field("New layer or factor of cause 2").focus()
    keys(tab, "Ignition", "<Tab>", "M", "<Tab>", "1.3", "<Enter>")
    expect(tab.page.locator("#saving")).to_have_text("1 not saved")
    keys(tab, "<Enter>", "0.3", "<Enter>")
    tab.saved()
    assert [(modifier.name, modifier.probability.text) for modifier in causes(study)[1].modifiers] == [
        ("Ignition", "0.3")
    ]
    tab.field("New layer or factor of cause 2").focus()
    keys(tab, "0.3", "<Enter>")
    expect(tab.page.locator("#notes")).to_contain_text("looks like a value")
    keys(tab, "<Escape>")
    tab.saved()


def test_enter_goes_back_to_where_the_tabbing_began_and_keeps_the_line_in_view(room):
    study = room.study()
    tab = room.open(study, "/hazards")
    keys(tab, "<Alt+n>", *(stroke for number in range(26) for stroke in ("<Tab>", f"N{number}", "<Enter>")))
    tab.saved()
    assert [hazard.name for hazard in study.project.hazards] == [f"N{number}" for number in range(26)]
    expect(tab.field("Tag of the new hazard")).to_be_in_viewport()


def hold_the_first_edit(tab):
    held = []
    tab.page.route("**/edits", lambda route: held.append(route) if not held else route.continue_())
    return lambda: (tab.page.wait_for_timeout(100), held[0].continue_())


def pfds(study):
    return {layer.tag: layer.pfd.text for layer in study.project.layers}


def test_what_is_typed_after_swapping_a_layer_goes_to_the_new_one(tab, study):
    release = hold_the_first_edit(tab)
    tab.field("Tag of layer PSV-101").first.select_text()
    keys(tab, "PSV-301", "<Tab>", "<Tab>", "0.5", "<Enter>")
    release()
    expect(tab.field("PFD of PSV-301")).to_have_value("0.5")
    tab.saved()
    assert (pfds(study)["PSV-301"], pfds(study)["PSV-101"]) == ("0.5", "0.01")


def test_going_up_waits_for_the_row_that_was_just_added(tab, study):
    release = hold_the_first_edit(tab)
    tab.field("New layer or factor of cause 1").focus()
    keys(tab, "FF-1", "<Tab>", "Rel", "<Tab>", "0.1", "<Enter>", "<ArrowUp>", "GG-1", "<Enter>")
    release()
    expect(tab.field("PFD of GG-1")).to_have_value("0.1")
    tab.saved()
    assert causes(study)[0].layers == ["PAH-102", "PSV-101", "GG-1"]


def refuse_a_cause_with_a_layer(tab):
    tab.field("Name of the new cause").focus()
    keys(tab, "Third", "<Tab>", "<Tab>", "often", "<Enter>")
    expect(tab.page.locator("#saving")).to_have_text("1 not saved")
    keys(tab, "<ArrowUp>", "HH-1", "<Tab>", "<Tab>", "0.1", "<Enter>")
    expect(tab.page.locator("#saving")).to_have_text("2 not saved")


def test_a_discarded_cause_takes_its_layers_along_and_names_them(tab, study):
    refuse_a_cause_with_a_layer(tab)
    cause, layer = (tab.page.locator(".bubble", has_text=words).bounding_box() for words in ("Third", "HH-1"))
    assert cause["y"] + cause["height"] <= layer["y"]
    keys(tab, "<ArrowDown>", "<Escape>")
    expect(tab.page.locator("#toasts")).to_contain_text("HH-1, 0.1")
    tab.saved()
    assert len(causes(study)) == 2


def test_undo_in_a_refused_field_restores_its_value(tab):
    field = tab.field("PFD of PSV-101")
    before = field.first.input_value()
    field.first.fill("7")
    keys(tab, "<Enter>")
    expect(tab.page.locator("#saving")).to_have_text("1 not saved")
    tab.page.reload()
    expect(field.first).to_be_focused()
    keys(tab, "<Control+z>")
    expect(field.first).to_have_value(before)
    tab.saved()


@pytest.mark.parametrize("start", [["<Enter>"], ["Third", "<Tab>", "<Tab>"]], ids=["recalled", "retyped"])
def test_the_layers_of_a_refused_cause_wait_for_its_correction(tab, study, start):
    refuse_a_cause_with_a_layer(tab)
    keys(tab, "<ArrowDown>", *start, "0.2", "<Enter>")
    expect(tab.field("PFD of HH-1")).to_have_value("0.1")
    tab.saved()
    assert [cause.layers for cause in causes(study)[1:]] == [["PSV-101"], ["HH-1"]]
