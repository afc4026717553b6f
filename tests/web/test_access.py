import re

import pytest

from app.store.errors import RefusedError
from app.store.people import accounts, first_account, team
from tests.support.study import PASSWORD, new_user

PAGE = {"Accept": "text/html"}


def test_health_needs_no_sign_in(site):
    assert site.client().get("/healthz").json() == {"status": "ok"}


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
    link, form = f"/setup/{first_account.issue_token(site.database)}", {"name": "Scribe", "email": "s@example.com"}
    refused = site.client().post(link, data=form | {"password": "short"})
    assert ("at least 10" in refused.text, 'value="Scribe"' in refused.text) == (True, True)
    assert site.client().post("/setup/guess", data=form | {"password": PASSWORD}).status_code == 404
    assert site.client().post(link, data=form | {"password": PASSWORD}).status_code == 303


@pytest.mark.parametrize("headers", [{"Sec-Fetch-Site": "same-site"}, {"Origin": "http://example.com"}])
def test_a_write_from_another_site_is_refused(site, tunnel, headers):
    assert site.client(tunnel.user).post("/projects", data={"name": "Forged"}, headers=headers).status_code == 403


def test_wrong_passwords_are_throttled_whether_or_not_the_account_exists(site, tunnel):
    for email in (tunnel.user.email, "nobody@example.com"):
        tries = [
            site.client().post("/sign-in", data={"email": email, "password": "guess"}).status_code for _ in range(6)
        ]
        assert tries == [422] * 5 + [429]
    assert site.client().post("/sign-in", data={"email": tunnel.user.email, "password": PASSWORD}).status_code == 429
    assert accounts.check_password(site.database, tunnel.user.email, PASSWORD, "another computer") == tunnel.user


@pytest.mark.parametrize(
    ("host", "status"), [("localhost:80", 200), ("[::1]", 200), ("rebound.example", 400), ("a@127.0.0.1", 400)]
)
def test_only_known_host_names_are_answered(sqlite_site, host, status):
    assert sqlite_site.client().get("/healthz", headers={"Host": host}).status_code == status


def test_the_cookie_is_secure_behind_https(site, tunnel):
    form = {"email": tunnel.user.email, "password": PASSWORD}
    answers = [
        site.client().post("/sign-in", data=form, headers={"X-Forwarded-Proto": scheme}) for scheme in ("http", "https")
    ]
    assert ["Secure" in answer.headers["set-cookie"] for answer in answers] == [False, True]
    assert answers[0].headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")


@pytest.mark.parametrize("how", ["removed", "disabled", "password reset", "link revoked"])
def test_losing_access_ends_the_open_stream(site, tunnel, how):
    database, boss = site.database, tunnel.user.author
    link, user = team.invite(database, tunnel.id, boss, 1), tunnel.join("Scribe", "scribe")
    client = site.client(None if how == "link revoked" else user)
    client.post(f"/join/{link.token}", data={"name": "Visitor"})
    with client.stream("GET", tunnel.address("/stream"), timeout=5) as stream:
        lines = stream.iter_lines()
        assert next(lines).startswith("data:")
        {
            "removed": lambda: team.set_role(database, tunnel.id, boss, user.id, None),
            "disabled": lambda: accounts.set_standing(database, user, disabled=True, is_administrator=False),
            "password reset": lambda: accounts.set_password(database, user, "another password"),
            "link revoked": lambda: team.revoke(database, tunnel.id, boss, link.id),
        }[how]()
        list(lines)
    assert client.get(tunnel.address()).status_code in (401, 404)


def test_a_guest_link_expires_and_takes_its_guests_with_it(site, tunnel):
    link, client = team.invite(site.database, tunnel.id, tunnel.user.author, 1), site.client()
    assert "cannot be blank" in client.post(f"/join/{link.token}", data={"name": " "}).text
    client.post(f"/join/{link.token}", data={"name": "Facilitator"})
    assert "Facilitator (guest)" in client.get(tunnel.address("/team")).text
    assert link.token not in client.get(tunnel.address("/team")).text
    with site.database.writing() as connection:
        connection.exec_driver_sql("UPDATE invitations SET expires_at = '2000'")
    assert [client.get(path).status_code for path in (tunnel.address(), f"/join/{link.token}")] == [401, 404]


def test_a_project_keeps_a_facilitator_and_a_server_an_administrator(site, tunnel):
    with pytest.raises(RefusedError, match="needs a facilitator"):
        team.set_role(site.database, tunnel.id, tunnel.user.author, tunnel.user.id, team.Role.SCRIBE)
    admin = new_user(site.database, "Admin", is_administrator=True)
    assert "only administrator" in site.client(admin).post(f"/accounts/{admin.id}", data={"step": "disable"}).text
