import pytest
from playwright.sync_api import expect

from app.resources import STATIC
from app.web import guard

SUBSYSTEMS = "hazard/H-1/mitigation/subsystems"


@pytest.fixture
def study(room):
    return room.study("road-tunnel")


@pytest.fixture
def tab(room, study):
    return room.open(study, "assessment/A-1")


def pfd(study, tag):
    return next(row.pfd.text for row in study.project.hazards[0].mitigation.subsystems if row.tag == tag)


@pytest.mark.parametrize(
    "label", ["Name of subsystem IAD", "Condition of rule 4", "Name of the new subsystem", "Rationale"]
)
def test_other_peoples_changes_take_neither_focus_nor_half_typed_text(study, tab, label):
    tab.field(label).fill("")
    tab.keys.type("half ped")
    for _ in range(3):
        tab.keys.press("ArrowLeft")
    study.do("move", f"{SUBSYSTEMS}/IAD", by=-1)
    study.do("duplicate", "hazard/H-1/mitigation/rules/4")
    study.set(f"{SUBSYSTEMS}/OMS/pfd/value", "0.002")
    tab.shows("Unreachable", "set by OMS")
    tab.keys.type("ty")
    expect(tab.field(label)).to_have_value("half typed")
    expect(tab.field("PFD of OMS")).to_have_value("0.002")
    assert study.version == 4


def test_a_field_that_only_has_the_focus_follows_other_peoples_edits(study, tab):
    tab.save("PFD of LHD", "0.03")
    tab.keys.press("ArrowUp")
    study.set(f"{SUBSYSTEMS}/LHD/pfd/value", "0.04")
    expect(tab.field("PFD of LHD")).to_have_value("0.04")
    tab.keys.type("0.05\n")
    tab.saved()
    assert pfd(study, "LHD") == "0.05"


@pytest.mark.parametrize(("choice", "kept"), [("Use mine: 0.07", "0.07"), ("Keep theirs: 0.06", "0.06")])
def test_two_edits_to_one_field_raise_a_conflict(room, study, tab, choice, kept):
    other = room.open(study, "assessment/A-1", study.join("Scribe", "scribe"))
    tab.field("PFD of IAD").fill("0.07")
    other.save("PFD of IAD", "0.06")
    expect(tab.page.locator("#version")).to_have_text("v2")
    tab.keys.press("Enter")
    expect(tab.page.get_by_role("alert")).to_contain_text("Scribe changed this")
    assert pfd(study, "IAD") == "0.06"
    tab.button(choice).click()
    tab.saved()
    for browser in (tab, other):
        expect(browser.field("PFD of IAD")).to_have_value(kept)


def test_text_for_a_row_that_someone_removes_is_shown_not_dropped(study, tab):
    tab.field("Name of subsystem IAD").fill("Cameras")
    study.do("remove", f"{SUBSYSTEMS}/IAD", options={"clear_uses": True})
    expect(tab.page.locator("#toasts")).to_contain_text("not saved:\nCameras")


def test_after_a_restart_pages_catch_up_and_send_what_was_typed(room, study, tab):
    room.site.stop()
    expect(tab.page.locator("#toasts")).to_contain_text("connection is lost")
    tab.enter("PFD of FSS", "0.03")
    tab.field("Name of subsystem TVS").fill("Jet fa")
    study.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    room.site.start()
    tab.shows("4.10e-3")
    expect(tab.page.locator("#version")).to_have_text("v3")
    expect(tab.page.locator("#toasts")).to_be_empty()
    expect(tab.field("Name of subsystem TVS")).to_have_value("Jet fa")
    assert pfd(study, "FSS") == "0.03"


def test_refused_text_survives_a_reload(tab):
    tab.enter("PFD of FSS", "4")
    expect(tab.page.get_by_role("alert")).to_contain_text("above 1")
    tab.page.reload()
    expect(tab.field("PFD of FSS")).to_have_value("4")
    expect(tab.page.get_by_role("alert")).to_contain_text("above 1")


@pytest.mark.parametrize("cdn", ["works", "fails", "stalls", "lies", "offline"])
def test_htmx_comes_from_the_cdn_or_else_from_the_server(room, study, cdn):
    room.site.stop()
    room.site.offline = cdn == "offline"
    room.site.start()
    tab, asked = room.tab(study.user), []

    def answer(route):
        body = (STATIC / guard.HTMX_FILE).read_bytes() if cdn == "works" else b"throw 1"
        if cdn == "fails":
            route.abort()
        elif cdn != "stalls":
            route.fulfill(body=body, content_type="text/javascript", headers={"Access-Control-Allow-Origin": "*"})

    tab.page.route(lambda url: not url.startswith(room.site.url), answer)
    tab.page.on(
        "request",
        lambda request: (
            "htmx" in request.url.split("/")[-1]
            and "load" not in request.url
            and asked.append(request.url == guard.HTMX_CDN)
        ),
    )
    for name in ("One", "Two"):
        tab.page.goto(f"/projects/{study.id}/details", wait_until="domcontentloaded")
        tab.save("Project name", name)
        expect(tab.page.locator(".crumbs")).to_have_text(name)
    assert asked == {"works": [True, True], "offline": [False, False]}.get(cdn, [True, False, False])
    room.errors[:] = [error for error in room.errors if "integrity" not in error]
