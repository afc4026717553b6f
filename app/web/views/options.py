"""The options of a drop-down list."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from app.model import risk_graph
from app.model.classes import Class
from app.model.sil import Sil
from app.store.people.members import Role


class Option(NamedTuple):
    value: str
    words: str


SILS = [Option(sil.value, sil.label) for sil in Sil]
ROLES = [Option(role.value, role.capitalize()) for role in Role]
GRAPH_OUTCOMES = [Option(mark, f"{mark}  {sil.label}") for mark, sil in risk_graph.OUTCOMES.items()]


def described(classes: Iterable[Class]) -> list[Option]:
    return [Option(row.name, f"{row.name}: {row.description}" if row.description else row.name) for row in classes]


def meanings(classes: Mapping[str, str]) -> list[Option]:
    return [Option(name, f"{name}: {meaning}") for name, meaning in classes.items()]
