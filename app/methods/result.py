"""What every method answers."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field

from app.model.figures import at_least, at_most
from app.model.quantities import Quantity
from app.model.sif import Mode, Sif
from app.model.sil import Sil, band_in_words

Status = Literal["ok", "incomplete", "unreachable"]


class Finding(BaseModel):
    """Something to look at. It never changes a number."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    code: str
    message: str
    row: str = Field(default="", exclude=True)
    """The id of the row at fault, if it is one row."""


class Step(NamedTuple):
    """One line of a result's working."""

    label: str
    sum: str
    value: str


class Target(BaseModel):
    """The part of a result that registers show and the trail records."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    status: Status = "ok"
    sil: Sil | None = None
    mode: Mode | None = None
    target_pfd: float | None = None
    target_pfh: float | None = None
    demand_rate: float | None = None
    verdict: str = ""
    """The answer of a method that gives no SIL."""
    summary: str = ""
    convention: str = ""
    """Why this method may differ from others on the same facts."""

    @staticmethod
    def adopted_for(sif: Sif) -> "Target | None":
        figures = sif.adopted and sif.adopted.model_dump(include={"sil", "mode", "target_pfd", "target_pfh"})
        return Target(**figures) if figures else None

    @property
    def level(self) -> str:
        if self.sil:
            return self.sil.label
        return {"ok": "No SIL given", "incomplete": "Incomplete", "unreachable": "Unreachable"}[self.status]

    @property
    def required_pfd(self) -> float | None:
        """In high demand a result may carry a PFD too, but the PFH is what binds; and the other way round."""
        return self.target_pfd if self.sil is not Sil.NONE and self.mode in (None, "low") else None

    @property
    def required_pfh(self) -> float | None:
        return self.target_pfh if self.sil is not Sil.NONE and self.mode != "low" else None

    @property
    def requirement(self) -> str:
        """What the design must meet. It can sit in the right band and still miss this."""
        figures = [f"PFD ≤ {at_most(self.required_pfd)}"] if self.required_pfd else []
        figures += [f"PFH ≤ {at_most(self.required_pfh)}/h"] if self.required_pfh else []
        return " and ".join(figures) or self.verdict or (band_in_words(self.sil, self.mode) if self.sil else "")

    @property
    def reduction(self) -> str:
        return f"RRF ≥ {at_least(1 / self.required_pfd)}" if self.required_pfd else ""

    @property
    def words(self) -> str:
        return f"{self.level} ({self.requirement})" if self.requirement else self.level


class Result(Target):
    """Its fields are the keys of `silroom evaluate --json`, so a released one must stay."""

    missing: list[str] = []
    findings: list[Finding] = []
    working: list[Step] = Field(default=[], exclude=True)

    @classmethod
    def incomplete(cls, missing: list[str], **known: Any) -> Self:
        lack = "one thing is" if len(missing) == 1 else f"{len(missing)} things are"
        return cls(status="incomplete", summary=f"There is no result yet: {lack} missing.", missing=missing, **known)

    def table(self) -> list[list[str]]:
        """The main figures as text."""
        return [[step.label, step.sum, step.value] for step in self.working]


def blanks(inputs: Mapping[str, Quantity]) -> list[str]:
    """What to say about each of these that is not filled in."""
    return [f"Enter {name}." for name, quantity in inputs.items() if not quantity.filled]


def as_float(exact: Fraction) -> float:
    """Absurd inputs can multiply out of a float's range, and must then become neither 0 nor infinity."""
    return float(min(max(exact, Fraction(1, 10**300)), Fraction(10**300))) if exact else 0.0
