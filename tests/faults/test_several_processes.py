"""Two servers on one database."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from app.exchange.examples import EXAMPLES
from app.store import projects
from app.store.database import Database
from app.store.history import verification
from app.store.people import accounts, members
from tests.support.processes import news_from, signed_in
from tests.support.serving import eventually


def test_they_start_together_with_one_set_of_examples_and_one_first_account(launch, database_url):
    servers = [one.ready() for one in [launch(database_url, "--demo") for _ in range(2)]]
    links = [re.search(r"/setup/\S+", server.said)[0] for server in servers]

    def create_account(number):
        form = {"name": f"Person {number}", "email": f"{number}@example.com", "password": "long enough"}
        # Each link goes to a server other than the one that printed it, as a proxy might send it.
        return servers[number - 1].client().post(links[number], data=form).status_code

    with ThreadPoolExecutor() as pool:
        assert sorted(pool.map(create_account, range(2))) == [303, 404]
    with closing(Database.open(database_url)) as database, database.reading() as connection:
        [first], found = accounts.everyone(connection), projects.headings(connection)
        assert len(found) == len({one.name for one in found}) == len(EXAMPLES)
        for one in found:
            assert [member.id for member in members.team(connection, one.id)] == [first.id]
        assert verification.verify(connection, found[0].id).problem is None


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
def test_they_share_edits_presence_and_jobs(launch, database_url, tunnel):
    one, other = (server.ready() for server in (launch(database_url), launch(database_url)))
    scribe = tunnel.join("Scribe", "scribe")
    here, there = one.client(signed_in(tunnel)), other.client(signed_in(tunnel, scribe))
    worksheet, stream = tunnel.address("assessment/A-1"), tunnel.address("/stream")
    eventually(lambda: "2.09e-3" in here.get(worksheet).text)

    with here.stream("GET", stream) as response:
        heard = news_from(response)

        def hears(check):
            return eventually(lambda: check(next(heard)))

        with there.stream("GET", stream) as theirs:
            their_news = news_from(theirs)
            where = {"tab": next(their_news)["you"], "page": worksheet, "field": "a-field"}
            there.post(tunnel.address("/presence"), json=where).raise_for_status()
            hears(lambda news: ("Scribe", "a-field") in [(tab["name"], tab["field"]) for tab in news["tabs"]])
            untick = {"op": "tick", "path": tunnel.path("hazard/H-1/mitigation/functions/ASE/needs/OMS"), "on": False}
            there.post(tunnel.address("/edits"), json={"edits": [untick]}).raise_for_status()
            hears(lambda news: news["version"] == 2)
        hears(lambda news: [tab["name"] for tab in news["tabs"]] == ["Facilitator"])
    eventually(lambda: "4.10e-3" in here.get(worksheet).text)
    # Both workers saw the change, and one recorded it.
    eventually(lambda: [words for words in tunnel.history if "after version 2" in words])
    assert len([words for words in tunnel.history if "after version 2" in words]) == 1

    elsewhere = other.client(signed_in(tunnel))
    cancelled = here.post(tunnel.address("/reports"), json={}).json()["id"]
    eventually(lambda: "Starting" in elsewhere.get(tunnel.address("/report")).text)
    elsewhere.post(tunnel.address(f"/reports/{cancelled}/cancel")).raise_for_status()
    eventually(lambda: not one.children)
    made = tunnel.address(f"/reports/{here.post(tunnel.address('/reports'), json={}).json()['id']}.pdf")
    assert eventually(lambda: elsewhere.get(made).content.startswith(b"%PDF"), 60)
    assert elsewhere.get(tunnel.address(f"/reports/{cancelled}.pdf")).status_code == 404
    tunnel.assert_trail_rebuilds_it()
