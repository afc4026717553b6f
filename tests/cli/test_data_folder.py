"""A data folder that is mistyped, read-only, damaged, oddly named or shared."""

import json
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import inspect, make_url
from typer.testing import CliRunner

from app.cli.main import cli
from app.store.database import Database, shared_folders
from tests.support.files import CASES
from tests.support.read_only import read_only_view
from tests.support.serving import Site
from tests.support.study import Study

TUNNEL = CASES / "state-analysis/tunnel.json"
PAGE = 4096
NEEDING_DATA = [
    ["verify"],
    ["export"],
    ["backup", "-"],
    ["user", "list"],
    ["user", "disable", "a@example.com"],
    ["user", "facilitate", "a@example.com", "Tunnel"],
]


def silroom(folder, *words, url=None):
    settings = {"SILROOM_DATA_DIR": str(folder), "SILROOM_DATABASE_URL": url}
    return CliRunner().invoke(cli, list(map(str, words)), env=settings, catch_exceptions=False)


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def data(tmp_path):
    assert silroom(tmp_path / "data", "import", TUNNEL).exit_code == 0
    return tmp_path / "data"


def assert_it_can_be_read(folder, tmp_path, name="Road tunnel fire", url=None):
    verified = silroom(folder, "verify", url=url)
    assert (verified.exit_code, "sound" in verified.stdout, verified.stderr) == (0, True, "")
    assert json.loads(silroom(folder, "export", url=url).stdout)["name"] == name
    assert silroom(folder, "user", "list", url=url).exit_code == 0
    backed_up = silroom(folder, "backup", tmp_path / "backup.zip", url=url)
    assert (backed_up.exit_code, str(folder) in backed_up.stdout) == (0, url is None)
    assert silroom(tmp_path / "restored", "restore", tmp_path / "backup.zip").exit_code == 0
    assert json.loads(silroom(tmp_path / "restored", "export").stdout)["name"] == name


@pytest.mark.parametrize("words", NEEDING_DATA, ids=" ".join)
def test_a_mistyped_folder_is_refused_and_not_created(tmp_path, words):
    run = silroom(tmp_path / "mistyped", *words)
    assert (run.exit_code, "no Silroom database" in run.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_an_empty_database_is_refused_and_stays_empty(tmp_path, database_url):
    (tmp_path / "silroom.db").touch()
    assert {silroom(tmp_path, *words, url=database_url).exit_code for words in NEEDING_DATA} == {2}
    assert files_in(tmp_path) == {"silroom.db": b""}
    with closing(Database.at(database_url)) as database:
        assert inspect(database.engine).get_table_names() == []


@pytest.mark.parametrize("is_older", [False, True])
def test_a_read_only_folder_is_read_and_left_as_it_is(data, tmp_path, next_release, is_older):
    before = files_in(data)
    if is_older:
        next_release()
    with read_only_view(data) as view:
        assert_it_can_be_read(view, tmp_path)
        refused = silroom(view, "import", TUNNEL)
    assert (refused.exit_code, files_in(data)) == (2, before)


@pytest.mark.parametrize("server", ["running", "killed"])
def test_a_read_only_folder_gives_the_changes_that_are_only_in_the_log(tmp_path, server):
    with closing(Database.open(f"sqlite:///{tmp_path}/live/silroom.db")) as database:
        Study.of_example(database, "road-tunnel").set("project/name", "The latest name")
        folder = tmp_path / "live"
        if server == "killed":
            folder = shutil.copytree(folder, tmp_path / "left", ignore=shutil.ignore_patterns("*-shm"))
        with read_only_view(folder) as view:
            assert_it_can_be_read(view, tmp_path, "The latest name")


@pytest.mark.parametrize("database_url", ["postgresql"], indirect=True)
def test_an_older_postgresql_that_takes_no_writes_is_read(tunnel, database_url, tmp_path, next_release):
    url = make_url(database_url)
    url = url.update_query_dict({"options": f"{url.query['options']} -cdefault_transaction_read_only=on"})
    next_release()
    assert_it_can_be_read(tmp_path / "data", tmp_path, url=url.render_as_string(hide_password=False))


def test_a_full_disk_is_read(disk, tmp_path):
    silroom(disk.folder, "import", TUNNEL)
    disk.fill()
    assert_it_can_be_read(disk.folder, tmp_path)


def damage(folder, table):
    with closing(Database.at(f"sqlite:///{folder}/silroom.db")) as database, database.reading() as connection:
        page = connection.exec_driver_sql("SELECT rootpage FROM sqlite_master WHERE name = ?", (table,)).scalar() or 1
    with (folder / "silroom.db").open("r+b") as file:
        file.seek((page - 1) * PAGE)
        file.write(b"\xff" * PAGE)


@pytest.mark.parametrize(
    ("table", "statuses"),
    [("sqlite_master", [2, 2, 2]), ("hazards", [1, 2, 2]), ("ix_trail_undoes", [1, 0, 0])],
)
def test_a_damaged_page_is_a_message(data, table, statuses):
    damage(data, table)
    runs = [silroom(data, *words) for words in (["verify"], ["export"], ["backup", "-"])]
    assert [run.exit_code for run in runs] == statuses
    assert all("The database is damaged" in run.output for run in runs if run.exit_code)


def test_a_command_that_writes_says_so_too(data):
    damage(data, "hazards")
    run = silroom(data, "import", TUNNEL)
    assert (run.exit_code, "The database is damaged" in run.stderr) == (2, True)


def test_damage_inside_a_value_is_a_message(data):
    with closing(Database.open(f"sqlite:///{data}/silroom.db")) as database, database.writing() as connection:
        connection.exec_driver_sql("UPDATE hazards SET data = substr(data, 1, 50)")
    run = silroom(data, "export")
    assert (run.exit_code, "The database is damaged" in run.stderr) == (2, True)


def test_a_server_that_meets_damage_says_so_and_is_unhealthy(tmp_path):
    with closing(Database.open(f"sqlite:///{tmp_path}/silroom.db")) as database:
        study = Study.of_example(database, "road-tunnel")
        database.close()
        damage(tmp_path, "hazards")
        site = Site(database)
        answers = [site.client(study.user).get(path) for path in (study.address("/hazards"), "/healthz")]
        site.stop()
    assert [(answer.status_code, "is damaged" in answer.text) for answer in answers] == [(503, True)] * 2


@pytest.mark.parametrize("name", ["Safety%20studies", "what?", "a?timeout=1", "50% #1 @ b:c", "Łódź%2F..", "%00"])
def test_the_data_goes_into_the_folder_that_is_named(tmp_path, name):
    assert silroom(tmp_path / name, "import", TUNNEL).exit_code == 0
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / name / "silroom.db"]
    assert f"from {tmp_path / name / 'silroom.db'}." in silroom(tmp_path / name, "backup", tmp_path / "b.zip").stdout


