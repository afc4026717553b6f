"""What every method answers."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from app.model.figures import at_least, at_most
from app.model.sil import Sil

Status = Literal["ok", "incomplete", "unreachable"]


class Finding(BaseModel):
    """Something to look at. It never changes a number."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    code: str
    message: str
    row: str = Field(default="", exclude=True)
    """The id of the row at fault, if it is one row."""


class Target(BaseModel):
    """The part of a result that registers show and the trail records."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    status: Status = "ok"
    sil: Sil | None = None
    mode: Literal["low", "high", "continuous"] | None = None
    target_pfd: float | None = None
    target_pfh: float | None = None

    @property
    def level(self) -> str:
        if self.sil:
            return self.sil.label
        return {"ok": "No target", "incomplete": "Incomplete", "unreachable": "Unreachable"}[self.status]

    @property
    def requirement(self) -> str:
        """The measure that the design must meet. A design can sit in the right band and still miss it."""
        if self.sil in (None, Sil.NONE):
            return ""
        if self.target_pfh is not None and self.mode != "low":
            return f"PFH ≤ {at_most(self.target_pfh)}/h"
        return "" if self.target_pfd is None else f"PFD ≤ {at_most(self.target_pfd)}"

    @property
    def reduction(self) -> str:
        if self.target_pfd and self.requirement.startswith("PFD"):
            return f"RRF ≥ {at_least(1 / self.target_pfd)}"
        return ""

    @property
    def words(self) -> str:
        return f"{self.level} ({self.requirement})" if self.requirement else self.level


class Result(Target):
    """Its fields are the keys of `silroom evaluate --json`, so a released one must stay."""

    summary: str = ""
    missing: list[str] = []
    findings: list[Finding] = []

    @property
    def target(self) -> Target:
        return Target(**{name: getattr(self, name) for name in Target.model_fields})

    def table(self) -> list[list[str]]:
        """The main figures as text, heading row first."""
        return []


def incomplete_summary(missing: list[str]) -> str:
    return "There is no target yet: " + (
        "one thing is missing." if len(missing) == 1 else f"{len(missing)} things are missing."
    )
