import pytest

from app.exchange.project_file import read_project
from app.model.problems import InvalidInputError
from app.model.sif import Sif
from app.store import projects
from app.store.errors import InUseError, RefusedError
from app.store.items import Items
from app.store.queries import listings
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.study import Study


def status(study, tag="PZ-101"):
    catch_up(study.database, Results(), study.id)
    with study.database.reading() as connection:
        items = Items(connection, study.id)
        return listings.status(items, projects.heading(connection, study.id), items.tagged(Sif, tag))


def adopt(study, tag="PZ-101", **fields):
    return study.do("adopt", sif=status(study, tag).sif.id, **fields)


@pytest.fixture
def plant(database):
    return Study.of_example(database, "gas-plant")


def test_the_strictest_result_is_proposed_and_can_be_adopted(database):
    study = Study.of_example(database, "track-worker-warning")
    assert (status(study, "SIF-1").flags, status(study, "SIF-1").disagrees) == (["unadopted"], True)
    assert adopt(study, "SIF-1").summary == "Adopted SIL 4 (PFH ≤ 5.00e-9/h) for SIF-1."
    assert status(study, "SIF-1").flags == []
    study.assert_trail_rebuilds_it()


@pytest.mark.parametrize("choice", ["sil-1", "sil-2"])
def test_a_lower_sil_or_a_laxer_figure_needs_a_reason(plant, choice):
    with pytest.raises(InvalidInputError, match="less strict than the proposed SIL 2"):
        adopt(plant, choice=choice, reason="  ")
    adopt(plant, choice=choice, reason="The relief valve is doubled in the next turnaround.")
    assert status(plant).flags == ["lower"]


def test_a_higher_target_needs_no_reason_unless_an_assessment_is_open(plant):
    adopt(plant, choice="sil-3")
    plant.set("hazard/H-1/causes/1/frequency/value", "")
    with pytest.raises(InvalidInputError, match="A-1 is incomplete"):
        adopt(plant)


def test_the_checks_cannot_be_bypassed(plant):
    seen = status(plant)
    plant.set("layer/PSV-101/pfd/value", "0.1")
    for _ in ("while recomputing", "after"):
        with pytest.raises(RefusedError, match="just moved"):
            plant.do("adopt", sif=seen.sif.id, basis=seen.basis)
        status(plant)
    adopt(plant)
    with pytest.raises(InvalidInputError, match="cannot be edited"):
        plant.set("sif/PZ-101/adopted/sil", "1")
    plant.do("duplicate", "sif/PZ-101")
    assert status(plant, "PZ-102").adopted is None


@pytest.mark.parametrize(
    ("sif", "moving", "harmless"),
    [
        (
            "PZ-101",
            ("criteria/categories/Asset/severities/Major/tolerable_frequency/value", "2e-4"),
            ("layer/PSV-101/tag", "RV"),
        ),
        ("BZ-502", ("assessment/A-12/choices/Safety/W", "W3"), ("assessment/A-12/choices/Safety/why/W/source", "Log")),
        (
            "VZ-303",
            ("criteria/risk_matrices/Site/calibration/workers/value", "130"),
            ("criteria/risk_matrices/Site/name", "Plant"),
        ),
        (
            "GZ-601",
            ("hazard/H-12/mitigation/subsystems/BDV/pfd/value", "0.021"),
            ("hazard/H-12/mitigation/functions/VENT/tag", "FANS"),
        ),
    ],
)
def test_a_moved_input_flags_the_target_until_it_is_confirmed_and_a_renaming_does_not(plant, sif, moving, harmless):
    adopt(plant, sif)
    plant.set(*moving)
    assert "moved" in status(plant, sif).flags
    assert adopt(plant, sif, choice="keep", reason="Looked at again.").summary.startswith("Confirmed")
    plant.set(*harmless)
    assert "moved" not in status(plant, sif).flags


def test_confirming_a_target_that_is_now_too_low_needs_a_reason(plant):
    adopt(plant)
    plant.set("layer/PSV-101/pfd/value", "0.1")
    assert status(plant).flags == ["too-lax", "moved", "unexplained"]
    with pytest.raises(InvalidInputError, match="proposed SIL 3"):
        adopt(plant, choice="keep")


def test_an_adopted_target_survives_export_and_import_unflagged(plant):
    adopt(plant)
    assert status(Study(plant.database, read_project(plant.file), plant.user)).flags == []


def test_one_changed_pfd_moves_every_scenario_that_uses_the_layer(plant):
    status(plant)
    plant.set("layer/PSV-201/pfd/value", "0.1")
    status(plant)
    assert [line.split(":")[0] for line in plant.history[0].splitlines()] == [
        "A-3 (LZ-114 for H-3)",
        "A-4 (PZ-201 for H-4)",
    ]


@pytest.mark.parametrize(
    "path",
    [
        "layer/PSV-201",
        "criteria/categories/Safety",
        "criteria/risk_matrices/Site",
        "criteria/risk_matrices/Site/consequences/Injury",
    ],
)
def test_what_the_methods_use_is_not_removed_unasked(plant, path):
    before = plant.file
    with pytest.raises(InUseError):
        plant.do("remove", path)
    plant.do("remove", path, options={"clear_uses": True})
    read_project(plant.file)
    plant.assert_trail_rebuilds_it()
    plant.do("undo")
    assert plant.file == before


def test_crediting_a_layer_in_the_register_never_changes_its_pfd(plant):
    with pytest.raises(InvalidInputError, match=r"in the register with a PFD of 0\.01"):
        plant.do("credit", "hazard/H-2/causes/2", values={"name": "psv-101", "probability": "0.1"})
    plant.do("credit", "hazard/H-2/causes/2", values={"name": "psv-101"})
    assert plant.project.hazards[1].causes[1].layers == ["PSV-101"]


def test_a_layer_named_twice_is_one_layer(plant):
    for place in ("causes/1", "consequences/1"):
        plant.do(
            "credit",
            f"hazard/H-5/{place}",
            values={"name": "Bund or dike", "typical": True, "probability": {"value": "0.01"}},
        )
    plant.do("credit", "hazard/H-5/causes/1", values={"name": "tank bund"})
    assert plant.project.hazards[4].layer_tags == ["TAH-212", "IPL-13", "BUND-4"]


def test_a_graph_that_governs_takes_the_demand_mode_that_a_lopa_found(plant):
    choices = [{"category": "Safety", "C": "C3", "F": "F2", "W": "W2"}]
    plant.do(
        "add",
        "assessment",
        values={"hazard": "H-6", "sif": "PZ-301", "method": "risk-graph", "graph": "iec-61508", "choices": choices},
    )
    assert adopt(plant, "PZ-301").summary == "Adopted SIL 3 (PFH < 1e-7/h) for PZ-301."


def test_high_demand_on_one_hazard_holds_on_the_others(plant):
    plant.set("assessment/A-6/sif", "PZ-101")
    assert status(plant).proposed.mode == "high"
    assert {row.target.mode for row in status(plant).assessed if row.method == "lopa"} == {"high"}


def test_changing_the_mode_flags_the_target_and_confirming_keeps_the_reason(plant):
    adopt(plant, choice="sil-3", reason="Company minimum.")
    plant.set("sif/PZ-101/mode", "continuous")
    assert {"moved", "caution"} <= set(status(plant).flags)
    adopt(plant, choice="keep")
    assert status(plant).sif.adopted.reason == "Company minimum."
