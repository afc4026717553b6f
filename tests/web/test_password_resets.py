import re

import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.report import first_chapters
from app.report.report_inputs import from_store
from app.store.errors import RefusedError
from app.store.history import verification
from app.store.people import accounts
from app.store.review import revisions
from tests.support.study import PASSWORD, new_user

NEW = "a password of my own"


@pytest.fixture
def admin(site):
    return site.client(new_user(site.database, "Admin", is_administrator=True))


def link_in(answer):
    return re.search(r"/password/[\w-]+", answer.text)[0]


def can_sign_in(site, email, password):
    return site.client().post("/sign-in", data={"email": email, "password": password}).status_code == 303


def test_a_new_account_gets_its_password_from_a_link_that_works_once(site, admin):
    first = link_in(admin.post("/accounts", data={"name": "Scribe", "email": "s@example.com"}))
    assert not can_sign_in(site, "s@example.com", "")
    with site.database.reading() as connection:
        scribe = accounts.find(connection, "s@example.com")
    second, client = link_in(admin.post(f"/accounts/{scribe.id}", data={"step": "reset"})), site.client()
    tries = [(first, NEW), (second, "short"), (second, NEW), (second, PASSWORD)]
    assert [client.post(link, data={"password": text}).status_code for link, text in tries] == [404, 422, 303, 404]
    assert can_sign_in(site, "s@example.com", NEW)
    assert "last reset" not in client.get("/account").text


@pytest.mark.parametrize("end", ["expiry", "disabling"])
def test_a_reset_ends_the_old_password_and_its_link_does_not_last(site, admin, end):
    user = new_user(site.database, "Scribe")
    own, link = site.client(user), link_in(admin.post(f"/accounts/{user.id}", data={"step": "reset"}))
    assert (own.get("/").status_code, can_sign_in(site, user.email, PASSWORD)) == (401, False)
    if end == "expiry":
        with site.database.writing() as connection:
            connection.exec_driver_sql("UPDATE password_links SET expires_at = '2000'")
    else:
        for step in ("disable", "enable"):
            admin.post(f"/accounts/{user.id}", data={"step": step})
    assert site.client().post(link, data={"password": NEW}).status_code == 404


@pytest.mark.parametrize(("way", "by"), [("link", "Admin"), ("program", "Admin"), ("command", "Command line")])
def test_every_reset_is_in_the_trail_and_on_the_signatures_after_it(site, tunnel, admin, database_url, way, by):
    reviewer, other = tunnel.join("Reviewer", "reviewer"), tunnel.join("Other", "reviewer")
    revision, address = tunnel.issue("A", reviewer, other), f"/accounts/{reviewer.id}"
    if way == "link":
        site.client().post(link_in(admin.post(address, data={"step": "reset"})), data={"password": NEW})
    elif way == "program":
        admin.post(address, data={"step": "reset", "password": NEW})
    else:
        command = ["user", "reset-password", reviewer.email]
        CliRunner().invoke(cli, command, input=NEW, env={"SILROOM_DATABASE_URL": database_url})
    assert tunnel.history[0] == "Reset the password of Reviewer."
    for user, current in ((reviewer, NEW), (other, PASSWORD)):
        changed = site.client(user).post("/account/password", data={"current": current, "password": "yet another one"})
        assert changed.status_code == 303
        tunnel.sign(revision, user)

    [signed] = tunnel.read(revisions.listed)
    assert (signed.signature_of(reviewer.id).after_reset.by, signed.signature_of(other.id).after_reset) == (by, None)
    page = site.client(tunnel.user).get(tunnel.address(f"/revisions/{revision.id}")).text
    assert page.count(f"Signed after a password reset by {by}") == 1
    brief = tunnel.read(from_store, revision.id, None, True)
    assert f"Reviewer signed after a password reset by {by}" in str(list(first_chapters.control(brief)))
    assert tunnel.read(verification.verify).problem is None


def change_directly(study, change):
    with study.database.writing() as connection:
        connection.exec_driver_sql(f"UPDATE users SET {change} WHERE name = 'Reviewer'")


@pytest.mark.parametrize("change", ["name = 'Director'", "email = 'x@example.com'", "password_hash = 'other'"])
def test_verify_covers_an_account_that_signed(tunnel, change):
    reviewer = tunnel.join("Reviewer", "reviewer")
    tunnel.sign(tunnel.issue("A", reviewer), reviewer)
    change_directly(tunnel, change)
    assert "The account of Reviewer" in tunnel.read(verification.verify).problem


def test_a_password_put_into_the_database_signs_nothing_until_a_reset(tunnel):
    reviewer = tunnel.join("Reviewer", "reviewer")
    revision = tunnel.issue("A", reviewer)
    change_directly(tunnel, "password_hash = 'other'")
    with pytest.raises(RefusedError, match="outside Silroom"):
        tunnel.sign(revision, reviewer)
    with pytest.raises(RefusedError, match="outside Silroom"):
        accounts.set_password(tunnel.database, reviewer, NEW, reset_by=None)
    accounts.set_password(tunnel.database, reviewer, NEW)
    assert tunnel.sign(revision, reviewer).signatures[0].after_reset.by == "Command line"
