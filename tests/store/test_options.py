import json
import random

import pytest
from jsonschema import Draft202012Validator

from app.exchange.examples import example_project
from app.exchange.project_file import read_project, write_project
from app.exchange.schema import project_schema
from app.exchange.sheets.assembly import spelt
from app.exchange.sheets.workbook.writing import write_workbook
from app.model.option import Option
from app.model.parts import Part, Row
from app.model.problems import InvalidInputError
from app.model.quantities import Quantity
from app.store.database import Database
from app.store.errors import ConflictError, ForbiddenError, InUseError, RefusedError
from app.store.options.words import sentence
from app.store.queries import targets
from app.study.side_by_side import side_by_side
from app.study.whole import Study as Solved
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.options import MODEL, PLANT, Inside, laid_over, project_of, relief_valve, second_pump, tank_farm
from tests.support.sheets import imported
from tests.support.study import Study


@pytest.fixture
def memory(tmp_path):
    database = Database.open(f"sqlite:///{tmp_path / 'options.db'}")
    yield database
    database.close()


@pytest.fixture
def study(memory):
    return tank_farm(memory)


def pfds(project):
    return pytest.approx([target.pfd for target in Solved.of(project).sifs.values()], rel=1e-6)


def inputs(project):
    return spelt({name: value for name, value in json.loads(write_project(project)).items() if name != "options"})


def adopt(study, tag):
    catch_up(study.database, Results(), study.id)
    status = next(status for status in Solved.of(study.project).statuses if status.sif.tag == tag)
    study.do("adopt", sif=status.sif.id, basis=status.basis)


def test_an_option_moves_nothing_until_it_is_applied_and_one_undo_takes_it_back(database):
    study = tank_farm(database)
    adopt(study, "SIF-2")
    catch_up(database, Results(), study.id)
    before, recorded, entries = study.project, study.read(targets.solved), len(study.history)
    valve, pump = relief_valve(study), second_pump(study)
    catch_up(database, Results(), study.id)
    assert pfds(valve.laid.project) == [2e-2, 4e-3]
    assert pfds(pump.laid.project) == [2e-3, 2e-2]
    assert inputs(study.project) == inputs(before)
    assert study.read(targets.solved) == recorded
    assert Solved.of(study.project).proof == Solved.of(before).proof
    assert len(study.history) == entries + 8
    assert study.history[1] == "In option OPT-2: Added P2 to the needs of function Standby in H-2."

    file, version = study.file, study.version
    receipt = study.do("apply", option=pump.option_id, basis=pump.laid.basis)
    assert receipt.version == version + 1
    assert receipt.summary.splitlines()[:3] == [
        "Applied option OPT-2 (Second fire pump).",
        "Add subsystem P2 in H-2 (name “Diesel pump”, PFD 0.2).",
        "Add function Standby in H-2.",
    ]
    assert pfds(study.project) == [2e-3, 2e-2]
    assert pfds(valve.laid.project) == [2e-2, 2e-2]
    assert [option.tag for option in study.project.all(Option)] == ["OPT-1"]
    study.do("undo")
    assert study.file == file
    study.assert_trail_rebuilds_it()


def test_a_vote_is_an_input_like_any_other(study):
    option = Inside(study, "1oo2 pumps")
    option.set(f"{MODEL}/subsystems/P1/vote", "1oo2")
    option.set(f"{MODEL}/subsystems/P1/beta/value", "0")
    option.set(f"{MODEL}/functions/Monitor/at_least", "1")
    assert "Set the vote of subsystem P1 in H-2 to 1oo2." in option.words
    study.set("option/OPT-1/in_report", "true")
    for copy in (study.project, imported(write_workbook(study.project, []))):
        assert copy.all(Option)[0].in_report
        assert pfds(laid_over(copy).project) == [2e-3, 2e-5 / (0.1 * 0.05**2)]


