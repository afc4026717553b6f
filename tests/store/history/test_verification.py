import pytest
from sqlalchemy import Boolean, Double, Integer, delete, select, update
from sqlalchemy.exc import IntegrityError
from typer.testing import CliRunner

from app.cli.main import cli
from app.store import attachments
from app.store.database import tables
from app.store.history import verification
from app.store.review import reports
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.files import case_file, project_of
from tests.support.study import Study
from tests.support.tampering import drop_triggers

NOT_STUDY_CONTENT = {
    "item_fields",
    "users",
    "credentials",
    "attempts",
    "invitations",
    "presence",
    "setup_links",
    "jobs",
    "password_links",
}
BOOKKEEPING = {"was", "moved_in", "failed", "nudges", "changed_at", "computed_version", "computed_engine"}


@pytest.fixture
def study(database):
    """With a row in every table, and with the triggers gone, as someone with the database's password could arrange."""
    further = {name: [{"tag": "X-1"}] for name in ("options", "shared_values", "nodes", "documents")}
    made = Study(database, project_of(case_file("methods/flare-drum-high-demand") | further))
    reviewer = made.join("Reviewer", "reviewer")
    made.do("meeting", step="start")
    made.do("note", text="Check the discs.", about=made.path("hazard/H-1"))
    catch_up(database, Results(), made.id)
    reports.keep(database, made.id, made.sign(made.issue("A", reviewer), reviewer).id, b"%PDF")
    drop_triggers(database)
    return made


def tampered(column, value):
    if isinstance(column.type, Boolean):
        return not value
    if isinstance(column.type, Integer | Double):
        return (value or 0) + 50
    if not isinstance(value, str) or not value.startswith("{"):
        return value[:-1] + bytes([value[-1] ^ 1]) if isinstance(value, bytes) else f"{value}x"
    # Still valid JSON of the right shape.
    return next(
        value.replace(old, new, 1)
        for old, new in (('"sil":"1"', '"sil":"2"'), ('":"', '":"x'), ('["', '["x'))
        if old in value
    )


def test_a_direct_edit_to_any_column_or_the_loss_of_any_row_is_caught(study):
    drawing = attachments.Attach(study.path("document/X-1")[1], attachments.checked("drawing.pdf", b"%PDF-1.7"))
    study.send(drawing, study.user.author, {})
    missed, tried = [], set()
    for table in (table for table in tables.metadata.sorted_tables if table.name not in NOT_STUDY_CONTENT):
        with study.database.reading() as connection:
            row = connection.execute(select(table)).mappings().all()[-1]
        own = [column == row[column.name] for column in table.primary_key]
        edits = {
            column.name: update(table).where(*own).values({column: tampered(column, row[column.name])})
            for column in table.columns
            if column.name not in BOOKKEEPING
        }
        for name, statement in (edits | {"the row": delete(table).where(*own)}).items():
            with study.database.engine.connect() as connection:
                if study.database.is_sqlite:
                    connection.exec_driver_sql("BEGIN")
                try:
                    connection.execute(statement)
                except IntegrityError:
                    continue
                tried.add(table.name)
                missed += [] if verification.verify(connection, study.id).problem else [(table.name, name)]
    assert (missed, tried) == ([], tables.metadata.tables.keys() - NOT_STUDY_CONTENT)
    assert study.read(verification.verify).problem is None


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE trail SET author = 'Someone else' WHERE number >= 3", "Entry 3 (version 2) has been altered"),
        (
            "UPDATE layers SET data = replace(data, '0.01', '0.001')",
            "in the table layers differs from the trail, last changed in entry 1",
        ),
        ("UPDATE signatures SET data = replace(data, 'Reviewer', 'Director')", "The signature of entry 7"),
    ],
)
def test_the_command_exits_1_and_names_the_first_bad_entry(study, database_url, statement, named):
    def run():
        return CliRunner().invoke(cli, ["verify"], env={"SILROOM_DATABASE_URL": database_url})

    assert (run().exit_code, "sound. 8 entries" in run().stdout) == (0, True)
    with study.database.writing() as connection:
        connection.exec_driver_sql(statement)
    assert run().exit_code == 1
    assert named in run().stdout
