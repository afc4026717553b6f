"""Documents: what cites them, what a new revision marks, and their files."""

import hashlib
import io

import pytest
from sqlalchemy import delete, func, select, update
from sqlalchemy.exc import DBAPIError

from app.exchange.examples import EXAMPLES, blank_project, example_project
from app.exchange.project_file import read_project, write_project
from app.exchange.sheets.workbook.writing import write_workbook
from app.exchange.starting_project import started_from
from app.methods.by_category import Grounds
from app.model.document import Document
from app.model.option import Option
from app.model.parts import Kind, Name, Part
from app.model.problems import InvalidInputError
from app.model.quantities import Quantity
from app.store import attachments, changes
from app.store.database import Database, backups, tables
from app.store.database.backup_file import Backup
from app.store.edits.option_edits import inside_option
from app.store.edits.path_edits import Set
from app.store.errors import InUseError
from app.store.history import verification
from app.store.options.outline import contents_of
from app.store.options.overlay import overlay
from app.study.whole import Study as Solved
from tests.support.documented import DRAWING, PDF, documented_plant
from tests.support.sheets import imported
from tests.support.study import Study
from tests.support.tampering import drop_triggers

FREQUENCY = "hazard/H-2/causes/1/frequency/document"
LIMIT = "criteria/categories/Safety/severities/Death/tolerable_frequency/document"
HASH = hashlib.sha256(PDF).hexdigest()


@pytest.fixture
def study(tmp_path):
    database = Database.open(f"sqlite:///{tmp_path / 'documents.db'}")
    yield Study(database, documented_plant())
    database.close()


def marked(study):
    return [sif.tag for sif in study.project.sifs if sif.look_again]


def attach(study, tag=DRAWING, content=PDF):
    edit = attachments.Attach(study.path(f"document/{tag}")[1], attachments.checked("sheet 1.pdf", content))
    study.send(edit, study.user.author, {})


@pytest.mark.parametrize(
    ("path", "sifs"),
    [
        ("sif/SIF-3/documents", ["SIF-3"]),
        ("hazard/H-2/documents", ["SIF-2"]),
        ("node/N-1/documents", ["SIF-4"]),
        (FREQUENCY, ["SIF-2"]),
        ("layer/PSV/pfd/document", ["SIF-1", "SIF-4"]),
        ("sif/SIF-1/proof_test_hours/document", ["SIF-1"]),
        (LIMIT, ["SIF-1", "SIF-2", "SIF-3", "SIF-4"]),
    ],
)
def test_a_new_revision_marks_the_sifs_that_rest_on_the_document(study, path, sifs):
    study.set(path, DRAWING)
    study.set("document/DS-7/revision", "2")
    assert marked(study) == []
    study.set(f"document/{DRAWING}/revision", "D")
    assert marked(study) == sifs
    study.do("undo")
    assert marked(study) == []
    study.assert_trail_rebuilds_it()


def test_a_number_reaches_a_sif_through_another_that_it_leans_on(study):
    study.do("add", ["layer"], values={"tag": "SIF-2"})
    study.do("tick", [*study.path("hazard/H-3/causes/1/layers"), "SIF-2"], on=True)
    study.set(FREQUENCY, DRAWING)
    study.set(f"document/{DRAWING}/revision", "D")
    assert marked(study) == ["SIF-2", "SIF-3"]


def test_a_mark_stays_until_it_is_cleared_and_a_whole_restore_adds_none(study):
    before = study.set("layer/PSV/pfd/document", DRAWING).version
    for revision in "DE":
        study.set(f"document/{DRAWING}/revision", revision)
    study.set(f"document/{DRAWING}/tag", "PID-1")
    study.do("tick", "sif/SIF-1/look_again/PID-1", on=False)
    assert [sif.look_again for sif in study.project.sifs] == [[], [], [], ["PID-1"]]
    study.do("restore", version=before)
    assert marked(study) == []


