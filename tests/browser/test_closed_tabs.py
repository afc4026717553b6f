"""What waits in a browser when its tab is closed."""

import pytest
from playwright.sync_api import expect

from app.exchange.examples import example_project
from app.store.people import credentials
from app.web.access import COOKIE
from tests.support.study import Study

WORKSHEET = "assessment/A-1"
SUBSYSTEMS = "hazard/H-1/mitigation/subsystems"


@pytest.fixture
def study(room):
    return room.study("road-tunnel")


@pytest.fixture
def tab(room, study):
    return room.open(study, WORKSHEET)


def pfds(study):
    return {row.tag: row.pfd.text for row in study.project.hazards[0].mitigation.subsystems}


def toasts(tab):
    return tab.page.locator("#toasts")


def cut_off(tab):
    tab.page.route("**/edits", lambda route: route.abort())


def close(tab):
    tab.page.goto("about:blank")
    tab.page.close()


def sign_in(room, tab, user):
    token = credentials.issue(room.site.database, user.id)
    tab.page.context.add_cookies([{"name": COOKIE, "value": token, "url": room.site.url}])


@pytest.mark.parametrize("page", [WORKSHEET, "/history"])
def test_every_kind_of_change_is_saved_in_order_when_the_project_is_opened_again(room, study, tab, page):
    room.site.stop()
    expect(toasts(tab)).to_contain_text("connection is lost")
    tab.enter("PFD of FSS", "0.03")
    tab.enter("PFD of FSS", "0.06")
    tab.field("ASE needs OMS").click()
    tab.enter("Tag of the new subsystem", "UPS")
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.evaluate("navigator.clipboard.writeText('0.5\\n0.4')")
    tab.field("PFD of LHD").press("Control+v")
    expect(toasts(tab)).to_contain_text("will be pasted")
    tab.keys.press("Alt+a")
    tab.keys.type("Check the fans\n")
    close(tab)
    room.site.start()

    again = room.beside(tab, study.address(page))
    expect(toasts(again)).to_contain_text("6 changes were saved")
    expect(toasts(again)).to_contain_text("Added subsystem UPS")
    again.saved()
    summaries = [summary for summary in reversed(study.history) if "after version" not in summary]
    for summary, word in zip(summaries[-6:], ["0.03", "0.06", "OMS", "UPS", "0.5", "ACT-1"], strict=True):
        assert word in summary

    later = room.beside(tab, study.address(WORKSHEET))
    later.save("PFD of IAD", "0.07")
    expect(toasts(later)).to_be_empty()
    expect(later.page.get_by_role("alert")).to_have_count(0)
    later.keys.press("Alt+a")
    expect(later.page.locator("#jot textarea")).to_have_value("")
    assert study.version == 8


@pytest.mark.parametrize("first_page", [WORKSHEET, "/history"])
def test_a_kept_change_does_not_overwrite_a_later_one(room, study, tab, first_page):
    cut_off(tab)
    tab.enter("PFD of FSS", "0.03")
    close(tab)
    study.set(f"{SUBSYSTEMS}/FSS/pfd/value", "0.09", user=study.join("Scribe", "scribe"))
    again = room.beside(tab, study.address(first_page))
    expect(toasts(again)).to_contain_text("1 change was not saved")
    assert pfds(study)["FSS"] == "0.09"
    again.page.goto(study.address(WORKSHEET))
    expect(again.page.get_by_role("alert")).to_contain_text("Scribe changed this")
    again.button("Use mine: 0.03").click()
    again.saved()
    assert pfds(study)["FSS"] == "0.03"


def test_a_change_whose_answer_was_lost_is_not_applied_again(room, study, tab):
    def lose_answer(route):
        route.fetch()
        route.abort()

    tab.page.route("**/edits", lose_answer)
    tab.keys.press("Alt+a")
    tab.keys.type("Check the fans\n")
    expect(toasts(tab)).to_contain_text("Not saved yet")
    tab.page.unroute_all(behavior="wait")
    cut_off(tab)
    close(tab)
    assert len(study.project.notes) == 1
    expect(toasts(room.beside(tab, study.address()))).to_contain_text("1 change was saved")
    assert len(study.project.notes) == 1