def test_the_comparison_marks_what_differs(study):
    adopt(study, "SIF-1")
    worse = Inside(study)
    worse.set("layer/LAH/pfd/value", "0.5")
    options = (relief_valve(study), second_pump(study), worse)
    table = side_by_side([Solved.of(study.project), *(Solved.of(option.laid.project) for option in options)])
    read = {
        (line.title, section.noun): [entry.text for entry in line.entries]
        for section in table.sections
        for line in section.differing
    }
    assert read["SIF-1", "target"] == ["PFD ≤ 2.00e-3", "PFD ≤ 2.00e-2", "PFD ≤ 2.00e-3", "PFD ≤ 4.00e-4"]
    assert read["DV", "budget"] == ["PFD ≤ 4.00e-3", "PFD ≤ 4.00e-3", "PFD ≤ 2.00e-2", "PFD ≤ 4.00e-3"]
    # At the adopted 2e-3: 0.1 × 0.1 × 0.1 × 2e-3, and 0.1 × 0.5 × 2e-3.
    assert read["H-1", "limit"] == ["2e-5 a year", "2e-6 a year", "2e-5 a year", "1e-4 a year"]
    assert [proof.verdict for proof in table.proofs] == ["holds", "holds", "holds", "fails"]
    assert [line.title for line in table.sections[2].same] == ["H-2", "H-2"]


def test_changes_follow_renames_and_their_undo(study):
    valve, pump = relief_valve(study), second_pump(study)
    pump.do("tick", f"{MODEL}/functions/Standby/needs/P1", on=True)
    pump.set("assessment/A-2/shares/DV/source", "Vendor")
    expected = Solved.of(pump.laid.project).sifs["SIF-2"].pfd
    file = study.file
    renames = {
        f"{MODEL}/subsystems/P1/tag": "PUMP-A",
        f"{MODEL}/subsystems/DV/tag": "XV-1",
        f"{MODEL}/functions/Monitor/tag": "Water cannon",
        "hazard/H-1/causes/1/name": "LIC-1 fails",
        "hazard/H-2/tag": "FIRE",
        "criteria/categories/Safety/severities/Fatal/name": "Fatality",
    }
    for path, value in renames.items():
        study.set(path, value)
        assert valve.problems == pump.problems == []
    assert pfds(valve.laid.project) == [2e-2, 4e-3]
    assert pfds(pump.laid.project) == [2e-3, expected]
    assert "Add PUMP-A to the needs of function Standby in FIRE." in pump.words
    for _ in renames:
        study.do("undo")
    assert study.file == file
    study.assert_trail_rebuilds_it()


def test_a_value_that_has_moved_is_left_out_until_the_change_is_kept(study):
    option = Inside(study)
    option.set("layer/LAH/pfd/value", "0.05")
    study.set("layer/LAH/pfd/value", "0.2")
    option.set("sif/SIF-1/name", "Trip")
    assert "Change the PFD of layer LAH from 0.1 to 0.05." in option.words
    assert option.problems == ["The study has changed this to “0.2” since."]
    assert pfds(option.laid.project) == [1e-3, 4e-3]
    with pytest.raises(RefusedError, match="1 change left out"):
        study.do("apply", option=option.option_id)
    [fit] = option.laid.problems
    study.do("set", ["option", option.option_id, "changes", fit.change.id, "was"], value=fit.new_start)
    assert pfds(option.laid.project) == [4e-3, 4e-3]
    study.set("layer/LAH/pfd/value", "0.05")
    assert [fit.is_in_study for fit in option.laid.fits] == [False, True]


def test_a_change_to_a_removed_row_does_not_pass_to_its_neighbour(study):
    study.do("duplicate", "hazard/H-1/consequences/1")
    option = Inside(study)
    option.do("add", "hazard/H-1/consequences/1/modifiers", values={"name": "Occupancy", "probability": "0.1"})
    study.do("move", "hazard/H-1/consequences/1", by=1)
    assert [len(row.modifiers) for row in option.laid.project.hazards[0].consequences] == [0, 1]
    study.do("move", "hazard/H-1/consequences/2", by=-1)
    study.do("remove", "hazard/H-1/consequences/1")
    assert option.problems == ["The study no longer has Safety: Fatal (removed)."]
    assert option.laid.project.hazards[0].consequences[0].modifiers == []
    study.do("undo")
    assert option.problems == []


