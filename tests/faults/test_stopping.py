"""A server that is told to stop, and a job whose process or server dies."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from app.store import changes, jobs
from app.store.people import presence
from tests.support.processes import is_running, news_from, signed_in
from tests.support.serving import eventually


@pytest.fixture
def server(launch, database_url, tunnel):
    return launch(database_url).ready()


def order_report(server, study):
    """Gives the job's id and its process."""
    with server.client(signed_in(study)) as client:
        job_id = client.post(study.address("/reports"), json={}).json()["id"]
    return job_id, eventually(lambda: server.children)[0]


def job(study, job_id):
    return study.read(jobs.get, study.user.id, job_id)


@pytest.mark.parametrize(
    ("database_url", "how"), [("postgresql", signal.SIGTERM), ("sqlite", signal.SIGINT)], indirect=["database_url"]
)
def test_it_stops_within_two_seconds_with_streams_open_and_a_job_running(server, tunnel, how):
    with server.client(signed_in(tunnel)) as client, ExitStack() as stack:
        streams = [news_from(stack.enter_context(client.stream("GET", tunnel.address("/stream")))) for _ in range(10)]
        assert [next(stream)["version"] for stream in streams] == [1] * 10
        job_id, child = order_report(server, tunnel)
        assert server.end(how) < 2
    assert (server.process.exitcode, is_running(child), "Traceback" in server.said) == (0, False, False)
    assert job(tunnel, job_id).message == "The server stopped while making this. Try again."
    assert tunnel.read(lambda connection, own: presence.tabs(connection, [own])) == {tunnel.id: []}


def test_it_stops_within_two_seconds_while_a_request_waits_for_the_database(server, tunnel):
    change = {"edits": [{"op": "note", "text": "Never acknowledged"}]}
    with server.client(signed_in(tunnel)) as client, ThreadPoolExecutor() as pool, tunnel.database.writing() as held:
        changes.lock(held, tunnel.id)
        stuck = pool.submit(client.post, tunnel.address("/edits"), json=change)
        with pytest.raises(TimeoutError):
            stuck.result(0.3)
        assert server.end(signal.SIGTERM) < 2
        assert (stuck.result().status_code, stuck.result().json()) == (503, {"message": "The server is stopping."})
    assert tunnel.version == 1


def test_a_job_whose_process_is_killed_says_so_and_the_next_one_works(server, tunnel):
    client = server.client(signed_in(tunnel))
    _, child = order_report(server, tunnel)
    os.kill(child, signal.SIGKILL)
    eventually(lambda: "Its process was killed" in client.get(tunnel.address("/report")).text)
    again, _ = order_report(server, tunnel)
    eventually(lambda: job(tunnel, again).status != "running", 60)
    assert client.get(tunnel.address(f"/reports/{again}.pdf")).content.startswith(b"%PDF")
    assert list(server.temporary.iterdir()) == []


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_a_killed_server_leaves_neither_a_process_nor_a_copy_of_the_study(server, tunnel):
    _, child = order_report(server, tunnel)
    server.end()
    eventually(lambda: not is_running(child))
    assert list(server.temporary.iterdir()) == []
