"""The example projects, and the risk criteria that a blank project starts from."""

from dataclasses import replace
from importlib import resources

from app.exchange.project_file import read_project
from app.model.problems import validated
from app.model.project import Details, Project

EXAMPLES = {
    "road-tunnel": "Road tunnel fire (state analysis)",
}


def example_project(key: str) -> Project:
    return read_project((resources.files(__name__) / f"{key}.json").read_bytes())


def blank_project(name: str) -> Project:
    return replace(example_project("blank"), details=validated(Details, {"name": name}))
