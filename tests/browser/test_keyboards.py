"""Keys as other systems, layouts and input methods report them. The events are made up: no test runs on a Mac."""

import pytest
from playwright.sync_api import expect

PRESS = """(field, press) =>
  field.dispatchEvent(new KeyboardEvent("keydown", { bubbles: true, cancelable: true, ...press }))"""
MAC, WINDOWS = "MacIntel", "Win32"
OPTION = {"altKey": True}
# What Option types on a Polish, an American and a German Mac.
CHARACTERS = {"A": "ąå", "C": "ćç", "N": "ń~", "P": "Ļπ", "R": "£®", "S": "śß", "U": "¨"}


@pytest.fixture
def study(room):
    return room.study("gas-plant")


def open_on(room, study, platform):
    script = f"Object.defineProperty(navigator, 'platform', {{ value: '{platform}' }})"
    return room.beside(room.tab(study.user), study.address("assessment/A-1"), script)


def reaches_the_field(field, key, place, **more):
    field.focus()
    return field.evaluate(PRESS, {"key": key, "code": f"Key{place}", "keyCode": ord(place)} | more)


@pytest.mark.parametrize(
    ("platform", "modifiers"),
    [
        (MAC, OPTION),
        (MAC, OPTION | {"modifierAltGraph": True}),
        (WINDOWS, OPTION | {"ctrlKey": True}),
        (WINDOWS, OPTION | {"modifierAltGraph": True}),
    ],
    ids=["Option", "Option in Firefox", "Ctrl+Alt", "AltGr"],
)
def test_a_key_that_types_a_character_is_no_shortcut(room, study, platform, modifiers):
    tab = open_on(room, study, platform)
    field = tab.field("Name of cause 1")
    for place, characters in CHARACTERS.items():
        for key in [*characters, "Dead"]:
            assert reaches_the_field(field, key, place, **modifiers), (key, place)
    expect(field).to_be_focused()
    tab.saved()
    assert study.version == 1


@pytest.mark.parametrize(
    ("platform", "key", "place", "modifiers"),
    [(MAC, "å", "A", OPTION | {"ctrlKey": True}), (WINDOWS, "a", "Q", OPTION), (WINDOWS, "ф", "A", OPTION)],
    ids=["Control+Option", "AZERTY", "Cyrillic"],
)
def test_every_keyboard_has_the_shortcuts(room, study, platform, key, place, modifiers):
    tab = open_on(room, study, platform)
    assert not reaches_the_field(tab.field("Name of cause 1"), key, place, **modifiers)
    expect(tab.page.locator("#jot h2")).to_contain_text("Action for")


@pytest.mark.parametrize("composing", [{"keyCode": 229}, {"isComposing": True}], ids=["Safari", "others"])
def test_the_keys_of_an_input_method_only_choose_the_word(room, study, composing):
    tab = open_on(room, study, MAC)

    def choose_a_word(field):
        field.fill("圧力")
        for key in ("ArrowDown", "Tab", "Enter", "Escape"):
            assert field.evaluate(PRESS, {"key": key} | composing), key
        expect(field).to_be_focused()
        expect(field).to_have_value("圧力")

    for label in ("Name of cause 1", "Name of the new cause"):
        choose_a_word(tab.field(label))
        tab.keys.press("Escape")
    tab.keys.press("Control+Alt+a")
    choose_a_word(tab.page.locator("#jot textarea"))
    tab.saved()
    assert study.version == 1
