"""What every method answers."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field

from app.methods.basis import basis_hash
from app.model.assessment import Acceptance
from app.model.figures import at_least, at_most
from app.model.parts import Row
from app.model.quantities import Quantity
from app.model.sif import Mode, Sif
from app.model.sil import Sil, band_in_words

Status = Literal["ok", "incomplete", "unreachable", "intolerable"]
"""Only a SIF is ever intolerable: an assessment says so in a field of its own."""


class Decision(BaseModel, frozen=True, defer_build=True):
    reason: str
    by: str
    at: str


class Finding(BaseModel):
    """Something to look at. It never changes a number."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    code: str
    message: str
    subject: str = ""
    """Tells apart an assessment's findings of one code."""
    basis: str = ""
    """A hash of the inputs behind it. Unless its method names them, they are all that the result rests on."""
    accepted: Decision | None = None
    lapsed: Decision | None = None
    """An acceptance from before those inputs changed."""
    rows: tuple[str, ...] = Field(default=(), exclude=True)
    """The ids of the rows at fault."""

    @classmethod
    def about(cls, rows: Sequence[Row], code: str, message: str, *inputs: object) -> Self:
        """One that rests only on these rows, by name, and on `inputs`."""
        subject = ", ".join(row.label for row in rows)
        basis = basis_hash([code, subject, *inputs])
        return cls(code=code, message=message, subject=subject, basis=basis, rows=tuple(row.id for row in rows))

    def judged(self, acceptances: Sequence[Acceptance]) -> Self:
        own = [
            acceptance
            for acceptance in acceptances
            if (acceptance.code, acceptance.subject) == (self.code, self.subject)
        ]
        if not own:
            return self
        latest = next((acceptance for acceptance in own if acceptance.basis == self.basis), own[-1])
        decision = Decision(reason=latest.reason, by=latest.by, at=latest.at)
        return self.model_copy(update={"accepted" if latest.basis == self.basis else "lapsed": decision})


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

    @classmethod
    def of(cls, result: "Target", **more: Any) -> Self:
        """Without the fields that the result's method added."""
        return cls(**{name: getattr(result, name) for name in Target.model_fields}, **more)

    @staticmethod
    def adopted_for(sif: Sif) -> "Target | None":
        figures = sif.adopted and sif.adopted.model_dump(include={"sil", "mode", "target_pfd", "target_pfh"})
        return Target(**figures) if figures else None

    @property
    def level(self) -> str:
        if self.sil:
            return self.sil.label
        return "No SIL given" if self.status == "ok" else self.status.capitalize()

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
        return " and ".join(self.requirement_parts)

    @property
    def requirement_parts(self) -> list[str]:
        figures = [f"PFD ≤ {at_most(self.required_pfd)}"] if self.required_pfd else []
        figures += [f"PFH ≤ {at_most(self.required_pfh)}/h"] if self.required_pfh else []
        return figures or [self.verdict or (band_in_words(self.sil, self.mode) if self.sil else "")]

    @property
    def reduction(self) -> str:
        return f"RRF ≥ {at_least(1 / self.required_pfd)}" if self.required_pfd else ""

    @property
    def words(self) -> str:
        return f"{self.level} ({self.requirement})" if self.requirement else self.level


class Result(Target):
    """Its fields are the keys of `silroom evaluate --json`, so a released one must stay."""

    missing: list[str] = []
    study_asks_more: str = ""
    """Says so where the study as a whole gives the SIF a stricter target than this assessment does."""
    findings: list[Finding] = []
    working: list[Step] = Field(default=[], exclude=True)

    @property
    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.accepted]

    @property
    def is_intolerable(self) -> bool:
        """Whether it is over its limit as entered, and gives no target that would meet it."""
        return False

    @classmethod
    def incomplete(cls, missing: list[str], **known: Any) -> Self:
        lack = "one thing is" if len(missing) == 1 else f"{len(missing)} things are"
        return cls(status="incomplete", summary=f"There is no result yet: {lack} missing.", missing=missing, **known)

    def explanation(self) -> list[str]:
        """What `--explain` added, as text."""
        return []

    def table(self) -> list[list[str]]:
        """The main figures as text."""
        return [[step.label, step.sum, step.value] for step in self.working]


def blanks(inputs: Mapping[str, Quantity]) -> list[str]:
    """What to say about each of these that is not filled in."""
    return [f"Enter {name}." for name, quantity in inputs.items() if not quantity.filled]


def as_float(exact: Fraction) -> float:
    """Absurd inputs can multiply out of a float's range, and must then become neither 0 nor infinity."""
    try:
        return min(max(exact.numerator / exact.denominator, 1e-300), 1e300) if exact else 0.0
    except OverflowError:
        return 1e300


def is_lower(target: Target, other: Target) -> bool:
    """A lower SIL, or the same SIL with a laxer figure or none."""
    if target.sil is not other.sil:
        return (target.sil.rank if target.sil else -1) < (other.sil.rank if other.sil else -1)
    pairs = ((target.required_pfd, other.required_pfd), (target.required_pfh, other.required_pfh))
    return any((mine or math.inf) > (theirs or math.inf) * (1 + 1e-9) for mine, theirs in pairs)


class Recorded(Target):
    """An assessment's target as the worker keeps it."""

    basis: str = ""
    findings: list[Finding] = []
