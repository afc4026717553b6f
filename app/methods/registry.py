"""The one list of methods."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.methods import state_analysis
from app.methods.method import Case, Method
from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Item, Kind
from app.model.problems import invalid, validated
from app.model.project import Details, Project
from app.model.sif import Sif
from app.model.text import listed

ENGINE_VERSION = "1"
"""Raise this whenever a result can change for the same inputs: stored targets are then recomputed."""

METHODS: dict[str, Method[Any]] = {method.key: method for method in (state_analysis.METHOD,)}

SHAPES: dict[Kind, type[Item]] = {shape.kind: shape for shape in (Details, Criteria, Sif, Hazard, Assessment)}


def parse_item(kind: Kind, data: object) -> Item:
    """Validate an item. An assessment is validated against its method's inputs."""
    if kind is not Kind.ASSESSMENT or not isinstance(data, Mapping):
        return validated(SHAPES[kind], data)
    key = data.get("method")
    if not isinstance(key, str) or key not in METHODS:
        raise invalid(f"There is no method {key!r}. This release has {listed(METHODS, most=20)}.", "method")
    inputs: type[Assessment] = METHODS[key].inputs
    return validated(inputs, data)


def evaluate(case: Case[Any]) -> Result:
    return METHODS[case.assessment.method].evaluate(case)


def cases(project: Project) -> Iterator[Case[Any]]:
    hazards = {hazard.tag: hazard for hazard in project.hazards}
    sifs = {sif.tag: sif for sif in project.sifs}
    for assessment in project.assessments:
        yield Case(assessment, hazards[assessment.hazard], sifs[assessment.sif], project.criteria)
