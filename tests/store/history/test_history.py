import pytest

from app.model.problems import InvalidInputError
from app.store.errors import ForbiddenError, InUseError
from app.store.history import filters, snapshots
from app.store.history.comparisons import compare
from app.worker.frozen_versions import freeze
from app.worker.results import Results
from tests.support.study import Study

MITIGATION = "hazard/H-1/mitigation"


def compared(study, *versions):
    old, new = (freeze(Results(), study.id, study.read(snapshots.at_version, version)) for version in versions)
    return compare(old.snapshot, new.snapshot, old.targets, new.targets)


def test_two_versions_are_compared_in_words_and_as_a_marked_matrix(tunnel):
    tunnel.set(f"{MITIGATION}/subsystems/LHD/tag", "HEAT")
    tunnel.do("tick", f"{MITIGATION}/functions/ASE/needs/OMS", on=False)
    comparison = compared(tunnel, 1, 3)
    assert (comparison.moves[0].before.words, comparison.moves[0].after.words) == (
        "SIL 2 (PFD ≤ 2.09e-3)",
        "SIL 2 (PFD ≤ 4.10e-3)",
    )
    [hazard] = comparison.changes
    assert hazard.lines == [
        "Changed the tag of subsystem LHD in H-1 from LHD to HEAT.",
        "Removed OMS from the needs of function ASE in H-1.",
    ]
    moved = [(row.tag.after, at) for row in hazard.matrix.rows for at, (was, now) in enumerate(row.cells) if was != now]
    assert moved == [("OMS", 2)]


def test_the_whole_study_is_restored_as_a_new_change_even_after_names_were_swapped(tunnel):
    before = tunnel.project
    for old, new in (("LHD", "X"), ("TVS", "LHD"), ("X", "TVS")):
        tunnel.set(f"{MITIGATION}/subsystems/{old}/tag", new)
    tunnel.do("duplicate", "hazard/H-1")
    tunnel.do("note", text="This stays.")
    with pytest.raises(ForbiddenError):
        tunnel.do("restore", version=1, user=tunnel.join("Scribe", "scribe"))
    assert tunnel.do("restore", version=1).version == 7
    assert (tunnel.project.hazards, tunnel.project.assessments) == (before.hazards, before.assessments)
    assert len(tunnel.project.notes) == 1
    tunnel.assert_trail_rebuilds_it()


def test_restoring_one_item_follows_the_names_that_have_changed_around_it(tunnel):
    hazard, assessment = tunnel.path("hazard/H-1"), tunnel.path("assessment/A-1")
    tunnel.set("assessment/A-1/shares/LHD/value", "0.5")
    for old, new in (("LHD", "X"), ("TVS", "LHD"), ("X", "TVS")):
        tunnel.set(f"{MITIGATION}/subsystems/{old}/tag", new)
    for item, shares in ((assessment, (0.35, 0.25)), (hazard, (0.25, 0.35))):
        tunnel.do("restore", version=1, item=item)
        assert [
            (assessment.shares["LHD"].value, assessment.shares["TVS"].value)
            for assessment in tunnel.project.assessments
        ] == [shares] * 2


def test_a_removed_item_can_be_restored(tunnel):
    before, key = tunnel.file, tunnel.path("assessment/A-1")
    tunnel.do("remove", key)
    tunnel.do("restore", version=1, item=key)
    assert tunnel.file == before


def test_the_history_is_filtered_by_item_person_and_meeting(tunnel):
    scribe = tunnel.join("Scribe", "scribe")
    tunnel.set("sif/SIF-1/name", "Before")
    tunnel.do("meeting", step="start", user=scribe)
    tunnel.set("hazard/H-1/name", "During", user=scribe)
    tunnel.do("meeting", step="end")
    tunnel.set("sif/SIF-1/name", "After")
    [meeting] = tunnel.project.meetings

    def versions(**wanted):
        return [entry.version for entry in tunnel.read(filters.filtered, filters.Filter(**wanted), 10)]

    assert meeting.attendance == ["Scribe", "Facilitator"]
    assert (versions(item=tunnel.path("sif/SIF-1")[1]), versions(person=scribe.id)) == ([6, 2, 1], [4, 3])
    assert {4} <= set(versions(since=meeting.started_at, until=meeting.ended_at)) <= {3, 4, 5}


def test_anyone_may_comment_but_nobody_can_reword_or_forge_a_comment(tunnel):
    participant = tunnel.join("Participant", "participant")
    tunnel.do("note", text="Is 0.7 right?", about=tunnel.path("assessment/A-1"), user=participant)
    with pytest.raises(ForbiddenError):
        tunnel.do("note", type="action", text="Do it.", user=participant)
    for op, path, fields in (
        ("set", "note/C-1/text", {"value": "Agreed"}),
        ("add", "note", {"values": {"by": "Director"}}),
    ):
        with pytest.raises(InvalidInputError):
            tunnel.do(op, path, **fields)
    assert [(note.by, note.assessment) for note in tunnel.project.notes] == [("Participant", "A-1")]


def test_notes_follow_a_rename_outlive_their_subject_and_travel_in_the_file(tunnel):
    tunnel.do(
        "note",
        type="action",
        text="Get fan data.",
        owner="Design",
        due="2027-03-31",
        about=tunnel.path("assessment/A-1"),
    )
    tunnel.set("assessment/A-1/tag", "FIRST")
    assert tunnel.project.notes[0].assessment == "FIRST"
    assert Study(tunnel.database, tunnel.project, tunnel.user).file == tunnel.file
    with pytest.raises(InvalidInputError, match="year-month-day"):
        tunnel.set("note/ACT-1/due", "03/04/2027")
    with pytest.raises(InUseError):
        tunnel.do("remove", "hazard/H-1")
    tunnel.do("remove", "hazard/H-1", options={"clear_uses": True})
    assert [(note.text, note.assessment, note.sif) for note in tunnel.project.notes] == [("Get fan data.", "", "SIF-1")]
    tunnel.assert_trail_rebuilds_it()


def test_a_comment_on_a_revision_stays_and_only_a_facilitator_removes_anothers(tunnel):
    reviewer, scribe = tunnel.join("Reviewer", "reviewer"), tunnel.join("Scribe", "scribe")
    on_revision = tunnel.do(
        "note", text="Only if tested.", about=["revision", tunnel.issue("A", reviewer).id], user=reviewer
    )
    tunnel.do("note", text="Off topic.", user=reviewer)
    for op, path, more in (
        ("remove", "note/C-1", {}),
        ("undo", None, {"entry": on_revision.entry}),
        ("remove", "note/C-2", {"user": scribe}),
    ):
        with pytest.raises(ForbiddenError):
            tunnel.do(op, path, **more)
    tunnel.do("remove", "note/C-2")
    assert [note.text for note in tunnel.project.notes] == ["Only if tested."]


def test_restoring_the_study_gives_a_note_its_subject_back(tunnel):
    tunnel.do("note", text="Why 0.7?", about=tunnel.path("hazard/H-1"))
    tunnel.do("remove", "hazard/H-1", options={"clear_uses": True})
    tunnel.do("restore", version=2)
    assert tunnel.project.notes[0].hazard == "H-1"
    tunnel.assert_trail_rebuilds_it()
