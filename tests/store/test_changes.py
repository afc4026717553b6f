from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event

from app.model.problems import InvalidInputError
from app.store import changes
from app.store.database import Database
from app.store.edits.path_edits import Set
from app.store.errors import ConflictError, ForbiddenError, NotFoundError
from benchmarks.models import together, zoned
from tests.support.files import project_of
from tests.support.study import Study, new_user

MITIGATION = "hazard/H-1/mitigation"
LHD = f"{MITIGATION}/subsystems/LHD"


def test_an_edit_is_stored_as_typed_and_told_in_words(tunnel):
    assert tunnel.set(f"{LHD}/pfd/value", "RRF 50", base="0.025").version == 2
    assert tunnel.project.hazards[0].mitigation.subsystems[0].pfd.value == "RRF 50"
    assert tunnel.history[0] == "Changed the PFD of subsystem LHD in H-1 from 0.025 to “RRF 50”."
    tunnel.assert_trail_rebuilds_it()


@pytest.mark.parametrize(
    ("op", "path", "fields", "words"),
    [
        ("set", f"{LHD}/pfd/source", {"value": "OREDA"}, "Set the source of the PFD of subsystem LHD in H-1 to OREDA."),
        (
            "set",
            "assessment/A-1/shares/LHD/value",
            {"value": ""},
            "Cleared the share for LHD of assessment A-1, which was 0.25.",
        ),
        ("set", "assessment/A-1/criterion", {"value": "collective"}, "from each-segment to collective."),
        (
            "tick",
            f"{MITIGATION}/functions/ASE/needs/OMS",
            {"on": False},
            "Removed OMS from the needs of function ASE in H-1.",
        ),
        (
            "add",
            f"{MITIGATION}/subsystems",
            {"values": {"tag": "UPS", "pfd": "1%"}},
            "Added subsystem UPS in H-1 (PFD 1%).",
        ),
        ("move", f"{MITIGATION}/rules/1", {"by": 1}, "Moved rule"),
        ("add", "hazard", {"values": {"name": "Flood"}}, "Added hazard H-2 (name Flood)."),
    ],
)
def test_each_kind_of_edit_has_its_sentence(tunnel, op, path, fields, words):
    assert words in tunnel.do(op, path, **fields).summary


def test_edits_to_different_fields_merge(tunnel):
    pfd = tunnel.path(f"{LHD}/pfd/value")
    share = [*tunnel.path("assessment/A-1/shares"), [*tunnel.path("hazard/H-1"), pfd[4]], "value"]
    tunnel.set(f"{LHD}/tag", "HEAT", base="LHD")
    tunnel.do("move", f"{MITIGATION}/subsystems/HEAT", by=1)
    tunnel.set(pfd, "0.5", base="0.025")
    tunnel.set(share, "30%", base="0.25")
    moved = tunnel.project.hazards[0].mitigation.subsystems[1]
    assert (moved.tag, moved.pfd.value, tunnel.project.assessments[0].shares["HEAT"].value) == ("HEAT", "0.5", "30%")


def test_the_later_of_two_edits_to_one_field_is_told_who_and_what(tunnel):
    tunnel.set(f"{LHD}/pfd/value", "0.03", base="0.025", user=tunnel.join("Scribe", "scribe"))
    tunnel.set(f"{LHD}/name", "Heat cable")
    with pytest.raises(ConflictError, match="Scribe changed this") as caught:
        tunnel.set(f"{LHD}/pfd/value", "0.04", base="0.025")
    assert (caught.value.theirs, tunnel.version) == ("0.03", 3)


def test_the_same_value_twice_is_neither_a_conflict_nor_a_change(tunnel):
    versions = [tunnel.set(f"{LHD}/pfd/value", "0.03", base="0.025").version for _ in range(2)]
    assert versions == [2, 2]


