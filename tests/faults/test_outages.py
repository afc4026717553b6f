"""The database stops, or its disk fills, under a workshop. The server is never restarted."""

import base64
import random
from contextlib import ExitStack, closing, contextmanager

import pytest
from playwright.sync_api import expect
from sqlalchemy import delete
from typer.testing import CliRunner

from app.cli.main import cli
from app.store import jobs
from app.store.database import Database, tables
from app.store.people import presence
from app.web import hub
from app.worker.jobs import Jobs, Task
from tests.support.browsing import Room
from tests.support.clusters import Cluster
from tests.support.processes import news_from, signed_in
from tests.support.serving import eventually
from tests.support.study import Study


@pytest.fixture
def workshop(launch, chromium):
    @contextmanager
    def held_on(url):
        server = launch(url).ready()
        with closing(Database.open(url)) as server.database:
            room = Room(chromium, server)
            study = room.study("road-tunnel")
            try:
                yield server, study, room.open(study, "assessment/A-1")
            finally:
                room.contexts[0].close()
                server.end()
        assert room.errors == []

    return held_on


@pytest.fixture(params=["sqlite", "postgresql"])
def url_on_disk(request, disk):
    with ExitStack() as stack:
        if request.param == "postgresql":
            stack.callback((cluster := Cluster(disk.folder)).stop)
        yield cluster.url if request.param == "postgresql" else f"sqlite:///{disk.folder / 'silroom.db'}"


def noise(seed):
    """Text that a database cannot compress into the room that it has left."""
    return base64.b64encode(random.Random(seed).randbytes(14_000), b"ab").decode()


def test_postgresql_restarts(workshop, cluster):
    with workshop(cluster.url) as (server, study, tab):
        toasts = tab.page.locator("#toasts")
        tab.save("PFD of IAD", "0.06")
        cluster.stop()
        expect(toasts).to_contain_text("The database cannot be reached")
        assert server.health() == 503
        tab.enter("PFD of FSS", "0.03")
        tab.field("ASE needs OMS").click()
        tab.field("Name of subsystem TVS").fill("Jet fa")
        expect(tab.page.locator("#saving")).to_have_text("saving…")
        cluster.start()
        tab.shows("4.10e-3")
        expect(toasts).to_be_empty()
        expect(tab.page.locator("#here")).to_have_text("1 here", timeout=25_000)
        expect(tab.field("Name of subsystem TVS")).to_have_value("Jet fa")
        pfds = {row.tag: row.pfd.text for row in study.project.hazards[0].mitigation.subsystems}
        assert (pfds["IAD"], pfds["FSS"], study.version, server.health()) == ("0.06", "0.03", 4, 200)
        study.assert_trail_rebuilds_it()


def test_a_job_goes_on_while_postgresql_restarts(cluster, tmp_path):
    with closing(Database.open(cluster.url)) as database:
        study, runner, signal = Study.of_example(database, "flare-drum"), Jobs(database), tmp_path / "go"
        task = Task("A job", "tests.support.job_functions:finish_when_told", lambda _: (signal,))
        job_id = runner.start(study.id, study.user.id, task)
        eventually(lambda: study.read(jobs.get, study.user.id, job_id).message == "Waiting")
        cluster.stop()
        signal.touch()
        eventually(lambda: not signal.exists())
        cluster.start()
        eventually(lambda: study.read(jobs.get, study.user.id, job_id).status != "running")
        assert study.read(jobs.get, study.user.id, job_id).message == "Ready"
        runner.stop()


def test_the_disk_fills(workshop, disk, url_on_disk):
    with workshop(url_on_disk) as (server, study, tab):
        client, toasts, saved = server.client(signed_in(study)), tab.page.locator("#toasts"), []
        disk.fill()
        assert "disk is full" in client.get("/healthz").text
        assert server.health() == 503
        for text in map(noise, range(50)):
            answer = client.post(study.address("/edits"), json={"edits": [{"op": "note", "text": text}]})
            if not answer.is_success:
                break
            saved.append(text)
        assert (answer.status_code, "disk is full" in answer.text) == (503, True)

        tab.field("Rationale").fill(noise("typed"))
        tab.field("Rationale").blur()
        expect(toasts).to_contain_text("Not saved yet. The database's disk is full.")
        tab.page.reload()
        expect(toasts).to_contain_text("disk is full")
        expect(tab.field("Rationale")).to_have_value(noise("typed"))
        expect(tab.page.locator("#here")).to_contain_text("here")
        tab.shows("2.09e-3")

        refused = CliRunner().invoke(cli, ["backup", f"{disk.folder}/b.zip"], env={"SILROOM_DATABASE_URL": url_on_disk})
        assert (refused.exit_code, "No space left" in refused.stderr) == (2, True)
        assert list(disk.folder.glob("*b.zip*")) == []

        disk.free()
        assert server.health() == 200
        tab.saved()
        expect(toasts).to_be_empty()
        assert [note.text for note in study.project.notes] == saved
        assert (study.project.assessments[0].rationale, study.version) == (noise("typed"), len(saved) + 2)
        study.assert_trail_rebuilds_it()


def test_a_tab_that_faded_during_an_outage_comes_back(site, tunnel, monkeypatch):
    monkeypatch.setattr(hub, "HEARTBEAT_SECONDS", 0.1)
    with site.client(tunnel.user).stream("GET", tunnel.address("/stream")) as response:
        stream = news_from(response)
        own = next(stream)["you"]
        with tunnel.database.writing() as connection:
            connection.execute(delete(tables.presence))
        [tab] = eventually(lambda: tunnel.read(lambda connection, one: presence.tabs(connection, [one])[one]))
    assert (tab.id, tab.name) == (own, "Facilitator")
