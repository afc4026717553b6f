"""What the study gives one SIF."""

from typing import Any, Literal

from pydantic import BaseModel

from app.methods.result import Finding, Status, Target
from app.model.figures import at_most
from app.model.sif import Mode

Budgets = dict[str, dict[str, float]]
"""PFDs by hazard, then subsystem."""


def budgets_in_words(budgets: Budgets) -> list[str]:
    return [
        f"Budgets in {hazard}: {', '.join(f'{tag} ≤ {at_most(pfd)}' for tag, pfd in own.items())}."
        for hazard, own in budgets.items()
    ]


class SetBy(BaseModel, frozen=True, defer_build=True):
    """What stopped a SIF from being loosened further. It names things by their tags."""

    kind: Literal["limit", "sum", "claim", "entered", "assessment", "nothing"]
    words: str
    limit: str = ""
    hazards: list[str] = []
    assessment: str = ""
    layer: str = ""
    sifs: list[str] = []
    """The other SIFs on that limit, on which the target depends."""


class Solved(BaseModel, frozen=True, defer_build=True):
    status: Status = "incomplete"
    asked: Target | None = None
    """As it is shown and adopted. Unless the status is ok, it is only what the finished assessments ask."""
    mode: Mode | None = None
    pfd: float | None = None
    pfh: float | None = None
    """The figures at which it was solved. Under a risk graph, that is the worst edge of its band."""
    budgets: Budgets = {}
    budget_curves: dict[str, list[float]] = {}
    """Where its function has alternatives: by hazard, its PFD in rising powers of a factor on the budgets."""
    set_by: SetBy | None = None
    reasons: list[str] = []
    """Why the status is not ok."""

    @property
    def proposed(self) -> Target | None:
        return self.asked if self.status == "ok" else None

    @property
    def shown(self) -> Target:
        return self.proposed or Target(status=self.status)

    def figures(self) -> dict[str, Any]:
        is_ok, sil = self.status == "ok", self.asked.sil if self.asked else None
        return {
            "status": self.status,
            "sil": sil if is_ok else None,
            "at_least": None if is_ok else sil,
            "mode": self.mode,
            "target_pfd": self.pfd if is_ok else None,
            "target_pfh": self.pfh if is_ok else None,
            "budgets": self.budgets if is_ok else {},
        }


class SifTarget(Solved, frozen=True, defer_build=True):
    demand_rate: float | None = None
    leans_on: list[str] = []
    """The other SIFs that its assessments credit."""
    with_proposed: Solved | None = None
    rests_on_graph: bool = False
    """On a graph or a matrix alone, which no frequency proves."""
    has_other_bounds: bool = False
    """More bears on it than one assessment."""
    findings: list[Finding] = []
    basis: str = ""
    """A hash of the inputs and results behind it. An adopted target is flagged when it no longer matches."""
    earlier_basis: str = ""
    """That of an adoption under an earlier engine, if the same inputs still give no stricter target."""

    def differs_from(self, result: Target) -> bool:
        """Whether an assessment's own result would misstate it."""
        if self.status == "ok" and not self.asked:
            return False
        return self.shown.words != result.words

    def as_json(self) -> dict[str, Any]:
        """The keys of `silroom evaluate --json`, so a released one must stay."""
        return self.figures() | {
            "demand_rate": self.demand_rate,
            "set_by": self.set_by.model_dump() if self.set_by else None,
            "leans_on": self.leans_on,
            "reasons": self.reasons,
            "with_proposed": self.with_proposed.figures() if self.with_proposed else None,
            "findings": [finding.model_dump(mode="json") for finding in self.findings],
        }
