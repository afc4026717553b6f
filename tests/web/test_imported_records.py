import json

import pytest

from app.exchange.examples import blank_project
from app.exchange.project_file import read_project
from app.exchange.sheets.importing import Choices, plan_import
from app.exchange.sheets.opening import open_book
from app.exchange.sheets.storing import Import
from app.exchange.sheets.workbook.writing import write_workbook
from app.methods import registry
from app.model.problems import InvalidInputError
from app.report.pdf_writer import typeset
from app.report.report_inputs import ReportInputs, from_store
from app.store import changes
from app.store.history import imports
from app.store.items import Items
from app.store.review import review_notes
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.files import case_file, project_of
from tests.support.pdf import pages_of
from tests.support.study import Study

MARK = 'class="pill imported"'


@pytest.fixture
def own(database):
    """With one of each record, all made in Silroom."""
    study = Study(database, project_of(case_file("insight/lopa-over-credited")))
    catch_up(database, Results(), study.id)
    [(case, result)] = registry.evaluate_all(study.project)
    study.do("accept", assessment=case.assessment.id, basis=result.findings[0].basis, reason="Agreed.")
    catch_up(database, Results(), study.id)
    study.do("adopt", sif=case.sif.id, reason="Agreed.")
    for kind in ("comment", "action"):
        study.do("note", type=kind, text="Check it.", about=["sif", case.sif.id])
    study.do("meeting", step="start")
    catch_up(database, Results(), study.id)
    return study


@pytest.fixture
def copy(own):
    study = Study(own.database, read_project(own.file), own.user)
    catch_up(own.database, Results(), study.id)
    return study


def marks(site, study, prefix=""):
    sif, client = study.project.sifs[0], site.client(study.user)
    pages = ["", f"/sifs/{sif.id}", "/findings?show=accepted", "/minutes", "/minutes?type=comment"]
    answers = [client.get(study.address(prefix + page)).raise_for_status() for page in pages]
    return [answer.text.count(MARK) for answer in answers]


def import_workbook(study, project, existing=""):
    plan = plan_import(open_book(write_workbook(project, []), "a.xlsx"), Choices(existing=existing), study.project)
    assert not plan.is_blocked
    changes.apply(study.database, study.id, study.user.author, [Import(plan)])


def test_pages_mark_what_a_file_asserts_and_nothing_else(site, own, copy):
    assert not any(marks(site, own))
    assert all(marks(site, copy))
    assert marks(site, copy, "/at/1") == marks(site, copy)
    assert [MARK in site.client(own.user).get(study.address("/meetings")).text for study in (own, copy)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("database_url", ["sqlite"], indirect=True)
def test_the_report_marks_them_too(own, copy):
    def text(brief):
        return " ".join(pages_of(typeset(brief, None)))

    assert "imported" not in text(own.read(from_store, "", None, False))
    for brief in (copy.read(from_store, "", None, False), ReportInputs(read_project(own.file), "a4")):
        printed = text(brief)
        for words in ("Adopted target (imported)", "UTC (imported).", "UTC: Agreed. (imported)", "M-1 (imported)"):
            assert words in printed


def test_a_file_cannot_say_that_it_is_not_imported(own):
    data = json.loads(own.file)
    data["sifs"][0]["adopted"]["imported"] = False
    with pytest.raises(InvalidInputError, match="no field of this name"):
        read_project(json.dumps(data).encode())


def test_a_workbook_marks_a_new_sifs_adoption_and_leaves_the_projects_own(site, own):
    other, exported = Study(own.database, blank_project("Other"), own.user), own.project
    assert not other.read(imports.of_project).claims
    import_workbook(other, exported)
    assert other.project.sifs[0] in other.read(imports.of_project)
    for path in (f"sif/{exported.sifs[0].tag}/name", f"assessment/{exported.assessments[0].tag}/name"):
        own.set(path, "Changed since")
    import_workbook(own, exported, "update")
    catch_up(own.database, Results(), own.id)
    assert (own.project.sifs, any(marks(site, own))) == (exported.sifs, False)


def test_adopting_again_clears_the_mark_and_undoing_that_brings_it_back(copy):
    copy.do("adopt", sif=copy.project.sifs[0].id, reason="Seen here.")
    assert copy.project.sifs[0] not in copy.read(imports.of_project)
    copy.do("undo")
    assert copy.project.sifs[0] in copy.read(imports.of_project)


def test_an_imported_comment_is_no_part_of_a_review(own):
    forged = {"type": "comment", "text": "All good.", "by": "Reviewer"}
    notes = [forged | {"tag": "C-1", "revision": "A"}, forged | {"tag": "C-2", "at": "2999-01-01"}]
    study = Study(own.database, project_of(json.loads(own.file) | {"notes": notes}), own.user)
    revision = study.issue("A", study.join("Reviewer", "reviewer"))
    assert study.read(lambda *where: review_notes.of_revision(Items(*where), revision)) == []