def test_a_citation_follows_a_rename_changes_no_result_and_blocks_a_removal(study):
    def targets():
        return [(target.shown.words, target.basis) for target in Solved.of(study.project).sifs.values()]

    before = targets()
    for path in (FREQUENCY, LIMIT, "layer/PSV/pfd/document"):
        study.set(path, "DS-7")
    study.set("document/DS-7/tag", "DS-8")
    assert (study.file.count(b'"DS-8"'), study.file.count(b"DS-7"), targets()) == (4, 0, before)
    with pytest.raises(InUseError) as refusal:
        study.do("remove", "document/DS-8")
    assert "the document of the PFD of layer PSV" in refusal.value.places
    study.do("remove", "document/DS-8", options={"clear_uses": True})
    assert b"DS-8" not in study.file
    with pytest.raises(InvalidInputError, match="no document DS-9"):
        study.set(FREQUENCY, "DS-9")


@pytest.mark.parametrize("key", EXAMPLES)
def test_every_source_of_every_method_can_cite_a_document(key):
    cited = []

    def citing(node):
        if isinstance(node, Quantity | Grounds):
            cited.append(node)
            return node.model_copy(update={"document": "D"})
        if isinstance(node, Part):
            return type(node).model_construct(**{name: citing(getattr(node, name)) for name in type(node).model_fields})
        if isinstance(node, dict):
            return {name: citing(member) for name, member in node.items()}
        return [citing(member) for member in node] if isinstance(node, list) else node

    items = [citing(item) for item in example_project(key).items()]
    names = [use.name for item in items for use in item.references()]
    assert names.count(Name("document", "D", Kind.DOCUMENT)) == len(cited) > 0


def test_an_option_can_edit_what_cites_and_follows_a_rename(study):
    option = study.do("add", ["option"]).created
    edits = inside_option(option, [Set(path=study.path(FREQUENCY), value="DS-7")])
    changes.apply(study.database, study.id, study.user.author, edits)
    study.set("document/DS-7/tag", "DS-8")
    study.set("node/N-2/tag", "N-20")
    laid = overlay(contents_of(study.project), study.project.all(Option)[0])
    hazard = laid.project.hazards[1]
    assert (laid.problems, hazard.node, hazard.causes[0].frequency.document) == ([], "N-20", "DS-8")


def test_the_project_file_and_the_workbook_carry_everything_but_the_bytes(study):
    for path in (FREQUENCY, LIMIT, "layer/PSV/pfd/document", "node/N-1/documents", "hazard/H-1/documents"):
        study.set(path, DRAWING)
    study.set("criteria/thresholds/bpcs_pfd/document", DRAWING)
    attach(study)
    study.set(f"document/{DRAWING}/revision", "D")
    assert HASH.encode() in study.file
    assert write_project(read_project(study.file)) == study.file
    book = write_workbook(study.project, Solved.of(study.project).statuses)
    assert write_project(imported(book, blank_project("Plant"))) == study.file


def test_a_project_started_from_another_takes_the_documents_that_its_criteria_cite(study):
    study.set(LIMIT, "DS-7")
    study.set(FREQUENCY, DRAWING)
    started = Study(study.database, started_from(study.project, "Next", with_layers=True), study.user)
    assert [document.tag for document in started.project.all(Document)] == ["DS-7"]


def test_a_file_is_stored_once_outlives_its_document_and_is_in_a_backup(database, tmp_path):
    study = Study(database, documented_plant())
    attach(study)
    attach(study, "DS-7")
    study.do("detach", document=study.path("document/DS-7")[1])
    study.do("remove", f"document/{DRAWING}")
    assert [document.file_hash for document in study.project.all(Document)] == [""]
    with pytest.raises(DBAPIError, match="append-only"), database.writing() as connection:
        connection.execute(delete(tables.attachments))
    backups.write(database, stream := io.BytesIO())
    restored = Database.open(f"sqlite:///{tmp_path / 'restored.db'}")
    backups.restore(restored, Backup(stream))
    with restored.reading() as connection:
        assert connection.scalar(select(func.count()).select_from(tables.attachments)) == 1
        assert attachments.read(connection, study.id, HASH).content == PDF
        assert verification.verify(connection, study.id).problem is None
    restored.close()


@pytest.mark.parametrize(
    ("statement", "problem"),
    [
        (update(tables.attachments).values(content=PDF + b" "), "has been altered"),
        (update(tables.attachments).values(media_type="text/html"), "has been altered"),
        (delete(tables.attachments), "has been removed"),
    ],
)
def test_verify_finds_a_file_that_was_changed_or_removed(study, statement, problem):
    attach(study)
    drop_triggers(study.database)
    with study.database.writing() as connection:
        connection.execute(statement)
    assert problem in study.read(verification.verify).problem
