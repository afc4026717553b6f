"""Risk matrices: typed cell by cell, or calibrated from tolerable risk. Classes run worst first."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from app.model.classes import Class, without_blanks
from app.model.parts import Kind, Name, Part, Reference, Row
from app.model.quantities import Portion, Positive, TolerableFrequency
from app.model.sil import Sil
from app.model.text import Note, Tag, require_unique


def matrix_name(matrix: str) -> Name:
    return Name("risk matrix", matrix, Kind.CRITERIA)


def axis_name(matrix: str, axis: str, name: str) -> Name:
    return Name(f"{axis} class", name, Kind.CRITERIA, matrix)


class LikelihoodClass(Class):
    up_to: TolerableFrequency = Field(default=TolerableFrequency(), title="upper bound")


class ConsequenceClass(Class):
    up_to: Positive = Field(default=Positive(), title="upper bound")


class Calibration(Part):
    benchmark: Literal["centre", "corner"]
    top_frequency: TolerableFrequency = TolerableFrequency()
    top_consequence: Positive = Positive()
    individual_risk: TolerableFrequency = TolerableFrequency()
    site_fatality_rate: TolerableFrequency = TolerableFrequency()
    process_share: Portion = Portion()
    hazards_per_worker: Positive = Positive()
    workers: Positive = Positive()

    @model_validator(mode="before")
    @classmethod
    def _centre_unless_said(cls, data: Any) -> Any:
        # Not a field default: that is not stored, and a calibration with no numbers yet would vanish.
        return {"benchmark": "centre"} | data if isinstance(data, dict) else data


class RiskMatrix(Row):
    name: Tag
    description: Note = ""
    likelihoods: list[LikelihoodClass] = Field(default=[], max_length=12)
    consequences: list[ConsequenceClass] = Field(default=[], max_length=12)
    cells: Annotated[dict[Tag, dict[Tag, Sil]], BeforeValidator(without_blanks)] = Field(default={}, title="cell")
    """By likelihood, then by consequence."""
    calibration: Calibration | None = None

    noun = "risk matrix"

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        require_unique((likelihood.name for likelihood in self.likelihoods), "likelihood class")
        require_unique((consequence.name for consequence in self.consequences), "consequence class")
        if self.cells and self.calibration:
            raise ValueError("A matrix has typed cells or a calibration, not both.")
        return self

    @property
    def classes(self) -> list[tuple[str, LikelihoodClass | ConsequenceClass]]:
        """Each class with the name of its axis."""
        return [
            *(("likelihood", likelihood) for likelihood in self.likelihoods),
            *(("consequence", consequence) for consequence in self.consequences),
        ]

    def declares(self) -> dict[str, Name]:
        names = {option.id: axis_name(self.name, axis, option.name) for axis, option in self.classes}
        return names | {self.id: matrix_name(self.name)}

    def references(self) -> Iterator[Reference]:
        for likelihood, row in self.cells.items():
            path = ("risk_matrices", self.id, "cells", likelihood)
            for consequence in row:
                yield Reference((*path, consequence), axis_name(self.name, "consequence", consequence), "key")
            yield Reference(path, axis_name(self.name, "likelihood", likelihood), "key")
