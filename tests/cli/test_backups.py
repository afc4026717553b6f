import io
import json
import random
import stat
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from zipfile import ZipFile

import pytest
from sqlalchemy import MetaData, select, update
from sqlalchemy.exc import DBAPIError
from typer.testing import CliRunner

from app.cli.main import cli
from app.model.problems import InvalidInputError
from app.store.database import Database, backups, tables
from app.store.database.backup_file import Backup
from app.store.people import accounts, credentials, first_account, team
from app.store.review import reports
from tests.support.databases import new_schema
from tests.support.study import PASSWORD, Study

PDF = b"%PDF-" + bytes(range(256))


@pytest.fixture
def silroom(tmp_path):
    def run(url, *words, **more):
        settings = {"SILROOM_DATABASE_URL": url, "SILROOM_DATA_DIR": str(tmp_path / "data")}
        return CliRunner().invoke(cli, list(map(str, words)), env=settings, catch_exceptions=False, **more)

    return run


@pytest.fixture
def study(tunnel):
    return reviewed(tunnel)


@pytest.fixture
def file(study, tmp_path):
    backups.save(study.database, tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.fixture
def empty(database, request, tmp_path):
    """Of the same kind as `database`."""
    return (
        f"sqlite:///{tmp_path / 'new/new.db'}"
        if database.is_sqlite
        else new_schema(request.getfixturevalue("postgres"))
    )


def reviewed(study):
    study.set("hazard/H-1/name", "Brand im Tunnel 🔥 \\ “quoted”")
    reviewer = study.join("Reviewer", "reviewer")
    team.join(study.database, team.invite(study.database, study.id, study.user.author, 8).token, None, "Guest")
    credentials.issue(study.database, reviewer.id, "api")
    study.sign(revision := study.issue("A", reviewer), reviewer)
    reports.keep(study.database, study.id, revision.id, PDF)
    return study


def contents(url):
    """Every row that there is, read without the code under test."""
    with closing(Database.at(url)) as database, database.engine.connect() as connection:
        (found := MetaData()).reflect(connection)
        return {
            name: sorted((sorted(row.items()) for row in connection.execute(select(table)).mappings()), key=repr)
            for name, table in found.tables.items()
        }


def rewritten(file, name, change):
    """A sound zip, with one member changed."""
    with ZipFile(file) as old:
        members = {one: old.read(one) for one in old.namelist()}
    with ZipFile(file, "w") as new:
        for one, content in members.items():
            new.writestr(one, change(content) if one == name else content)


def test_sqlite_moves_to_postgresql_and_back_with_every_row(silroom, postgres, tmp_path):
    first, second, third = f"sqlite:///{tmp_path}/a.db", new_schema(postgres), f"sqlite:///{tmp_path}/c.db"
    with closing(Database.open(first)) as database:
        reviewed(Study.of_example(database, "road-tunnel"))
    file = tmp_path / "backup.zip"
    assert "Backed up 1 project and 3 users" in silroom(first, "backup", file).stdout
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert "Every project's trail is sound" in silroom(second, "restore", file).stdout
    assert silroom(second, "backup", "-o", file).exit_code == silroom(third, "restore", file).exit_code == 0
    assert contents(first) == contents(second) == contents(third)
    assert dict(contents(third)["reports"][0])["content"] == PDF
    for url in (second, third):
        with closing(Database.open(url)) as database:
            assert accounts.check_password(database, "reviewer@example.com", PASSWORD, "here").name == "Reviewer"
            with pytest.raises(DBAPIError, match="append-only"), database.writing() as connection:
                connection.exec_driver_sql("DELETE FROM signatures")


def test_a_backup_goes_through_pipes_into_a_database_that_a_server_has_opened(silroom, study, database_url, empty):
    with closing(Database.open(empty)) as opened:
        first_account.issue_token(opened)
        restored = silroom(empty, "restore", "-", input=silroom(database_url, "backup", "-").stdout_bytes)
    assert restored.exit_code == 0
    assert contents(empty) | {"setup_links": []} == contents(database_url)


def test_a_backup_is_one_snapshot_however_much_is_written_meanwhile(silroom, study, empty):
    before = study.version

    class Interrupted(io.BytesIO):
        def write(self, content):
            if content.startswith(b"PK\x03\x04"):
                pool.submit(study.set, "hazard/H-1/name", f"At byte {self.tell()}").result(10)
            return super().write(content)

    with ThreadPoolExecutor() as pool:
        backups.write(study.database, stream := Interrupted())
    assert study.version > before + 10
    assert silroom(empty, "restore", "-", input=stream.getvalue()).exit_code == 0
    assert dict(contents(empty)["projects"][0])["version"] == before


def test_memory_does_not_grow_with_the_database(tunnel, empty, tmp_path):
    with tunnel.database.writing() as connection:
        for number in range(160):
            row = {"project_id": tunnel.id, "assessment_id": str(number), "data": "x" * 200_000}
            connection.execute(tables.targets.insert(), row)
    tracemalloc.start()
    try:
        backups.save(tunnel.database, tmp_path / "large.zip")
        with closing(Database.at(empty)) as restored, (tmp_path / "large.zip").open("rb") as stream:
            backups.restore(restored, Backup(stream))
        assert tracemalloc.get_traced_memory()[1] < 16_000_000
    finally:
        tracemalloc.stop()
    assert len(contents(empty)["targets"]) == 160


def test_damage_anywhere_is_refused_unless_it_touches_no_data(sqlite_site):
    study = reviewed(Study.of_example(sqlite_site.database, "flare-drum"))
    backups.write(study.database, stream := io.BytesIO())
    whole, chance, refused = stream.getvalue(), random.Random(7), 0

    def members(content):
        with ZipFile(io.BytesIO(content)) as archive:
            return [archive.read(name) for name in ZipFile(stream).namelist()]

    for at in chance.sample(range(len(whole)), 150):
        with pytest.raises(InvalidInputError, match="cut short"):
            Backup(io.BytesIO(whole[:at]))
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        try:
            Backup(io.BytesIO(flipped))
        except InvalidInputError:
            refused += 1
        else:
            assert members(flipped) == members(whole)
    assert refused > 75


def test_what_cannot_be_restored_changes_nothing(silroom, file, database_url, empty):
    def refusal(url=empty):
        before, run = contents(url), silroom(url, "restore", file)
        assert (run.exit_code, contents(url)) == (2, before)
        file.write_bytes(whole)
        return run.stderr

    def in_manifest(change):
        rewritten(file, "manifest.json", lambda content: json.dumps(change(json.loads(content))))

    whole = file.read_bytes()
    assert "holds data" in refusal(database_url)
    file.write_bytes(whole[:-1000])
    assert "damaged or cut short" in refusal()
    rewritten(file, "users.jsonl", lambda content: content.replace(b"Reviewer", b"Impostor"))
    assert "damaged or cut short" in refusal()
    in_manifest(lambda data: data | {"schema_revision": "9999", "release": "9.0"})
    assert "newer release of Silroom, 9.0" in refusal()
    in_manifest(lambda data: data | {"tables": {"users": data["tables"]["users"]}})
    assert "not those of the schema" in refusal()


def test_a_fault_from_before_the_backup_is_restored_and_named(silroom, tunnel, database_url, empty, tmp_path):
    with tunnel.database.writing() as connection:
        connection.execute(update(tables.hazards).values(name="Altered"))
    silroom(database_url, "backup", tmp_path / "backup.zip")
    run = silroom(empty, "restore", tmp_path / "backup.zip")
    assert (run.exit_code, "FAILED. H-1 in the table hazards" in run.stdout) == (1, True)
    assert contents(empty) == contents(database_url)


def test_a_backup_that_fails_leaves_the_last_one_and_the_database(silroom, tmp_path):
    url, last = f"sqlite:///{tmp_path}/silroom.db", tmp_path / "backup.zip"
    last.write_bytes(b"Yesterday's")
    assert "no Silroom database" in silroom(url, "backup", last).stderr
    assert (list(tmp_path.iterdir()), last.read_bytes()) == ([last], b"Yesterday's")
    Database.open(url).close()
    assert "the database itself" in silroom(url, "backup", tmp_path / "silroom.db").stderr
    assert "No such file or directory" in silroom(url, "backup", tmp_path / "absent/backup.zip").stderr
    assert [silroom(url, "backup", *words).exit_code for words in ([], [tmp_path], [last, "-o", last])] == [2, 2, 2]


def test_an_upgrade_is_backed_up_first_and_the_old_release_can_restore_that(
    silroom, study, database_url, empty, next_release, monkeypatch, tmp_path
):
    before = contents(database_url)
    next_release()
    assert silroom(database_url, "backup", tmp_path / "by-hand.zip").exit_code == 0
    assert contents(database_url) == before
    assert [silroom(database_url, "verify").exit_code for _ in range(2)] == [0, 0]
    upgraded = contents(database_url)
    assert dict(upgraded["projects"][0])["capitals"] == "ROAD TUNNEL FIRE"
    [taken] = (tmp_path / "data/backups").iterdir()

    monkeypatch.undo()
    for words in (["verify"], ["serve", "--port", "0"], ["backup", tmp_path / "b.zip"], ["restore", taken]):
        run = silroom(database_url, *words)
        assert (run.exit_code, "newer release" in run.stderr) == (2, True)
    assert contents(database_url) == upgraded
    assert silroom(empty, "restore", taken).exit_code == 0
    assert contents(empty) == before


@pytest.mark.parametrize("is_opened", [False, True])
def test_an_older_backup_is_restored_through_the_migrations(silroom, file, empty, next_release, is_opened):
    next_release()
    if is_opened:
        Database.open(empty).close()
    assert silroom(empty, "restore", file).exit_code == 0
    found = contents(empty)
    assert (dict(found["projects"][0])["capitals"], found["later"]) == ("ROAD TUNNEL FIRE", [])


def test_no_upgrade_without_its_backup_and_none_by_halves(silroom, study, database_url, next_release, tmp_path):
    before = contents(database_url)
    next_release('op.execute("SELECT 1 FROM nowhere")')
    (tmp_path / "data").write_text("Not a folder")
    assert "Not a directory" in silroom(database_url, "verify").stderr
    (tmp_path / "data").unlink()
    assert "nowhere" in silroom(database_url, "verify").stderr
    assert contents(database_url) == before
