import re

import pytest

from app.report.pdf_writer import typeset
from app.report.report_inputs import from_store
from tests.support.options import Inside, relief_valve, second_pump, tank_farm
from tests.support.pdf import pages_of
from tests.web.test_api import api_client


@pytest.fixture
def study(sqlite_site):
    return tank_farm(sqlite_site.database)


def test_an_option_is_made_read_and_applied_through_the_api(sqlite_site, study):
    api, home = api_client(sqlite_site, study.user), f"/projects/{study.id}"

    def target(**params):
        return api.get(f"{home}/results", params=params).json()["sifs"]["SIF-1"]["target_pfd"]

    option = api.post(f"{home}/edits", json={"edits": [{"op": "add", "path": ["option"]}]}).json()["created"]
    edit = {"op": "set", "path": study.path("layer/LAH/pfd/value"), "value": "0.5"}
    assert api.post(f"{home}/edits", json={"option": option, "edits": [edit]}).status_code == 200
    # A blank id is not "no option": the edit must not reach the study.
    assert api.post(f"{home}/edits", json={"option": "", "edits": [edit]}).status_code == 404
    assert api.get(f"{home}/results", params={"option": "0"}).status_code == 404
    assert [target(), target(option=option)] == pytest.approx([2e-3, 2e-5 / (0.1 * 0.5)])
    [listed] = api.get(f"{home}/options").json()
    assert [change["words"] for change in listed["changes"]] == ["Change the PFD of layer LAH from 0.1 to 0.5."]
    api.post(f"{home}/edits", json={"edits": [{"op": "apply", "option": option, "basis": listed["basis"]}]})
    assert target() == pytest.approx(4e-4)


def test_every_link_inside_an_option_opens_and_none_offers_to_adopt(sqlite_site, study):
    option = second_pump(study)
    option.do("duplicate", "hazard/H-1")
    home, client = study.address(f"/in/{option.option_id}"), sqlite_site.client(study.user)
    waiting, seen = {home, f"{home}/jump?search=o"}, set()
    while waiting:
        seen.add(address := waiting.pop())
        page = client.get(address)
        assert page.status_code == 200, address
        if address.startswith(home):
            assert not re.search('"op": "(adopt|accept)"', page.text), address
            waiting |= set(re.findall(r'href="(/projects/[^"#?]+)', page.text)) - seen
    assert any(address.endswith("states.csv") for address in seen)
    rule = {"rule": "", "text": "Standby fails"}
    check = f"/hazards/{study.project.hazards[1].id}/rule-check"
    assert client.post(home + check, json=rule).json()["message"] == ""
    assert "Standby" in client.post(study.address(check), json=rule).json()["message"]

    added = option.laid.project.hazards[-1]
    assert option.do("note", text="Ask the vendor", about=("hazard", added.id)).entry
    assert [(note.text, note.subject) for note in study.project.notes] == [("Ask the vendor", None)]
    study.do("apply", option=option.option_id)
    assert "applied it or removed it" in client.get(home).text


def test_a_revision_keeps_its_options_and_the_report_prints_those_that_are_marked(sqlite_site, study):
    relief_valve(study)
    second_pump(study)
    Inside(study, "<b>Stale</b>").set("sif/SIF-1/name", "Trip")
    study.set("sif/SIF-1/name", "Level trip")
    for tag in ("OPT-2", "OPT-3"):
        study.set(f"option/{tag}/in_report", "true")
    revision = study.issue("A", study.join("Reviewer", "reviewer"))
    study.do("remove", "option/OPT-2/changes/1")
    study.do("remove", "option/OPT-1")

    client = sqlite_site.client(study.user)
    then = client.get(study.address(f"/at/{revision.version}/options")).text
    assert "Add layer PSV (kind relief, PFD 0.1)." in then
    assert "<b>Stale" not in then
    assert "Apply to the study" not in then
    compared = client.get(study.address(f"/compare?old={revision.version}")).text
    assert "Removed change to H-2 › subsystems › P2 in OPT-2" in compared

    text = " ".join(pages_of(typeset(study.read(from_store, revision.id, None, False), None)))
    assert "Add subsystem P2 in H-2 (name “Diesel pump”, PFD 0.2)." in text
    assert "SIF-2 Deluge SIL 2 PFD ≤ 4.00e-3 SIL 1 PFD ≤ 2.00e-2" in text
    assert "Left out. The study has changed this" in text
    assert "Relief valve" not in text
