"""The stored study: links between layers and SIFs, groups that merge and part, budgets, and the proof at issue."""

import random
import sqlite3
from contextlib import closing

import pytest

from app.model.problems import InvalidInputError
from app.store import changes, projects
from app.store.database import Database
from app.store.edits.adopt_edit import Adopt
from app.store.errors import InUseError
from app.store.items import Items
from app.store.queries import groups, listings
from app.store.review import revisions
from app.study import whole
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.files import project_of
from tests.support.plants import FATALITY, INJURY, fire, hazard, plant, shares
from tests.support.study import Study


def statuses(study):
    catch_up(study.database, Results(), study.id)
    with study.database.reading() as connection:
        found = listings.statuses(Items(connection, study.id), projects.heading(connection, study.id))
    return {status.sif.tag: status for status in found}


def pfds(study):
    return {tag: status.proposed and status.proposed.target_pfd for tag, status in statuses(study).items()}


@pytest.fixture
def trips(database):
    study = Study(database, project_of(plant(["TZ-1", "PZ-2"], [hazard((0.1,))], [("H-1", "TZ-1"), ("H-1", "PZ-2")])))
    for name in ("tz 1", "PZ-2"):
        study.do("credit", "hazard/H-1/causes/1", values={"name": name})
    return study


def test_typing_a_sifs_tag_as_a_layer_links_it(trips):
    assert [(layer.tag, layer.kind, layer.sif) for layer in trips.project.layers] == [
        ("TZ-1", "sif", "TZ-1"),
        ("PZ-2", "sif", "PZ-2"),
    ]
    assert pfds(trips) == {"TZ-1": 0.01, "PZ-2": 0.01}


def test_a_claim_moves_the_other_sif_and_says_so(trips):
    statuses(trips)
    trips.set("layer/TZ-1/pfd/value", "0.05")
    assert pfds(trips) == {"TZ-1": 0.05, "PZ-2": 0.002}
    with trips.database.reading() as connection:
        moves = listings.latest_moves(Items(connection, trips.id), projects.heading(connection, trips.id))
    assert (moves[1].sif, moves[1].was, moves[1].now.words) == (
        "PZ-2",
        "SIL 1 (PFD ≤ 1.00e-2)",
        "SIL 2 (PFD ≤ 2.00e-3)",
    )
    trips.assert_trail_rebuilds_it()


@pytest.mark.parametrize(("path", "value"), [("sif/TZ-1/tag", "TAHH-7"), ("layer/TZ-1/tag", "TRIP")])
def test_a_renaming_never_unlinks_a_layer_from_its_sif(database, path, value):
    study = Study(
        database,
        project_of(plant(["TZ-1"], [hazard((0.1, "TZ-1"))], [("H-1", "TZ-1")], [{"tag": "TZ-1", "pfd": 0.01}])),
    )
    before = study.file
    study.set(path, value)
    assert list(pfds(study).values()) == [1e-4]
    study.assert_trail_rebuilds_it()
    study.do("undo")
    assert study.file == before


def test_a_new_sif_takes_over_the_layer_that_bears_its_tag(database):
    study = Study(
        database,
        project_of(plant(["TZ-1"], [hazard((0.1, "LZ 9"))], [("H-1", "TZ-1")], [{"tag": "LZ 9", "pfd": 0.02}])),
    )
    statuses(study)
    study.do("add", "sif", values={"tag": "LZ-9"})
    assert (pfds(study), statuses(study)["TZ-1"].solved.leans_on) == ({"TZ-1": 0.005, "LZ-9": 0.02}, ["LZ-9"])
    study.do("remove", "sif/LZ-9")
    assert statuses(study)["TZ-1"].solved.leans_on == []


