import json
import re
import signal
import socket
import subprocess
import sys

import httpx
import pytest
from typer.testing import CliRunner

from app.cli.main import cli
from app.store.people import accounts
from tests.support.files import CASES

TUNNEL = str(CASES / "state-analysis/tunnel.json")


@pytest.fixture
def silroom(database_url):
    return lambda *words: CliRunner().invoke(cli, words, env={"SILROOM_DATABASE_URL": database_url})


def test_evaluate_prints_a_table_and_needs_no_database(tmp_path):
    run = CliRunner().invoke(cli, ["evaluate", TUNNEL], env={"SILROOM_DATA_DIR": str(tmp_path / "data")})
    assert re.search(r"A-1 +H-1 +SIF-1 +State analysis +SIL 2 +PFD ≤ 2.09e-3 +RRF ≥ 478", run.stdout)
    assert not (tmp_path / "data").exists()


def test_a_missing_file_exits_2():
    run = CliRunner().invoke(cli, ["evaluate", "absent.json"])
    assert (run.exit_code, run.stderr) == (2, "absent.json: No such file or directory\n")


def test_import_then_export(silroom, tmp_path):
    first = silroom("import", TUNNEL).stdout.strip()
    assert json.loads(silroom("export").stdout)["name"] == "Road tunnel fire"
    silroom("import", str(CASES / "state-analysis/target-on-band-edge.json"))
    unclear = silroom("export")
    assert (unclear.exit_code, first in unclear.stderr) == (2, True)
    silroom("export", "one barrier", "-o", str(tmp_path / "out.json"))
    assert json.loads((tmp_path / "out.json").read_text())["hazards"][0]["name"] == "Release"


def test_a_port_in_use_is_a_message(silroom):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run = silroom("serve", "--port", str(taken.getsockname()[1]))
    assert (run.exit_code, "Try another --port" in run.stderr) == (2, True)


def test_serve_prints_a_link_that_creates_the_first_account_once(tmp_path, monkeypatch):
    monkeypatch.setenv("SILROOM_DATA_DIR", str(tmp_path))
    monkeypatch.delenv("SILROOM_DATABASE_URL", raising=False)
    command = [sys.executable, "-m", "app", "serve", "--demo", "--offline", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            link = next(line.strip() for line in server.stdout if "/setup/" in line)
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=30) as client:
                form = {"name": "Facilitator", "email": "f@example.com", "password": "long enough"}
                assert "Road tunnel fire" in client.post(link, data=form).text
                assert client.post(link, data=form).status_code == 404
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 0


def test_accounts_are_added_reset_and_disabled(database, database_url):
    def user(*words, password=""):
        return CliRunner().invoke(cli, ["user", *words], input=password, env={"SILROOM_DATABASE_URL": database_url})

    def signs_in(password):
        return accounts.check_password(database, "b@example.com", password, "here") is not None

    for email in ("a@example.com", "B@example.com"):
        user("add", email, "--name", "Someone", password="first password\n")
    assert user("add", "b@example.com", "--name", "Twin", password="first password\n").exit_code == 2
    user("reset-password", "b@example.com", password="second password\n")
    assert (signs_in("first password"), signs_in("second password")) == (False, True)
    user("disable", "b@example.com")
    assert not signs_in("second password")
    assert sorted(user("list").stdout.splitlines()) == [
        "a@example.com  Someone  administrator",
        "b@example.com  Someone  disabled",
    ]
    assert user("disable", "c@example.com").stderr == "There is no account c@example.com.\n"
