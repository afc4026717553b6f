"""A LOPA's own inputs, and its result. The causes and consequences belong to the hazard."""

from typing import Literal, NamedTuple

from pydantic import Field

from app.methods.result import Result
from app.model.assessment import Assessment
from app.model.sil import Sil
from app.model.text import Line


class Lopa(Assessment):
    mode: Literal["", "high", "continuous"] = Field(default="", title="demand mode")
    """Blank is detected. Low demand cannot be imposed."""
    mode_reason: Line = Field(default="", title="reason for the demand mode")


class Fall(NamedTuple):
    """One bar of the waterfall: the frequency that is left after this."""

    label: str
    frequency: float


class Scenario(NamedTuple):
    """One consequence against its limit."""

    label: str
    frequency: float
    tolerable: float
    gap: float
    governs: bool
    falls: list[Fall]
    with_others: float = 0.0
    """The frequency with the other consequences that share its limit."""


class LopaResult(Result):
    rrf: float | None = None
    gap: float | None = None
    limiting: list[str] = []
    sil_if_low_demand: Sil | None = None
    pfd_if_low_demand: float | None = None
    scenarios: dict[str, Scenario] = Field(default={}, exclude=True)
    """By the consequence's id."""
    running: dict[tuple[str, str], float] = Field(default={}, exclude=True)
    """The frequency after each line of the worksheet, by its cause or consequence and its own id."""

    @property
    def governing(self) -> str | None:
        """The id of the consequence with the largest gap."""
        return next((row for row, scenario in self.scenarios.items() if scenario.governs), None)