@pytest.mark.parametrize("has_locks", [True, False], ids=["https", "meeting room"])
def test_open_tabs_send_what_a_crashed_one_left_once(room, study, has_locks):
    blank = room.tab(study.user)
    if not has_locks:
        blank.page.context.add_init_script("delete Navigator.prototype.locks")
    # A page that crashes takes keys, but never hears that it is closing.
    only_keys = "{ const add = addEventListener; addEventListener = (...all) => all[0] === 'keydown' && add(...all) }"
    crashing = room.beside(blank, study.address(WORKSHEET), only_keys)
    cut_off(crashing)
    crashing.enter("Tag of the new subsystem", "UPS")
    crashing.enter("PFD of FSS", "0.03")
    survivors = [room.beside(blank, study.address(WORKSHEET)) for _ in range(2)]
    survivors[0].save("PFD of IAD", "0.07")
    assert study.version == 2
    crashing.page.close()
    survivors[0].save("PFD of IAD", "0.08")
    for survivor in survivors:
        expect(survivor.field("PFD of FSS")).to_have_value("0.03")
        survivor.saved()
    assert study.version == 5


def test_two_closed_tabs_both_keep_their_changes(room, study, tab):
    other = room.beside(tab, study.address(WORKSHEET))
    for closing, tag in ((tab, "FSS"), (other, "IAD")):
        cut_off(closing)
        closing.enter(f"PFD of {tag}", "0.03")
    close(tab)
    other.page.goto("about:blank")
    again = room.beside(tab, study.address(WORKSHEET))
    expect(again.page.locator("#version")).to_have_text("v3")
    assert pfds(study)["FSS"] == pfds(study)["IAD"] == "0.03"


def test_half_typed_text_comes_back_but_is_not_saved(room, study, tab):
    tab.keys.press("Alt+a")
    tab.keys.type("Ask the vend")
    tab.keys.press("Escape")
    cut_off(tab)
    tab.field("Name of subsystem TVS").fill("Jet fa")
    close(tab)
    again = room.beside(tab, study.address(WORKSHEET))
    expect(again.field("Name of subsystem TVS")).to_have_value("Jet fa")
    expect(again.page.get_by_role("alert")).to_contain_text("Typed earlier, and not saved yet")
    again.keys.press("Alt+a")
    expect(again.page.locator("#jot textarea")).to_have_value("Ask the vend")
    assert study.version == 1


def test_kept_changes_wait_for_their_own_user_and_project(room, study, tab):
    cut_off(tab)
    tab.enter("PFD of FSS", "0.03")
    close(tab)
    other_study = Study(room.site.database, example_project("road-tunnel"), study.user)
    for opened, user in ((other_study, study.user), (study, study.join("Scribe", "scribe"))):
        sign_in(room, tab, user)
        stranger = room.beside(tab, opened.address(WORKSHEET))
        # Longer than a page takes to claim what is its own.
        stranger.page.wait_for_timeout(1000)
        stranger.save("PFD of IAD", "0.07")
        expect(stranger.field("PFD of FSS")).to_have_value("0.04")
        expect(toasts(stranger)).to_be_empty()
        close(stranger)
    sign_in(room, tab, study.user)
    expect(toasts(room.beside(tab, study.address()))).to_contain_text("1 change was saved")
    assert (pfds(study)["FSS"], pfds(other_study)["FSS"]) == ("0.03", "0.04")


def test_an_open_tab_does_not_save_under_the_next_users_name(room, study, tab):
    sign_in(room, tab, study.join("Scribe", "scribe"))
    with tab.page.expect_navigation():
        tab.enter("PFD of FSS", "0.03")
    tab.save("PFD of IAD", "0.07")
    assert pfds(study)["FSS"] == "0.04"
    sign_in(room, tab, study.user)
    tab.page.reload()
    expect(tab.page.locator("#version")).to_have_text("v3")
    assert pfds(study)["FSS"] == "0.03"


def test_a_kept_undo_takes_back_the_change_that_it_was_meant_for(room, study, tab):
    tab.save("PFD of LHD", "0.5")
    cut_off(tab)
    tab.enter("PFD of FSS", "0.03")
    for _ in range(2):
        tab.button("Undo").click()
    close(tab)
    study.set(f"{SUBSYSTEMS}/IAD/pfd/value", "0.07")
    expect(toasts(room.beside(tab, study.address()))).to_contain_text("other changes since you pressed Undo")
    assert [pfds(study)[tag] for tag in ("LHD", "FSS", "IAD")] == ["0.5", "0.04", "0.07"]


def test_a_page_works_where_storage_is_refused(room, study):
    refusal = "Storage.prototype.setItem = () => { throw new DOMException('', 'QuotaExceededError') }"
    tab = room.beside(room.tab(study.user), study.address(WORKSHEET), refusal)
    tab.save("PFD of FSS", "0.03")
    assert pfds(study)["FSS"] == "0.03"
