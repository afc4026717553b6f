import threading

import pytest

from app.methods import registry
from app.methods.state_analysis.diagram import build_diagram
from app.store import projects
from app.store.items import Items
from app.store.queries import listings, targets
from app.study.whole import Study
from app.worker.recompute import catch_up
from app.worker.results import EngineError, Results

OMS_UNDER_ASE = "hazard/H-1/mitigation/functions/ASE/needs/OMS"


def recompute(study):
    catch_up(study.database, Results(), study.id)


def test_a_moved_target_is_recorded_in_the_trail(tunnel):
    recompute(tunnel)
    tunnel.do("tick", OMS_UNDER_ASE, on=False)
    recompute(tunnel)
    assert "A-1 (SIF-1 for H-1): SIL 2 (PFD ≤ 2.09e-3) to SIL 2 (PFD ≤ 4.10e-3), after version 2." in tunnel.history[0]
    assert tunnel.version == 2
    tunnel.assert_trail_rebuilds_it()


def test_nothing_is_recorded_when_no_target_moves(tunnel):
    recompute(tunnel)
    tunnel.set("hazard/H-1/name", "Blaze")
    recompute(tunnel)
    assert tunnel.history[0].startswith("Changed the name")


def test_only_the_groups_that_a_change_touches_are_recomputed(tunnel, monkeypatch):
    tunnel.do("duplicate", "hazard/H-1")
    tunnel.do("duplicate", "sif/SIF-1")
    for tag in ("A-3", "A-4"):
        tunnel.set(f"assessment/{tag}/sif", "SIF-2")
    recompute(tunnel)
    seen, evaluate = [], registry.evaluate
    monkeypatch.setattr(registry, "evaluate", lambda case: seen.append(case.assessment.tag) or evaluate(case))
    for path, value, touched in [
        ("hazard/H-2/mitigation/frequency/value", "0.5", ["A-3", "A-4"]),
        ("assessment/A-1/criterion", "collective", ["A-1", "A-2"]),
        ("project/name", "Renamed", []),
        ("criteria/band_edge", "conservative", ["A-1", "A-2", "A-3", "A-4"]),
    ]:
        seen.clear()
        tunnel.set(path, value)
        recompute(tunnel)
        assert seen == touched


def test_two_processes_record_a_move_once(tunnel):
    stale = tunnel.read(projects.heading)
    recompute(tunnel)
    targets.record(tunnel.database, stale, Study.of(tunnel.project).groups, [], [])
    assert len(tunnel.history) == 2


def test_a_removed_assessment_loses_its_target(tunnel):
    recompute(tunnel)
    tunnel.do("remove", "assessment/A-2")
    recompute(tunnel)
    assert [target.sil for target in tunnel.read(targets.recorded).values()] == ["2"]


def test_a_slow_project_keeps_no_other_waiting(tunnel, monkeypatch):
    slow, quick = registry.cases(tunnel.project)
    release, evaluate, results = threading.Event(), registry.evaluate, Results()
    monkeypatch.setattr(registry, "evaluate", lambda case: (case is slow and release.wait(30), evaluate(case))[1])
    assert results.within("one", slow, 0.01) is None
    assert results.within("other", quick, 20).sil == "1"
    release.set()
    assert results.within("one", slow, 20).sil == "2"


@pytest.mark.parametrize("part", ["app.methods.registry.evaluate", "app.methods.state_analysis.diagram._finished"])
def test_a_failure_in_the_engine_is_shown_and_tried_again_and_never_recorded(tunnel, monkeypatch, part):
    def out_of_memory(*_):
        raise MemoryError

    def status():
        with tunnel.database.reading() as connection:
            return listings.statuses(Items(connection, tunnel.id), projects.heading(connection, tunnel.id))[0]

    results = Results()
    catch_up(tunnel.database, results, tunnel.id)
    tunnel.do("tick", OMS_UNDER_ASE, on=False)
    build_diagram.cache_clear()
    with monkeypatch.context() as patch:
        patch.setattr(part, out_of_memory)
        assert not catch_up(tunnel.database, results, tunnel.id)
        with pytest.raises(EngineError):
            tunnel.issue("A", tunnel.join("Reviewer", "reviewer"))
    assert (status().flags, status().proposed, status().results) == (["failed"], None, [])
    assert not any("Incomplete" in entry for entry in tunnel.history)
    tunnel.assert_trail_rebuilds_it()

    assert catch_up(tunnel.database, results, tunnel.id)
    assert "SIL 2 (PFD ≤ 2.09e-3) to SIL 2 (PFD ≤ 4.10e-3)" in tunnel.history[0]
    assert (status().flags, tunnel.read(lambda connection, _: targets.failures(connection))) == (["unadopted"], {})
    tunnel.assert_trail_rebuilds_it()
