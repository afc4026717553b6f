"""Risk graphs, as data that a project can edit."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from app.model.classes import Class, without_blanks
from app.model.parts import Kind, Name, Reference, Row
from app.model.sil import Sil
from app.model.text import Choice, Note, Tag, require_unique

PARAMETERS = {"C": "Consequence", "F": "Exposure", "P": "Avoidance", "W": "Demand"}
BRANCHING = ("C", "F", "P")

Outcome = Literal["-", "a", "1", "2", "3", "4", "b"]
OUTCOMES: dict[str, Sil] = dict(zip("-a1234b", Sil, strict=True))

Classes = Annotated[list[Class], Field(max_length=10)]


def graph_name(graph: str) -> Name:
    return Name("risk graph", graph, Kind.CRITERIA)


def class_name(graph: str, parameter: str, name: str) -> Name:
    return Name(f"{parameter} class", name, Kind.CRITERIA, graph)


class Branch(Row):
    """A way through C, F and P, with its outcome for each W. A blank parameter does not matter on it."""

    C: Choice = ""
    F: Choice = ""
    P: Choice = ""
    outcomes: Annotated[dict[Tag, Outcome], BeforeValidator(without_blanks)] = Field(default={}, title="outcome")

    noun = "path"

    @property
    def route(self) -> dict[str, str]:
        return {parameter: getattr(self, parameter) for parameter in BRANCHING if getattr(self, parameter)}


class RiskGraph(Row):
    name: Tag
    description: Note = ""
    C: Classes = []
    F: Classes = []
    P: Classes = []
    W: Classes = []
    paths: list[Branch] = Field(default=[], max_length=100)

    noun = "risk graph"

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        for parameter in PARAMETERS:
            require_unique((option.name for option in self.classes(parameter)), f"{parameter} class")
        return self

    def classes(self, parameter: str) -> list[Class]:
        found: list[Class] = getattr(self, parameter)
        return found

    def declares(self) -> dict[str, Name]:
        names = {
            option.id: class_name(self.name, key, option.name) for key in PARAMETERS for option in self.classes(key)
        }
        return names | {self.id: graph_name(self.name)}

    def references(self) -> Iterator[Reference]:
        for branch in self.paths:
            row = ("risk_graphs", self.id, "paths", branch.id)
            for parameter, name in branch.route.items():
                yield Reference((*row, parameter), class_name(self.name, parameter, name), needed=True)
            for name in branch.outcomes:
                yield Reference((*row, "outcomes", name), class_name(self.name, "W", name), "key")
