"""The example projects, and the risk criteria that a blank project starts from."""

from dataclasses import replace
from importlib import resources

from app.exchange.project_file import read_project
from app.model.criteria import LimitBasis
from app.model.problems import validated
from app.model.project import Details, Project

EXAMPLES = {
    "road-tunnel": "Road tunnel fire (state analysis)",
    "compressor-house": "Gas compressor house (votes, spares and branches)",
    "gas-plant": "Gas separation unit (twelve SIFs, mostly LOPA)",
    "batch-reactor": "Batch reactor (SIFs that share hazards)",
    "flare-drum": "Flare knock-out drum (LOPA in high demand)",
    "track-worker-warning": "Track worker warning (risk graph, MEM, GAME)",
    "gas-ventilation": "Gas ventilation (expected degree of failure)",
    "tunnel-degrees": "Tunnel fire (expected degree of failure)",
    "matrix-plant-a": "Plant A (calibrated risk matrix)",
    "matrix-plant-b": "Plant B (a stricter calibration)",
}


def example_project(key: str) -> Project:
    return read_project((resources.files(__name__) / f"{key}.json").read_bytes())


def blank_project(name: str, limit_basis: LimitBasis = "sif") -> Project:
    blank = example_project("blank")
    criteria = blank.criteria.model_copy(update={"limit_basis": limit_basis})
    return replace(blank, details=validated(Details, {"name": name}), criteria=criteria)
