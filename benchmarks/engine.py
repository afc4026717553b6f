"""The engine beside SCRAM, on the same models in the same run."""

import json
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

from app.exchange.examples import example_project
from app.exchange.project_file import read_project
from app.methods import registry
from app.methods.insight.questions import SolvedCase
from app.methods.insight.uncertainty import uncertainty
from app.methods.method import Case
from app.model.parts import Kind
from app.study.groups import Group
from app.worker.results import Results
from benchmarks.measuring import SILROOM, Row, median_time, process, span, timed
from benchmarks.models import Model, together, zoned

SEEDS = range(1, 6)
SCRAM = ["scram", "--bdd", "--probability", "true", "-l", "1"]


def scram_time(folder: Path, models: list[Model], times: int = 3) -> float:
    trees = "".join(model.fault_tree(f"H{number}-") for number, model in enumerate(models, 1))
    (folder / "model.xml").write_text(f"<opsa-mef>{trees}</opsa-mef>")
    return median_time(partial(process, [*SCRAM, folder / "model.xml", "-o", folder / "scram.xml"]), times)


def whole_processes(folder: Path, start_up: float) -> Row:
    ours, theirs = [], []
    for seed in SEEDS[:3]:
        models = [zoned(200, 40, 100 * seed + hazard) for hazard in range(40)]
        (folder / "project.json").write_text(json.dumps(together(models)))
        with (folder / "ours.json").open("w") as output:
            process([*SILROOM, "evaluate", folder / "project.json", "--json"], stdout=output)
        ours.append(median_time(partial(process, [*SILROOM, "evaluate", folder / "project.json", "--json"]), 3))
        # One file of forty slows SCRAM down, so it is timed on each alone, with its start-up counted once.
        seconds = start_up
        results = json.loads((folder / "ours.json").read_text())["assessments"]
        for model, result in zip(models, results.values(), strict=True):
            seconds += scram_time(folder, [model], 1) - start_up
            for top in ElementTree.parse(folder / "scram.xml").iter("sum-of-products"):
                frequency = result["frequencies"][top.attrib["name"].split("-")[1]]
                assert abs(frequency / float(top.attrib["probability"]) - 1) < 1e-4
        theirs.append(seconds)
    mine, other = statistics.median(ours), statistics.median(theirs)
    least = min(scram / own for scram, own in zip(theirs, ours, strict=True))
    result = f"{span(mine)} against {span(other)}: {other / mine:.1f}× ({least:.1f}× on the worst seed)"
    return Row("`evaluate`, 40 hazards of 200 subsystems", result, "2×", other / mine >= 2)


def edits(case: Case, kind: str) -> Iterator[Case]:
    """Each leads to a model that no cache has seen."""
    mitigation, root = case.hazard.mitigation, ("hazard", case.hazard.id, "mitigation")
    for turn in range(9):
        if kind == "PFD":
            yield case.edited({(*root, "subsystems", mitigation.subsystems[turn].id, "pfd", "value"): "0.0123"})
        elif kind == "rule":
            rule = mitigation.rules[2]
            yield case.edited(
                {(*root, "rules", rule.id, "when"): f"{rule.when} or (F{turn + 3} fails and F{turn + 4} fails)"}
            )
        else:
            function, neighbour = mitigation.functions[turn + 1 : turn + 3]
            added = next(tag for tag in neighbour.needs if tag not in function.needs)
            yield case.edited({(*root, "functions", function.id, "needs"): [*function.needs, added]})


def in_the_worker(folder: Path, start_up: float) -> Iterator[Row]:
    theirs, ours, results = [], {"PFD": [], "matrix": [], "rule": []}, Results()

    def compute(case: Case) -> None:
        items = {case.sif.tag: case.sif}, {case.hazard.tag: case.hazard}, [case.assessment], {}
        group = Group(case.criteria, *items, {(Kind.HAZARD, case.hazard.id): case.stored})
        assert results.solve("benchmark", group).result().sifs[case.sif.tag].status != "incomplete"

    for seed in SEEDS:
        model = zoned(200, 40, seed)
        theirs.append(scram_time(folder, [model]))
        case = next(registry.cases(read_project(json.dumps(model.project()).encode())))
        compute(case)
        for kind, times in ours.items():
            # As the worker is given them, with the text that they were stored as.
            stored = [
                replace(edit, stored=edit.hazard.model_dump_json(exclude_defaults=True)) for edit in edits(case, kind)
            ]
            times.append(statistics.median(timed(partial(compute, edited)) for edited in stored))
    other = statistics.median(theirs)
    yield Row("SCRAM on one such model", f"{span(other)}, of which {span(start_up)} is its start-up")
    for kind, times in ours.items():
        mine, target = statistics.median(times), 30 if kind == "PFD" else 3
        result = f"{span(mine)}: {other / mine:.1f}× ({(other - start_up) / mine:.1f}× without that start-up)"
        yield Row(f"200 subsystems, a {kind} edit to the new target", result, f"{target}×", other / mine >= target)


def monte_carlo() -> Row:
    case = next(registry.cases(example_project("road-tunnel")))
    paths = [given.path for given in SolvedCase(case, registry.evaluate(case)).model.inputs]
    case = case.edited({(*path, "error_factor"): "3" for path in paths})
    seconds = median_time(lambda: uncertainty(SolvedCase(case, registry.evaluate(case)).model, 10_000), 5)
    return Row("10,000 draws of the tunnel, with a range on every input", span(seconds), "1 s", seconds < 1)


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        start_up = scram_time(folder, [Model({"S": 0.1}, {"F": ["S"]}, {"Major": [{"F": False}]})], 5)
        yield whole_processes(folder, start_up)
        yield from in_the_worker(folder, start_up)
    yield monte_carlo()