def test_what_would_leave_a_name_dangling_is_left_out(study):
    study.do("add", ["layer"], values={"tag": "BUND", "pfd": "0.01"})
    uses, removes = Inside(study), Inside(study)
    uses.do("tick", "hazard/H-1/causes/1/layers/BUND", on=True)
    removes.do("remove", "layer/BUND")
    study.do("tick", "hazard/H-1/consequences/1/layers/BUND", on=True)
    assert removes.problems == ["The study now uses layer BUND in the layers of consequence 1 in H-1."]
    study.do("remove", "layer/BUND", options={"clear_uses": True})
    assert uses.problems == ["The study has no layer BUND."]
    assert removes.problems == ["The study no longer has BUND."]


def test_a_credit_that_two_options_add_is_not_taken_twice(study):
    first, second = Inside(study), Inside(study)
    for option in (first, second):
        option.do("add", "hazard/H-1/consequences/1/modifiers", values={"name": "Occupancy", "probability": "0.1"})
    study.do("apply", option=first.option_id)
    assert second.problems == ["The study now has its own Occupancy."]
    assert pfds(second.laid.project) == [2e-2, 4e-3]


def test_a_cause_is_cut_off_from_a_consequence_only_where_someone_said_so(study):
    def add_cause(to, name, frequency):
        return to.do("add", "hazard/H-1/causes", values={"name": name, "frequency": frequency}).created

    wrong_tank = add_cause(study, "Wrong tank", "0.01")
    limits, adds = Inside(study), Inside(study)
    limits.do("lead", "hazard/H-1/consequences/1", cause=wrong_tank, on=False)
    add_cause(adds, "Second line", "0.06")
    add_cause(study, "Valve passes", "0.03")
    assert pfds(limits.laid.project) == [2e-5 / (0.01 + 0.03), 4e-3]
    study.do("apply", option=limits.option_id)
    assert pfds(adds.laid.project) == [2e-5 / (0.01 + 0.03 + 0.06), 4e-3]
    study.do("undo")
    study.do("undo")
    assert pfds(limits.laid.project) == [2e-3, 4e-3]
    assert limits.problems == adds.problems == []


def test_a_removal_says_when_the_row_has_changed(study):
    option = Inside(study)
    with pytest.raises(InUseError):
        option.do("remove", "layer/LAH")
    option.do("remove", "layer/LAH", options={"clear_uses": True})
    assert pfds(option.laid.project) == [2e-4, 4e-3]
    study.set("layer/LAH/tag", "LAH-1")
    assert option.problems == []
    study.set("layer/LAH-1/pfd/value", "0.2")
    assert option.problems == ["The study has changed LAH-1 since."]


def test_an_adopted_budget_follows_a_rename_and_is_not_lost_unasked(study):
    adopt(study, "SIF-2")
    renames, removes = Inside(study), Inside(study)
    renames.set(f"{MODEL}/subsystems/DV/tag", "XV")
    removes.do("remove", f"{MODEL}/subsystems/DV", options={"clear_uses": True})
    assert renames.laid.project.sifs[1].adopted.budgets[0].subsystem == "XV"
    assert study.project.sifs[1].adopted.budgets[0].subsystem == "DV"
    with pytest.raises(InUseError):
        study.do("apply", option=removes.option_id)
    study.do("apply", option=renames.option_id)
    assert study.project.sifs[1].adopted.budgets[0].subsystem == "XV"
    assert removes.problems == []


