"""Chromium with WebKit's two limits put on it, so that every run checks them."""

import re

import pytest
from playwright.sync_api import expect

from app.resources import STATIC
from tests.support.other_browsers import CUT_FIELDS, DRAG

NO_FIELD_SIZING = "CSS.supports = (name) => name !== 'field-sizing'"
FEW_ADDRESS_CHANGES = """
const replaceState = history.replaceState.bind(history);
let calls = 0;
history.replaceState = (...given) => {
  if (++calls > 100) throw new DOMException("More than 100 times per 10 seconds", "SecurityError");
  replaceState(...given);
};
"""
FEW_FRAMES = "async () => { for (let frame = 0; frame < 5; frame++) await new Promise(requestAnimationFrame) }"
STYLESHEET = re.sub(r"/\*.*?\*/", "", (STATIC / "silroom.css").read_text(encoding="utf-8"), flags=re.DOTALL)
LONG_NAME = "High pressure alarm with operator action in the central control room, within ten minutes"


def test_the_script_sizes_every_field_that_the_stylesheet_sizes():
    rules = re.findall(r"([^{}]+)\{([^{}]*field-sizing: content[^{}]*)\}", STYLESHEET)
    [listed] = re.findall(r'const SIZED =\s+"(.*)"', (STATIC / "js" / "field-sizes.js").read_text(encoding="utf-8"))
    assert {name.strip() for selectors, _ in rules for name in selectors.split(",")} == set(listed.split(", "))
    assert [selectors for selectors, body in rules if "var(--text-size" not in body] == []


@pytest.mark.parametrize("change", ["typed", "by someone else", "narrower window"])
def test_fields_show_all_their_text_without_field_sizing(room, change):
    study = room.study("gas-plant")
    blank = room.tab(study.user)
    stylesheet = STYLESHEET.replace("field-sizing: content;", "")
    blank.page.context.route("**/silroom.css*", lambda route: route.fulfill(body=stylesheet, content_type="text/css"))
    tab = room.beside(blank, study.address("assessment/A-1"), NO_FIELD_SIZING)
    name = tab.field("Name of layer PSV-101").first
    if change == "typed":
        name.fill(LONG_NAME)
    else:
        study.set("layer/PSV-101/name", LONG_NAME)
    expect(name).to_have_value(LONG_NAME)
    if change == "narrower window":
        tab.page.set_viewport_size({"width": 1280, "height": 768})
    tab.page.evaluate(FEW_FRAMES)
    assert tab.page.evaluate(f"() => {{ {CUT_FIELDS} }}") == []
    assert name.bounding_box()["height"] > 40


def test_a_long_drag_of_the_slider_reaches_the_result_and_the_address(room):
    study = room.study("road-tunnel")
    tab = room.beside(room.tab(study.user), study.address("assessment/A-1"), FEW_ADDRESS_CHANGES)
    name, value = tab.page.evaluate(f"() => {{ {DRAG} }}")
    expect(tab.page).to_have_url(re.compile(re.escape(f"?{name}={value}") + "$"))
    tab.page.wait_for_function("value => document.querySelector('[type=range]').defaultValue == +value", arg=value)
