import re

import pytest

from app.store import accounts
from tests.support.study import PASSWORD, new_user

PAGE = {"Accept": "text/html"}


def test_health_needs_no_sign_in(site):
    assert site.client().get("/healthz").json() == {"status": "ok"}


def test_no_project_route_answers_a_stranger_or_a_non_member(site, tunnel):
    ids = {"project_id": tunnel.id, "assessment_id": tunnel.path("assessment/A-1")[1]}
    ids |= dict.fromkeys(("item_id", "hazard_id"), tunnel.path("hazard/H-1")[1])
    bodies = {"edits": {"edits": [{"op": "undo"}]}, "rule-check": {"rule": "", "text": ""}}
    routes = [(path, verb) for path, verbs in site.server.config.app.openapi()["paths"].items() for verb in verbs]
    routes = [(path.format(**ids), verb) for path, verb in routes if "{project_id}" in path]
    assert len(routes) > 10
    for client, status in ((site.client(), 401), (site.client(new_user(site.database, "Outsider")), 404)):
        for path, verb in routes:
            assert client.request(verb, path, json=bodies.get(path.split("/")[-1])).status_code == status, path


def test_signing_in_returns_to_the_page_and_signing_out_ends_it(site, tunnel):
    client, wanted = site.client(), f"/projects/{tunnel.id}/history"
    form = client.get(wanted, headers=PAGE).headers["location"]
    assert "is wrong" in client.post(form, data={"email": tunnel.user.email, "password": "guess"}).text
    signed_in = client.post(form, data={"email": tunnel.user.email.upper(), "password": PASSWORD})
    assert signed_in.headers["location"] == wanted
    assert re.search("HttpOnly.*SameSite=lax", signed_in.headers["set-cookie"])
    cookies = dict(client.cookies)
    client.post("/sign-out")
    client.cookies.update(cookies)
    assert client.get(wanted).status_code == 401


@pytest.mark.parametrize("elsewhere", ["//example.com", "https://example.com", "/\\example.com"])
def test_signing_in_never_leads_off_the_site(site, tunnel, elsewhere):
    form = {"email": tunnel.user.email, "password": PASSWORD}
    assert site.client().post("/sign-in", params={"next": elsewhere}, data=form).headers["location"] == "/"


def test_a_short_password_keeps_the_link_and_what_was_typed(site):
    link, form = f"/setup/{accounts.issue_setup_token(site.database)}", {"name": "Scribe", "email": "s@example.com"}
    refused = site.client().post(link, data=form | {"password": "short"})
    assert ("at least 10" in refused.text, 'value="Scribe"' in refused.text) == (True, True)
    assert site.client().post("/setup/guess", data=form | {"password": PASSWORD}).status_code == 404
    assert site.client().post(link, data=form | {"password": PASSWORD}).status_code == 303


@pytest.mark.parametrize("headers", [{"Sec-Fetch-Site": "same-site"}, {"Origin": "http://example.com"}])
def test_a_write_from_another_site_is_refused(site, tunnel, headers):
    assert site.client(tunnel.user).post("/projects", data={"name": "Forged"}, headers=headers).status_code == 403
