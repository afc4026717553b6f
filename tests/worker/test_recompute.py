import threading

from app.methods import registry
from app.store import projects, targets
from app.worker.recompute import catch_up
from app.worker.results import Results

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


def test_only_what_a_change_touches_is_recomputed(tunnel, monkeypatch):
    tunnel.do("duplicate", "hazard/H-1")
    recompute(tunnel)
    seen, evaluate = [], registry.evaluate
    monkeypatch.setattr(registry, "evaluate", lambda case: seen.append(case.assessment.tag) or evaluate(case))
    for path, value, touched in [
        ("hazard/H-2/mitigation/frequency/value", "0.5", ["A-3", "A-4"]),
        ("assessment/A-1/criterion", "collective", ["A-1"]),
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
    lost_race = {tunnel.path("assessment/A-1")[1]: targets.Computed("A-1", registry.Recorded())}
    targets.record(tunnel.database, stale, lost_race)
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


def test_a_failure_in_the_engine_gives_no_sil(tunnel, monkeypatch):
    monkeypatch.setattr(registry, "evaluate", lambda case: 1 / 0)
    result = Results().within("one", next(registry.cases(tunnel.project)), 20)
    assert (result.status, result.sil) == ("incomplete", None)
