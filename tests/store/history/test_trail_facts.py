"""What programs need of an entry comes from its fields, and from its sentence only in entries of release 0.1.0."""

from dataclasses import replace

from app.store import changes
from app.store.changes import Effect
from app.store.edits.note_edits import Jot
from app.store.history import filters, imports, target_moves, trail
from app.store.history.import_edit import MarkedImport
from app.store.history.trail import Action
from app.store.queries.targets import WORKER
from tests.support.serving import eventually


def newest(study):
    return study.read(filters.filtered, filters.Filter(), 1)[0]


def test_an_answer_says_whether_it_undid_or_redid_and_says_so_again_to_a_retry(tunnel):
    answers = [tunnel.set("project/name", "Undid nothing")]
    for turn in range(3):
        asked = {"entry": answers[-1].entry, "options": {"request_id": f"request-{turn}"}}
        answers.append(tunnel.do("undo", **asked))
        assert tunnel.do("undo", **asked) == answers[-1]
    assert [answer.is_undo for answer in answers] == [False, True, False, True]
    assert [answer.summary for answer in answers[1:]] == [
        f"{verb} version 2, which was: {answers[0].summary}" for verb in ("Undid", "Redid", "Undid")
    ]


def test_a_moved_target_is_read_from_the_facts_and_the_trail_still_verifies(site, tunnel):
    eventually(lambda: len(tunnel.history) == 2)
    tunnel.do("tick", "hazard/H-1/mitigation/functions/ASE/needs/OMS", on=False)
    eventually(lambda: len(tunnel.history) == 4)
    entry, assessment = newest(tunnel), tunnel.project.assessments[0]
    [words] = tunnel.read(target_moves.in_words, replace(entry, summary="Reworded."), assessment)
    assert entry.lines[0] == f"A-1 (SIF-1 for H-1): {words}"
    assert ("2.09e-3" in words, "4.10e-3" in words) == (True, True)
    assert tunnel.read(target_moves.in_words, entry, assessment.model_copy(update={"id": "another"})) == []
    tunnel.assert_trail_rebuilds_it()


def test_a_move_that_release_0_1_0_wrote_is_read_from_its_sentence(tunnel):
    summary = ["A-10 (SIF-2 for H-1): SIL 3, after version 1.", "A-1 (SIF-1 for H-1): SIL 1 to SIL 2, after version 1."]
    with tunnel.database.writing() as connection:
        trail.append(connection, tunnel.id, WORKER, Action.TARGET_MOVED, 1, summary)
    moves = tunnel.read(target_moves.in_words, newest(tunnel), tunnel.project.assessments[0])
    assert moves == ["SIL 1 to SIL 2, after version 1."]


def test_an_import_is_known_by_its_fact_whatever_its_summary_says(tunnel):
    class Reworded:
        def apply(self, draft, author):
            Jot(text="From a file").apply(draft, author)
            return Effect(summary=["Read a workbook."])

    changes.apply(tunnel.database, tunnel.id, tunnel.user.author, [MarkedImport(Reworded(), "notes.xlsx")])
    tunnel.do("note", text='"imported": by nobody')
    imported = tunnel.read(imports.of_project)
    assert {note.text for note in tunnel.project.notes if note in imported} == {"From a file"}
    assert tunnel.read(trail.facts_of, 2) == {"imported": ["notes.xlsx"]}