def test_nothing_inside_an_option_reaches_the_study(study):
    option = Inside(study)
    study.set("layer/LAH/pfd/value", "0.2")
    sif = study.project.sifs[0].id
    for op, fields, message in (
        ("undo", {}, "outside this option"),
        ("adopt", {"sif": sif, "basis": "x"}, "cannot adopt"),
        ("accept", {"sif": sif, "basis": "x", "reason": "Fine"}, "cannot adopt"),
        ("restore", {"version": 1}, "Leave the option"),
        ("apply", {"option": option.option_id}, "Leave the option"),
        ("set", {"path": "project/name", "value": "Other"}, "holds only"),
        ("move", {"path": "sif/SIF-1", "by": 1}, "order of a register"),
    ):
        with pytest.raises(RefusedError, match=message):
            option.do(op, **fields)
    with pytest.raises(ForbiddenError):
        option.set("layer/LAH/pfd/value", "0.3", user=study.join("Reviewer", "reviewer"))
    option.set("layer/LAH/pfd/value", "0.3")
    with pytest.raises(ConflictError):
        option.set("layer/LAH/pfd/value", "0.4", base="0.2")
    with pytest.raises(RefusedError, match="just changed"):
        study.do("apply", option=option.option_id, basis="older")
    option.do("undo")
    assert option.words == []


@pytest.mark.parametrize(
    "change",
    [
        {"action": "set", "path": ["sifs", "SIF-1", "adopted", "sil"], "now": "1"},
        {"action": "add", "path": ["sifs", "SIF-9"], "now": {"tag": "SIF-9", "adopted": {"sil": "1"}}},
        {"action": "add", "path": ["assessments", "A-1", "accepted", "x"], "now": {"code": "x"}},
        {"action": "set", "path": ["notes", "C-1", "text"], "now": "x"},
        {"action": "set", "path": ["sifs", "SIF-1"], "now": "x"},
        {"action": "add", "path": ["sifs", "SIF-9"], "now": "SIF-9"},
        {"action": "order", "path": ["hazards", "H-1", "causes"], "was": ["a", "b"], "now": ["a"]},
    ],
)
def test_a_file_cannot_give_an_option_other_powers(change):
    with pytest.raises(InvalidInputError, match="OPT-1"):
        project_of(PLANT | {"options": [{"tag": "OPT-1", "changes": [change]}]})


@pytest.mark.parametrize(
    ("action", "path", "more", "problem"),
    [
        ("set", "layers/LAH/pfd/value", {"was": 0.1, "now": "high"}, "cannot be read as a number"),
        ("set", "layers/LAH/pfdd", {"now": 1}, "no field of this name"),
        ("set", "layers/LAH/pfd/value/x", {"now": 1}, "no such input"),
        ("set", "sifs/SIF-1/tag", {"was": "SIF-1", "now": "sif-2"}, "Duplicate"),
        ("set", "assessments/A-1/method", {"was": "lopa", "now": "mem"}, "cannot be changed"),
        ("add", "hazards/H-1/causes/Level control fails/layers/X", {"now": "X"}, "no layer X"),
        ("add", "hazards/H-1/causes/X", {"now": "X"}, "must be an object"),
        ("remove", "hazards/H-9/causes/X", {}, "no longer has H-9"),
    ],
)
def test_a_written_change_that_does_not_fit_is_named_and_the_rest_are_made(action, path, more, problem):
    sound = {"action": "set", "path": ["hazards", "H-2", "mitigation", "frequency", "value"], "was": 0.1, "now": 0.2}
    changes = [{"action": action, "path": path.split("/"), **more}, sound]
    laid = laid_over(project_of(PLANT | {"options": [{"tag": "OPT-1", "changes": changes}]}))
    assert problem in laid.fits[0].problem
    assert sentence(laid, laid.fits[0])
    assert pfds(laid.project) == [2e-3, 2e-3]


