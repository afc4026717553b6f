"""How solving grows with a study's SIFs, and with one group's."""

import json
import statistics
import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from app.exchange.project_file import read_project
from app.study.group_result import size, solve_group
from app.study.groups import groups_of
from benchmarks.measuring import Row, median_time, span, timed
from benchmarks.serving import Server, serving


def chains(sifs: int, in_a_group: int) -> dict[str, Any]:
    """Each SIF has a hazard of three causes and two consequences, which also credits the next SIF of its group."""
    limits = [{"name": "Fatality", "tolerable_frequency": 1e-5}, {"name": "Injury", "tolerable_frequency": 1e-3}]
    outcomes = [{"category": "Safety", "severity": row["name"]} for row in limits]
    hazards = []
    for number in range(sifs):
        own, following = f"Z-{number}", f"Z-{number - number % in_a_group + (number + 1) % in_a_group}"
        layers = [[own, following], [own, "PSV"], [own, following, "PSV"]]
        causes = [
            {"name": f"Cause {at}", "frequency": round(0.01 + (number * 7 + at * 3) % 11 / 100, 2), "layers": tags}
            for at, tags in enumerate(layers)
        ]
        hazards.append({"tag": f"H-{number}", "causes": causes, "consequences": outcomes})
    tags = [{"tag": f"Z-{number}"} for number in range(sifs)]
    return {
        "format": "silroom/1",
        "name": "Chains",
        "criteria": {"categories": [{"name": "Safety", "severities": limits}], "limit_basis": "sif"},
        "sifs": tags,
        "layers": [{"tag": "PSV", "kind": "relief", "pfd": 0.01}, *tags],
        "hazards": hazards,
        "assessments": [
            {"tag": f"A-{number}", "hazard": f"H-{number}", "sif": f"Z-{number}", "method": "lopa"}
            for number in range(sifs)
        ],
    }


@dataclass
class Served:
    server: Server
    home: str
    items: dict

    def edit(self) -> None:
        hazard = self.items["hazard"][0]
        path = ["hazard", hazard["id"], "causes", hazard["causes"][0]["id"], "frequency", "value"]
        self.server.set(self.home, path, f"0.1{time.time_ns() % 10**6}")

    def edit_to_result(self) -> None:
        """Until the worksheet shows the new target, and the worker has recorded those of the whole group."""
        self.edit()
        for page in (f"assessments/{self.items['assessment'][0]['id']}", "criteria"):
            while "Recomputing" in self.server.client.get(f"{self.home}/{page}").text:
                time.sleep(0.002)


def measure() -> Iterator[Row]:
    with serving() as first, serving() as second:
        studies = [Served(server, *server.add(chains(sifs, 5))) for server, sifs in ((first, 20), (second, 2000))]
        for name, work in (("An edit", Served.edit), ("An edit to its recorded targets", Served.edit_to_result)):
            times: list[list[float]] = [[], []]
            for _ in range(60):
                for study, own in zip(studies, times, strict=True):
                    own.append(timed(partial(work, study)))
                    time.sleep(0.08)
            few, many = map(statistics.median, times)
            result = f"{span(many)} against {span(few)} with 20: {many / few:.2f}×"
            yield Row(f"{name}, with 2,000 SIFs in groups of five", result, "1.5×", many / few <= 1.5)
    project = read_project(json.dumps(chains(50, 50)).encode())
    assert {target.status for target in solve_group(*groups_of(project)).sifs.values()} == {"ok"}
    seconds = median_time(lambda: size(*groups_of(project)).targets, 9)
    yield Row("The targets of a group of 50 SIFs", span(seconds), "200 ms", seconds <= 0.2)
    seconds = median_time(lambda: solve_group(*groups_of(project)), 9)
    yield Row("The same, with every worksheet's own result and findings", span(seconds), "200 ms", seconds <= 0.2)
