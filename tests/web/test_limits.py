import json
import threading
from contextlib import ExitStack

from app.exchange.examples import example_project
from app.exchange.project_file import read_project
from app.methods import registry
from app.web import hub
from benchmarks.models import tangled
from tests.support.serving import eventually
from tests.support.study import Study

RULE = "hazard/H-1/mitigation/rules/1/when"


def test_a_tangled_model_stalls_nobody_and_its_owner_can_undo(sqlite_site, monkeypatch):
    file = tangled(500, 100, 1, terms=60).project()
    rules = file["hazards"][0]["mitigation"]["rules"]
    hopeless, rules[:-1] = rules[0]["when"], [{"severity": "Catastrophic", "when": "F1 fails"}]
    owner = Study(sqlite_site.database, read_project(json.dumps(file).encode()))
    other = Study(sqlite_site.database, example_project("road-tunnel"), owner.user)
    evaluate, go_on = registry.evaluate, threading.Event()

    def held(case):
        if case.hazard.mitigation.rules[0].when == hopeless:
            go_on.wait(30)
        return evaluate(case)

    monkeypatch.setattr(registry, "evaluate", held)
    with sqlite_site.client(owner.user) as client:

        def page(study):
            return client.get(study.address("assessment/A-1")).text

        owner.set(RULE, hopeless)
        assert "Recomputing" in page(owner)
        other.set("hazard/H-1/mitigation/frequency/value", "0.1")
        eventually(lambda: any("after version 2" in line for line in other.history))
        go_on.set()
        eventually(lambda: "Undo the last change" in page(owner), 60)
        owner.do("undo")
        eventually(lambda: "Catastrophic" in page(owner) and "Undo the last change" not in page(owner))


def test_one_person_has_only_so_many_streams(sqlite_site, monkeypatch):
    monkeypatch.setattr(hub, "MOST_STREAMS_IN_A_PROJECT", 2)
    study = Study.of_example(sqlite_site.database, "road-tunnel")
    with ExitStack() as stack:
        own, colleague = (
            stack.enter_context(sqlite_site.client(user)) for user in (study.user, study.join("Scribe", "scribe"))
        )
        lines = [stack.enter_context(own.stream("GET", study.address("/stream"))).iter_lines() for _ in range(2)]
        assert all(next(line).startswith("data:") for line in lines)
        refused = own.get(study.address("/stream"))
        assert (refused.status_code, "2 live windows" in refused.json()["message"]) == (429, True)
        assert stack.enter_context(colleague.stream("GET", study.address("/stream"))).status_code == 200
