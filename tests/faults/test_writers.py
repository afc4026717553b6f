"""Many writers at once, and a server that is killed under them."""

import itertools
import random
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import httpx

from app.store.history import trail
from tests.support.processes import signed_in
from tests.support.serving import eventually

KILLS = 10


def note(text):
    return {"edits": [{"op": "note", "text": text}], "request_id": f"request-{text}"}


def notes_in(study):
    return sorted(note.text for note in study.project.notes)


def assert_one_unbroken_chain(study):
    rows = study.read(lambda connection, project_id: list(trail.rows(connection, project_id)))
    assert [row["number"] for row in rows] == list(range(1, len(rows) + 1))
    assert [row["previous_hash"] for row in rows] == ["", *(row["hash"] for row in rows[:-1])]
    assert [row["version"] for row in rows if row["action"] == "edited"] == list(range(2, study.version + 1))
    study.assert_trail_rebuilds_it()


def test_every_acknowledged_edit_outlives_kill_9_and_a_retry_is_applied_once(launch, database_url, tunnel):
    server, cookies, chance = launch(database_url).ready(), signed_in(tunnel), random.Random(7)
    numbers, acknowledged, unanswered = itertools.count(), [], [None] * 4
    pfd = tunnel.path("hazard/H-1/mitigation/subsystems/IAD/pfd/value")

    def send(client, number):
        change = note(str(number))
        # Two items in one change, and work for the worker, so that a kill can fall in the middle of either.
        change["edits"].append({"op": "set", "path": pfd, "value": f"0.0{number}1"})
        client.post(tunnel.address("/edits"), json=change).raise_for_status()
        acknowledged.append(str(number))

    def write(number):
        with server.client(cookies) as client:
            try:
                while True:
                    send(client, number := next(numbers) if number is None else number)
                    number = None
            except httpx.TransportError:
                return number

    with ThreadPoolExecutor(4) as pool:
        for _ in range(KILLS):
            enough = len(acknowledged) + 5
            writers = [pool.submit(write, number) for number in unanswered]
            try:
                eventually(lambda enough=enough: len(acknowledged) >= enough)
                time.sleep(chance.uniform(0, 0.05))
            finally:
                server.end()
            unanswered = [writer.result() for writer in writers]
            server.restart()
            assert set(acknowledged) <= set(notes_in(tunnel))
    with server.client(cookies) as client:
        for number in unanswered:
            send(client, number)
    assert notes_in(tunnel) == sorted(acknowledged)
    assert tunnel.version == 1 + len(acknowledged)
    assert_one_unbroken_chain(tunnel)


def test_sixteen_writers_on_two_servers_lose_no_update(launch, database_url, tunnel):
    servers = [one.ready() for one in (launch(database_url), launch(database_url))]
    cookies, together = signed_in(tunnel), threading.Barrier(16, timeout=30)
    subsystems, counter = tunnel.path("hazard/H-1/mitigation/subsystems"), tunnel.path("hazard/H-1/name")
    tunnel.set(counter, "0")

    def write(writer):
        with servers[writer % 2].client(cookies) as client:

            def edit(**one):
                return client.post(tunnel.address("/edits"), json={"edits": [one]})

            # Both change the one hazard, which is stored as one document.
            together.wait()
            for turn in range(3):
                edit(op="add", path=subsystems, values={"tag": f"W{writer}-{turn}", "pfd": "0.1"}).raise_for_status()
            seen = "0"
            while (answer := edit(op="set", path=counter, base=seen, value=f"{seen} {writer}")).status_code == 409:
                seen = answer.json()["theirs"]
            answer.raise_for_status()

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(write, range(16)))
    [hazard] = tunnel.project.hazards
    added = [row.tag for row in hazard.mitigation.subsystems[10:]]
    assert sorted(added) == sorted(f"W{writer}-{turn}" for writer in range(16) for turn in range(3))
    assert sorted(map(int, hazard.name.split()[1:])) == list(range(16))
    assert tunnel.version == 2 + 16 * 4
    assert_one_unbroken_chain(tunnel)


def test_one_request_sent_many_times_at_once_gets_one_answer(site, tunnel):
    client = site.client(tunnel.user)
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: client.post(tunnel.address("/edits"), json=note("once")).json(), range(8)))
    [kept] = tunnel.project.notes
    assert [(answer["version"], answer["created"]) for answer in answers] == [(2, kept.id)] * 8
    tunnel.assert_trail_rebuilds_it()