@pytest.mark.filterwarnings("ignore:Query string")
@pytest.mark.parametrize("name", ["Safety%20studies", "what?", "a%41?b=c"])
def test_data_that_an_earlier_release_misplaced_is_still_found(tmp_path, name):
    folder = tmp_path / name
    with closing(Database.open(f"sqlite:///{folder}/silroom.db")) as as_that_release_did:
        Study.of_example(as_that_release_did, "road-tunnel")
    misplaced = as_that_release_did.file
    assert silroom(folder, "import", CASES / "state-analysis/target-on-band-edge.json").exit_code == 0
    run = silroom(folder, "export", "Road tunnel fire")
    assert (run.exit_code, f"kept its database in {misplaced}." in run.stderr, folder.exists()) == (0, True, False)

    folder.mkdir()
    shutil.copy(misplaced, folder / "silroom.db")
    assert "If projects are missing" in silroom(folder, "verify").stderr
    misplaced.unlink()
    run = silroom(folder, "export", "Road tunnel fire")
    assert (run.exit_code, run.stderr) == (0, "")


def test_a_file_of_another_kind_is_not_taken_for_misplaced_data(tmp_path):
    (tmp_path / "what").write_text("Notes")
    assert silroom(tmp_path / "what?", "import", TUNNEL).exit_code == 0
    assert (tmp_path / "what").read_text() == "Notes"


def mounted(monkeypatch, *mounts):
    listed = [SimpleNamespace(mountpoint=place, fstype=system) for place, system in mounts]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: listed)


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (PureWindowsPath(r"\\files\safety\silroom.db"), "network drive"),
        (PureWindowsPath(r"\\?\UNC\files\safety\silroom.db"), "network drive"),
        (PureWindowsPath(r"C:\Users\Ann\OneDrive - Plant\silroom.db"), "cloud"),
        (PureWindowsPath(r"\\?\C:\Users\Ann\silroom.db"), ""),
        (PurePosixPath("/mnt/share/studies/silroom.db"), "network drive"),
        (PurePosixPath("/mnt/share/local/silroom.db"), ""),
        (PurePosixPath("/mnt/shared/silroom.db"), ""),
    ],
)
def test_a_shared_folder_is_told_from_a_local_one(monkeypatch, file, said):
    mounted(monkeypatch, ("/", "ext4"), ("/mnt/share", "autofs"), ("/mnt/share", "cifs"), ("/mnt/share/local", "xfs"))
    warning = shared_folders.warning(file)
    assert said in warning if said else not warning


def test_a_command_warns_of_a_network_drive(monkeypatch, tmp_path):
    mounted(monkeypatch, (str(tmp_path), "nfs4"))
    run = silroom(tmp_path, "import", TUNNEL)
    assert (run.exit_code, "is on a network drive" in run.stderr) == (0, True)


def test_sqlite_works_without_the_postgresql_driver(tmp_path):
    program = f"""
import os, sys
sys.modules["psycopg"] = None
import app.cli.serving
from app.cli.main import cli
cli(["import", {str(TUNNEL)!r}], standalone_mode=False)
cli(["backup", "backup.zip"], standalone_mode=False)
os.environ["SILROOM_DATABASE_URL"] = "postgresql:///silroom"
cli(["verify"])
"""
    environment = {"SILROOM_DATA_DIR": str(tmp_path), "PYTHONPATH": str(Path(__file__).parents[2])}
    run = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (run.returncode, "Backed up 1 project" in run.stdout, "libpq" in run.stderr) == (2, True, True), run.stderr