def test_after_any_edits_the_recorded_targets_are_those_of_a_fresh_solution(database):
    sifs, chance = [f"Z-{number}" for number in range(5)], random.Random(1)
    assessed = [(f"H-{number}", sif) for number, sif in enumerate(sifs, 1)]
    study = Study(
        database, project_of(plant(sifs, [hazard((0.02,))] * 6, assessed, [*sifs, {"tag": "PSV", "pfd": 0.1}]))
    )
    for _ in range(30):
        sif, tag = chance.choice(sifs), f"H-{chance.randint(1, 6)}"
        match chance.randrange(5):
            case 0:
                study.set(f"layer/{chance.choice([sif, 'PSV'])}/pfd/value", chance.choice(["", "0.1", "0.003"]))
            case 1:
                study.set(f"assessment/A-{chance.randint(1, 5)}/sif", sif)
            case 2:
                study.set("layer/PSV/sif", chance.choice(["", sif]))
            case _:
                study.do(
                    "tick", f"hazard/{tag}/causes/1/layers/{chance.choice([sif, sif, 'PSV'])}", on=chance.random() < 0.6
                )
        if chance.random() < 0.7:
            fresh = whole.Study.of(study.project).sifs
            assert {tag: status.solved.as_json() for tag, status in statuses(study).items()} == {
                tag: target.as_json() for tag, target in fresh.items()
            }
    study.assert_trail_rebuilds_it()


def test_a_layer_that_is_no_sif_joins_no_groups(database):
    hazards, assessed = [hazard((0.1, "PSV"))] * 2, [("H-1", "A"), ("H-2", "B")]
    study = Study(database, project_of(plant(["A", "B"], hazards, assessed, [{"tag": "PSV", "pfd": 0.1}])))
    with database.reading() as connection:
        assert list(groups.of(Items(connection, study.id), study.project.sifs[0]).hazards) == ["H-1"]


def test_the_causes_of_a_consequence_follow_a_renaming_and_take_in_a_new_cause(database):
    study = Study(
        database, project_of(plant(["A"], [hazard((0.01,), (0.1,), consequences=[FATALITY, INJURY])], [("H-1", "A")]))
    )
    first, second = (cause.id for cause in study.project.hazards[0].causes)
    said = study.do("lead", "hazard/H-1/consequences/1", cause=second, on=False).summary
    assert (said, pfds(study)) == ("Set that “Cause 2” does not lead to consequence 1 in H-1.", {"A": 1e-3})
    with pytest.raises(InvalidInputError, match="At least one cause"):
        study.do("lead", "hazard/H-1/consequences/1", cause=first, on=False)
    study.set("hazard/H-1/causes/1/name", "Runaway")
    study.do("add", "hazard/H-1/causes", values={"name": "Fire", "frequency": "0.01"})
    assert (study.project.hazards[0].consequences[0].causes, pfds(study)) == (["Runaway", "Fire"], {"A": 5e-4})
    with pytest.raises(InUseError):
        study.do("remove", "hazard/H-1/causes/1")


def test_budgets_are_adopted_with_the_target_and_follow_a_renaming(database):
    assessed = [("H-1", "A", shares("Isolate", ESD=1)), ("H-1", "B", shares("Deluge", DV=1))]
    study = Study(database, project_of(plant(["A", "B"], [fire(0.1)], assessed)))
    assert "Budgets in H-1: ESD ≤ 1.00e-2." in study.do("adopt", sif=statuses(study)["A"].sif.id).summary
    study.set("hazard/H-1/mitigation/subsystems/ESD/tag", "XV")
    study.set("hazard/H-1/tag", "FIRE")
    assert (statuses(study)["A"].adopted_budgets, statuses(study)["A"].flags) == ({"FIRE": {"XV": 0.01}}, [])
    study.set("hazard/FIRE/mitigation/frequency/value", "0.4")
    assert "too-lax" in statuses(study)["A"].flags
    study.assert_trail_rebuilds_it()


def test_a_subsystem_that_another_group_credits_better_is_found_and_can_be_accepted(database):
    assessed = [("H-1", "A", shares("Isolate", ESD=1)), ("H-2", "B", shares("Deluge", DV=1))]
    study = Study(database, project_of(plant(["A", "B"], [fire(0.11), fire(0.1)], assessed)))

    def found():
        return [row for row in statuses(study)["A"].solved.findings if row.code == "same-tag-credited-better"]

    assert found() == []
    study.set("hazard/H-2/mitigation/subsystems/ESD/pfd/value", "1e-3")
    study.do("accept", sif=statuses(study)["A"].sif.id, basis=found()[0].basis, reason="Two valves of one name.")
    assert found()[0].accepted.reason == "Two valves of one name."


