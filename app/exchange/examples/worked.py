"""The inputs of the worked examples in the docstrings of the methods, the solver and the proof."""

import json
from typing import Any

from app.exchange.examples import example_project
from app.exchange.project_file import read_project
from app.methods import registry
from app.methods.method import Case
from app.model.project import Project


def example_case(example: str) -> Case[Any]:
    """The first assessment in one of the project files of this folder."""
    return next(registry.cases(example_project(example)))


def small_case(method: str, hazard: dict[str, Any] | None = None, **inputs: Any) -> Case[Any]:
    """One SIF and one hazard, where a fatality is tolerated 1e-5 times a year. Inputs are as in a project file."""
    assessment = {"tag": "A-1", "hazard": "H-1", "sif": "SIF-1", "method": method, **inputs}
    project = _project(sifs=[{"tag": "SIF-1"}], hazards=[{"tag": "H-1", **(hazard or {})}], assessments=[assessment])
    return next(registry.cases(project))


def two_trips(**adopted_pfds: float) -> Project:
    """The trips TZ and PZ both guard a cause of 0.1 a year. A fatality is tolerated 1e-5 times a year.

    A trip that is named in the arguments has that PFD as its adopted target, in SIL 1.
    """
    trips = ["TZ", "PZ"]
    adopted = {tag: {"sil": "1", "mode": "low", "target_pfd": pfd} for tag, pfd in adopted_pfds.items()}
    hazard = {
        "tag": "H-1",
        "causes": [{"name": "Cooling is lost", "frequency": 0.1, "layers": trips}],
        "consequences": [{"category": "Safety", "severity": "Fatality"}],
    }
    return _project(
        sifs=[{"tag": tag, "adopted": adopted.get(tag)} for tag in trips],
        layers=[{"tag": tag, "kind": "sif"} for tag in trips],
        hazards=[hazard],
        assessments=[{"tag": f"A-{tag}", "hazard": "H-1", "sif": tag, "method": "lopa"} for tag in trips],
    )


def _project(**registers: list[Any]) -> Project:
    criteria = {"categories": [{"name": "Safety", "severities": [{"name": "Fatality", "tolerable_frequency": 1e-5}]}]}
    data = {"format": "silroom/1", "name": "Worked example", "criteria": criteria, **registers}
    return read_project(json.dumps(data).encode())
