"""The lines of the proof. They name things by their tags, and a revision keeps them as they were issued."""

from typing import Any, Literal, Self

from pydantic import BaseModel

from app.methods.result import Target
from app.model.text import listed, shortened
from app.study.chosen_figure import figure_of
from app.study.forward import Harm

_LARGEST = 1e300
# Wider than the solver's own tolerance, since the proof rounds in other places.
ON_THE_LIMIT = 1 + 1e-9


class Note(BaseModel, frozen=True, defer_build=True):
    kind: Literal["sif", "hazard", "total"]
    tag: str
    words: str


class LimitRow(BaseModel, frozen=True, defer_build=True):
    kind: Literal["cause", "hazard", "sif", "total", "method"]
    name: str
    category: str = ""
    severity: str = ""
    cause: str = ""
    hazards: list[str]
    assessment: str = ""
    sifs: list[str] = []
    frequency: float
    tolerable_frequency: float
    unit: str = "a year"

    @classmethod
    def of(cls, kind: str, harm: Harm, limit: float, hazards: list[str], **more: Any) -> Self:
        fields = harm._asdict() | {"name": f"{harm.category}: {harm.severity or 'collective risk'}"}
        fields |= {"kind": kind, "frequency": min(harm.frequency, _LARGEST), "tolerable_frequency": limit}
        return cls.model_validate(fields | {"hazards": hazards} | more)

    @property
    def ratio(self) -> float:
        """Of the frequency to its limit. Within rounding of 1, it is 1."""
        ratio = min(self.frequency / self.tolerable_frequency, _LARGEST)
        return 1.0 if 1 / ON_THE_LIMIT <= ratio <= ON_THE_LIMIT else ratio

    @property
    def shown_frequency(self) -> float:
        return self.tolerable_frequency if self.ratio == 1 else self.frequency

    @property
    def is_exceeded(self) -> bool:
        return self.ratio > 1

    @property
    def where(self) -> str:
        if self.kind == "sif":
            return f"{self.sifs[0]}, over {listed(self.hazards, 3)}"
        if self.kind == "total":
            return "Total"
        return self.hazards[0] + (f", from “{shortened(self.cause)}”" if self.cause else "")


class Part(BaseModel, frozen=True, defer_build=True):
    hazard: str
    frequency: float
    share: float
    sifs: list[str]


class Offer(BaseModel, frozen=True, defer_build=True):
    sif: str
    target: Target

    @property
    def figure(self) -> float:
        return figure_of(self.target)


class TotalRow(LimitRow, frozen=True, defer_build=True):
    parts: list[Part] = []
    """The largest first."""
    left_out: list[str] = []
    """Its hazards that no frequency judges."""
    offers: list[Offer] = []
    """Where it is exceeded, targets that meet it."""
    frequency_at_offers: float | None = None
