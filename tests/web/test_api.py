import re

import pytest

from tests.support.files import case_file
from tests.support.study import PASSWORD, new_user


def api_client(site, user):
    token = re.search(r'id="token">([^<]+)', site.client(user).post("/account/tokens", data={"label": "Test"}).text)[1]
    client = site.client()
    client.base_url, client.headers["Authorization"] = f"{site.url}/api/v1", f"Bearer {token}"
    return client


def test_a_study_is_imported_edited_read_and_signed_through_the_api(site):
    user, reviewer = new_user(site.database, "Facilitator"), new_user(site.database, "Reviewer")
    api = api_client(site, user)
    home = "/projects/" + api.post("/projects/import", json=case_file("state-analysis/tunnel")).json()["id"]
    assert [(one["name"], one["role"]) for one in api.get("/projects").json()] == [("Road tunnel fire", "facilitator")]

    [hazard] = api.get(f"{home}/items").json()["items"]["hazard"]
    ase = ["hazard", hazard["id"], "mitigation", "functions", hazard["mitigation"]["functions"][2]["id"]]
    change = {"edits": [{"op": "tick", "path": [*ase, "needs", "OMS"], "on": False}], "reason": "As built"}
    assert api.post(f"{home}/edits", json=change).json()["version"] == 2
    targets = [
        api.get(f"{home}/results", params=at).json()["assessments"]["A-1"]["target_pfd"] for at in ({"version": 1}, {})
    ]
    assert targets == pytest.approx([2.0955e-3, 4.10e-3], rel=1e-3)
    [entry] = api.get(f"{home}/history", params={"person": user.id, "count": 1}).json()
    assert (entry["reason"], entry["author"]) == ("As built", "Facilitator")

    site.client(user).post(f"{home}/team", json={"user": reviewer.id, "role": "reviewer"})
    asked = {"label": "A", "reviewers": [reviewer.id], "version": 2, "open_points_seen": True}
    revision = api.post(f"{home}/revisions", json=asked).json()
    signing, sign = {"meaning": "approved", "hash": revision["hash"]}, f"{home}/revisions/{revision['id']}/signatures"
    theirs = api_client(site, reviewer)
    assert theirs.post(sign, json=signing | {"password": "wrong"}).json()["place"] == ["password"]
    assert theirs.post(sign, json=signing | {"password": PASSWORD}).json()["status"] == "approved"
    assert theirs.get(f"{home}/revisions/{revision['id']}").json()["assessments"]["A-1"]["sil"] == "2"
    assert theirs.post(f"{home}/verify").json()["problem"] is None


def test_a_cookie_is_no_token_and_a_revoked_token_is_none_either(site, tunnel):
    browser, api = site.client(tunnel.user), api_client(site, tunnel.user)
    assert browser.get("/api/v1/projects").status_code == 401
    token_id = re.findall(r'name="credential" value="(\w+)"', browser.get("/account").text)[-1]
    browser.post("/account/revoke", data={"credential": token_id})
    assert api.get("/projects").status_code == 401


def test_the_schema_is_public_and_holds_only_the_api(sqlite_site):
    paths = sqlite_site.client().get("/openapi.json").json()["paths"]
    assert [path for path in paths if not path.startswith("/api/v1/")] == ["/healthz"]