def places(node, path):
    """Every number, row and tag of an item, with the path that an edit needs."""
    if isinstance(node, Quantity | Row) or (isinstance(node, str) and path[-1] == node):
        yield node, path
    if isinstance(node, Part | dict) and not isinstance(node, Quantity):
        for name, value in dict(node).items():
            yield from places(value, [*path, name]) if name not in ("adopted", "accepted") else ()
    for member in (sorted(node) if path[-1] == "needs" else node) if isinstance(node, list) else ():
        if isinstance(member, Row | str):
            yield from places(member, [*path, getattr(member, "id", member)])


def random_edit(project, chance, number):
    items = [project.criteria, *project.sifs, *project.layers, *project.hazards * 4, *project.assessments]
    item = chance.choice(sorted(items, key=lambda item: (item.item_kind, item.label)))
    node, path = chance.choice(list(places(item, [item.item_kind.value, item.id])))
    if isinstance(node, Quantity):
        return "set", [*path, "value"], {"value": chance.choice(["0.03", "1/4", ""])}
    if isinstance(node, str):
        return "remove", path, {}
    label = "tag" if hasattr(node, "tag") else "name"
    edits = [("duplicate", path, {}), ("remove", path, {}), ("set", [*path, label], {"value": f"N{number}"})]
    return chance.choice(edits + ([("move", path, {"by": 1})] if path[2:] else []))


def edit_at_random(study, project_now, seed):
    chance, done = random.Random(seed), []
    for number in range(14):
        op, path, fields = random_edit(project_now(), chance, number)
        try:
            study.do(op, path, options={"clear_uses": True}, **fields)
        except InvalidInputError:
            continue
        done.append(op)
    return done


@pytest.mark.parametrize(("example", "seed"), [("road-tunnel", 1), ("batch-reactor", 2), ("tunnel-degrees", 3)])
def test_any_edits_come_to_the_same_in_an_option_as_in_the_study_and_survive_the_files(memory, example, seed):
    direct = Study.of_example(memory, example)
    study = Study(memory, example_project(example), direct.user)
    option = Inside(study)
    assert edit_at_random(direct, lambda: direct.project, seed) == edit_at_random(
        option, lambda: option.laid.project, seed
    )
    expected = inputs(direct.project)
    assert expected != inputs(study.project)
    assert Draft202012Validator(project_schema()).is_valid(json.loads(study.file))
    for copy in (study.project, read_project(study.file), imported(write_workbook(study.project, []))):
        laid = laid_over(copy)
        assert laid.problems == []
        assert in_any_order(inputs(laid.project)) == in_any_order(expected)
    study.do("apply", option=option.option_id)
    assert in_any_order(inputs(study.project)) == in_any_order(expected)


def in_any_order(data):
    """An option's new items come last in their registers."""
    return {
        name: sorted(rows, key=lambda row: row["tag"]) if isinstance(rows, list) else rows
        for name, rows in data.items()
    }


def test_a_shared_value_and_an_event_tree_can_be_changed_inside_an_option(memory):
    study = Study.of_example(memory, "gas-plant")
    study.do("share", "hazard/H-1/consequences/1/modifiers/Ignition", tag="Ignition", others=True)
    option = Inside(study, "Fewer sources of ignition")
    option.set("shared_value/Ignition/probability/value", "0.05")
    # The LOPA of PZ-101 asks for RRF 137.5 at an ignition of 0.5.
    assert Solved.of(option.laid.project).results[0][1].target_pfd == pytest.approx(1 / 13.75)
    assert Solved.of(study.project).results[0][1].target_pfd == pytest.approx(1 / 137.5)
    study.do("apply", option=option.option_id)
    assert Solved.of(study.project).results[0][1].target_pfd == pytest.approx(1 / 13.75)

    house = Study(memory, example_project("compressor-house"), study.user)
    option = Inside(house, "Refuge")
    answers = ["Ignition", "Occupied", "Isolate fails"]
    option.do("tree", hazard=house.project.hazards[0].id, category="Safety", answers=answers, severity="Injury")
    assert (option.problems, Solved.of(option.laid.project).results[0][1].frequencies["Fatality"]) == ([], 0)