def test_the_targets_offered_for_a_total_are_adopted_in_one_change(database):
    total = FATALITY | {"name": "Operator", "tolerable_frequency": 1e-5, "hazards": ["H-1", "H-2"]}
    assessed = [("H-1", "A"), ("H-2", "B", shares("Isolate", ESD=1))]
    study = Study(database, project_of(plant(["A", "B"], [hazard((0.1,)), fire(0.5)], assessed, totals=[total])))
    study.set("hazard/H-2/tag", "FIRE")
    [row], known = whole.Study.of(study.project).proof.totals, statuses(study)
    edits = [Adopt(sif=known[offer.sif].sif.id, choice="figure", figure=offer.figure) for offer in row.offers]
    changes.apply(database, study.id, study.user.author, edits)
    assert (row.hazards, row.is_exceeded) == (["H-1", "FIRE"], True)
    assert (whole.Study.of(study.project).proof.verdict, [status.flags for status in statuses(study).values()]) == (
        "holds",
        [[], []],
    )


def test_a_revision_whose_proof_fails_needs_a_reason_or_the_open_points_seen(trips):
    reviewer = trips.join("Reviewer", "reviewer")
    trips.do("adopt", sif=statuses(trips)["TZ-1"].sif.id, choice="sil-1", reason="It is what the vendor has.")
    trips.do("adopt", sif=statuses(trips)["PZ-2"].sif.id)
    with pytest.raises(InvalidInputError, match="Confirm that you have seen"):
        trips.issue("A", reviewer, open_points_seen=False)
    with pytest.raises(InvalidInputError, match="Write down why"):
        trips.issue("A", reviewer, proof_reason_asked=True, proof_reason=" ")
    first, second = (
        trips.issue("A", reviewer),
        trips.issue("B", reviewer, open_points_seen=False, proof_reason="For comment"),
    )
    assert [(revision.proof, revision.proof_reason) for revision in (first, second)] == [
        ("fails", ""),
        ("fails", "For comment"),
    ]
    assert trips.read(revisions.frozen, second).proof.exceeded[0].frequency == pytest.approx(1e-4)


@pytest.mark.parametrize("name", ["hazard.causes.season", "layer.status=retired", "engine 99"])
def test_a_database_is_refused_if_a_later_release_added_only_a_field(tmp_path, name):
    url = f"sqlite:///{tmp_path / 'silroom.db'}"
    Database.open(url).close()
    with closing(sqlite3.connect(tmp_path / "silroom.db")) as connection, connection:
        assert connection.execute("SELECT 1 FROM item_fields WHERE name = 'layer.status=proposed'").fetchone()
        connection.execute("INSERT INTO item_fields VALUES (?)", [name])
    with pytest.raises(InvalidInputError, match="newer release"):
        Database.open(url)


@pytest.mark.parametrize("typed", ["TZ1", "tz 1", "T.Z-1"])
def test_a_sif_tag_that_layers_could_not_tell_from_another_is_refused(trips, typed):
    with pytest.raises(InvalidInputError, match=r"TZ-1.*could not tell these two apart"):
        trips.do("add", "sif", values={"tag": typed})
    with pytest.raises(InvalidInputError, match="could not tell these two apart"):
        trips.set("sif/PZ-2/tag", typed)
    trips.set("sif/TZ-1/tag", typed)
    assert [sif.tag for sif in trips.project.sifs] == [typed, "PZ-2"]


def test_a_project_that_has_two_such_tags_opens_and_can_be_edited(database):
    study = Study(database, project_of(plant(["TZ-1", "TZ1", "SIF3"], [], [])))
    study.set("sif/TZ1/name", "Second trip")
    study.set("sif/TZ1/tag", "TZ-2")
    study.do("undo")
    study.do("add", "sif", values={"name": "Its tag is made for it"})
    assert [sif.tag for sif in study.project.sifs] == ["TZ-1", "TZ1", "SIF3", "SIF-4"]


def test_a_tag_that_silroom_makes_passes_over_one_that_is_spelt_alike(database):
    study = Study(database, project_of(plant(["SIF2"], [], [])))
    study.do("add", "sif", values={"name": "Its tag is made for it"})
    assert [sif.tag for sif in study.project.sifs] == ["SIF2", "SIF-3"]