@pytest.mark.parametrize(
    ("op", "path", "fields", "cause"),
    [
        ("set", f"{LHD}/pfd/value", {"value": "4"}, "above 1"),
        ("set", f"{LHD}/tag", {"value": "fdp"}, "Duplicate subsystem tag"),
        ("set", f"{LHD}/tag", {"value": " "}, "blank"),
        ("set", f"{LHD}/name", {"value": "a\x00b"}, "not text"),
        ("set", f"{LHD}/id", {"value": "x"}, "cannot be edited"),
        ("set", f"{LHD}/colour", {"value": "x"}, "no field"),
        ("set", f"{MITIGATION}/subsystems", {"value": ""}, "not a single field"),
        ("set", "assessment/A-2/tag", {"value": "a-1"}, "Duplicate assessment tag"),
        ("set", "assessment/A-1/function", {"value": "ASF"}, "no function ASF; did you mean AFS"),
        ("tick", f"{MITIGATION}/functions/ASE/needs/LDH", {"on": True}, "no subsystem LDH; did you mean LHD"),
        ("add", "hazard", {"values": {"tag": "H-1"}}, "Duplicate hazard tag"),
        ("remove", "criteria", {}, "exactly one"),
    ],
)
def test_bad_input_names_its_cause_and_changes_nothing(tunnel, op, path, fields, cause):
    before = tunnel.file
    with pytest.raises(InvalidInputError, match=cause):
        tunnel.do(op, path, **fields)
    assert (tunnel.file, tunnel.version, len(tunnel.history)) == (before, 1, 1)


def test_a_change_is_all_or_nothing(tunnel):
    edits = [Set(path=tunnel.path(f"{LHD}/name"), value="Fine"), Set(path=tunnel.path(f"{LHD}/pfd/value"), value="4")]
    with pytest.raises(InvalidInputError):
        changes.apply(tunnel.database, tunnel.id, tunnel.user.author, edits)
    assert b"Fine" not in tunnel.file


def test_only_facilitators_and_scribes_may_edit(tunnel):
    with pytest.raises(ForbiddenError):
        tunnel.set("project/name", "Mine", user=tunnel.join("Reviewer", "reviewer"))
    with pytest.raises(NotFoundError):
        tunnel.set("project/name", "Mine", user=new_user(tunnel.database, "Outsider"))


def test_an_archived_project_is_kept_but_cannot_change(tunnel):
    tunnel.set("project/archived", "true")
    with pytest.raises(ForbiddenError, match="archived"):
        tunnel.set(f"{LHD}/name", "Heat")
    tunnel.set("project/archived", "false")
    assert tunnel.set(f"{LHD}/name", "Heat").version == 4


def test_a_retried_request_is_applied_once(tunnel):
    receipts = [tunnel.do("add", "hazard", options={"request_id": "try-12345"}) for _ in range(2)]
    assert ([receipt.version for receipt in receipts], len(tunnel.project.hazards)) == ([2, 2], 2)


def test_concurrent_writers_lose_nothing(tunnel, database_url):
    paths = [tunnel.path(f"{MITIGATION}/subsystems/{n}/name") for n in range(1, 7)]

    def write(path):
        own = Database.open(database_url)
        for step in range(10):
            changes.apply(own, tunnel.id, tunnel.user.author, [Set(path=path, value=f"name {step}")])
        own.close()

    with ThreadPoolExecutor(len(paths)) as pool:
        list(pool.map(write, paths))
    assert tunnel.version == 61
    assert [row.name for row in tunnel.project.hazards[0].mitigation.subsystems[:6]] == ["name 9"] * 6
    tunnel.assert_trail_rebuilds_it()


def test_an_edit_runs_the_same_statements_in_a_small_and_a_large_project(database):
    user, statements, counts = new_user(database, "Facilitator"), [], []
    event.listen(database.engine, "before_cursor_execute", lambda *call: statements.append(call[2]))
    for hazards in (2, 60):
        study = Study(database, project_of(together([zoned(6, 6, 1)] * hazards)), user)
        path = study.path(f"{MITIGATION}/functions/F1/tag")
        statements.clear()
        study.set(path, "First")
        counts.append(len(statements))
    assert counts[0] == counts[1]
