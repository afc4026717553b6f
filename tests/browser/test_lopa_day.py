"""A LOPA day on a plant of sixty SIFs, with text and tags of real length."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.files import project_of
from tests.support.study import Study

PLANT = json.loads((Path(__file__).parents[1] / "support" / "plant-60.json").read_text(encoding="utf-8"))


@pytest.fixture
def plant(room):
    return Study(room.site.database, project_of(PLANT))


def press(tab, *steps):
    """A tuple is keys, and a string is text to type."""
    for step in steps:
        for key in step if isinstance(step, tuple) else ():
            tab.keys.press(key)
        if isinstance(step, str):
            tab.keys.type(step)
    tab.saved()


def test_a_scenario_of_two_causes_is_typed_from_blank_without_the_mouse(room):
    tab = room.open(room.study())
    tab.start_assessment("LOPA", "V-101A overpressure")
    press(tab, ("Alt+n",), "Safety: Maj", ("Tab",), "Rupture and jet fire", ("Enter",))
    press(tab, ("Alt+Shift+n",), "Ignition", ("Tab",), "M", ("Tab",), "0.3", ("Enter",))
    press(tab, ("Alt+n", "Alt+n"), "PIC-101A fails", ("Tab",), "C", ("Tab",), "0.1", ("Enter", "ArrowUp"))
    press(tab, "PSV-101A", ("Tab",), "R", ("Tab",), "0.01", ("Enter",))
    press(tab, "PAH-101A", ("Tab",), "Op", ("Tab", "Tab"), "N", ("Enter",))
    press(tab, "PAH-102A", ("Tab",), "Op", ("Tab",), "0.1", ("Tab",), "P", ("Enter", "Alt+n"))
    press(tab, "Valve left shut", ("Tab", "Tab"), "0.02", ("Enter", "ArrowUp"), "PSV-101A", ("Enter",))
    # (0.1 + 0.02) × 0.01 × 0.3 / 1e-5 = 36, and with the alarm on the first cause, 9.
    tab.shows("SIL 1", "RRF ≥ 36", "With recommendations: Below SIL 1")
    expect(tab.field("PAH-101A is credited on cause 1")).to_have_attribute("aria-checked", "false")
    expect(tab.page.locator("#causes")).to_contain_text("ACT-1")
    press(tab, ("Alt+t",))
    tab.shows("Adopted for SIF-1: SIL 1")


def test_a_scenario_fits_the_screen_and_the_day_goes_on_by_key(room, plant):
    tab = room.open(plant, "assessment/A-1")
    box = tab.page.locator("#causes").bounding_box()
    assert box["y"] + box["height"] <= 768
    is_whole = "fields => fields.every(field => field.scrollHeight <= field.clientHeight + 1)"
    assert tab.page.locator(".outline textarea").evaluate_all(is_whole)
    expect(tab.page.get_by_role("img", name="Used in 24 scenarios")).to_be_visible()

    tab.enter("Tag of layer FLARE-HDR", "FLARE-LP")
    tab.button("Copy it as FLARE-LP, here only").click()
    expect(tab.field("PFD of FLARE-LP")).to_have_value("0.1")
    tab.field("PAH-100A is credited on cause 1").click()
    tab.save("Reason for PAH-100A on cause 1", "Same transmitter as the loop")
    # (0.1 × 0.01 + 0.02 × 0.1 × 0.1 × 0.01) × 0.3 × 0.5 / 1e-4 = 1.503.
    tab.shows("RRF ≥ 1.51")

    with tab.page.expect_navigation():
        tab.keys.press("Alt+PageDown")
    tab.follow("2 of 60")
    tab.field("Adopt the target of 10-LAHH-101A").click()
    tab.button("Adopt 51 targets").click()
    expect(tab.page.locator(".heading")).to_contain_text("51 of 60 SIFs done")


def test_a_list_keeps_its_filter_and_a_train_is_copied_after_a_preview(room, plant):
    tab = room.open(plant, "/scenarios")
    expect(tab.page.locator("#differences")).to_contain_text("Manual valve at")
    tab.field("Search scenarios").fill("valve manual v-103a")
    expect(tab.page.locator("#scenarios tbody tr")).to_have_count(1)
    tab.follow("Register")
    tab.follow("All scenarios")
    expect(tab.field("Search scenarios")).to_have_value("valve manual v-103a")

    tab.follow("Register")
    tab.follow("Copy a train")
    for label, text in (("Find 1", "#A"), ("Replace 1", "#B")):
        tab.field(label).fill(text)
    tab.page.get_by_label("Only the SIFs").fill("inlet manifold")
    expect(tab.page.locator("#shared")).to_contain_text("FLARE-HDR")
    with tab.page.expect_navigation():
        tab.button("Copy 10 SIFs").click()
    expect(tab.page.locator("h1")).to_contain_text("10-PAHH-100B")


def test_closing_an_action_saves_the_answer_that_is_typed_beside_it(room):
    study = room.study()
    study.do("note", type="action", text="Fit an independent level switch")
    tab = room.open(study, f"/actions/{study.project.notes[0].id}")
    tab.page.get_by_label("Evidence").fill("WO-4471")
    tab.button("Close the action").click()
    expect(tab.page.locator("#status")).to_have_text("Closed")
    assert [answer.evidence for answer in study.project.notes[0].answers] == ["WO-4471"]


def test_the_answer_to_a_reviewer_can_be_typed_as_soon_as_its_form_opens(room):
    study = room.study("road-tunnel")
    reviewer = study.join("Rita", "reviewer")
    revision = study.issue("A", reviewer)
    study.do("note", user=reviewer, text="Which study gives this?", about=("revision", revision.id))
    tab = room.open(study, f"/revisions/{revision.id}")
    tab.button("Answer").click()
    tab.keys.type("See DS-12")
    expect(tab.page.get_by_label("Your answer to Rita")).to_have_value("See DS-12")
