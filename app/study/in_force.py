"""The target that each SIF will be built to: the adopted one where there is one, else the solved one."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from app.methods.result import Target
from app.model.sif import Sif
from app.model.sil import PFD_EDGES, PFH_EDGES, Sil, worst_edge
from app.model.typed_numbers import HOURS_PER_YEAR
from app.study.targets import Budgets, Solved


@dataclass(frozen=True)
class InForce:
    pfd: float | None
    pfh: float | None
    """Infinite for a SIF that is not needed. Either is None if only a proof test interval could give it."""
    budgets: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    is_absent: bool = False

    @classmethod
    def of(cls, sif: Sif, solved: Solved) -> "InForce":
        if not (adopted := Target.adopted_for(sif)) or not sif.adopted:
            if not solved.asked or solved.asked.sil == "none":
                return ABSENT
            no_rate = math.inf if solved.mode != "low" else None
            return cls(solved.pfd, solved.pfh or no_rate, solved.budgets).completed(sif)
        budgets: Budgets = {}
        for budget in sif.adopted.budgets:
            budgets.setdefault(budget.hazard, {})[budget.subsystem] = budget.pfd
        return replace(cls.of_target(sif, adopted, solved.mode), budgets=budgets)

    @classmethod
    def of_target(cls, sif: Sif, target: Target, mode: str | None) -> "InForce":
        """A SIL with no figure counts at the worst edge of its band, in its own mode or else in this one."""
        pfd, pfh, sil = target.target_pfd, target.target_pfh, target.sil or Sil.NONE
        if sil is Sil.NONE and pfd in (None, 1) and not pfh:
            return ABSENT
        if not (pfd or pfh):
            pfd_edge, pfh_edge = worst_edge(sil, PFD_EDGES), worst_edge(sil, PFH_EDGES)
            if not (pfd_edge and pfh_edge):
                return cls(1.0, math.inf)
            is_low = (target.mode or mode or "low") == "low"
            # With no mode of its own, it is shown as both bands.
            pfd = float(pfd_edge) if is_low else None
            pfh = float(pfh_edge) if not (is_low and target.mode) else None
        return cls(pfd, pfh).completed(sif)

    def completed(self, sif: Sif) -> "InForce":
        """PFD = PFH × T/2."""
        if not (hours := float(sif.proof_test_hours.exact or 0)):
            return self
        pfd = min((self.pfh or 0) * hours / 2, 1.0) if self.pfd is None else self.pfd
        return InForce(pfd, 2 * pfd / hours if self.pfh is None else self.pfh, self.budgets)

    @property
    def rate(self) -> float | None:
        return None if self.pfh is None else self.pfh * HOURS_PER_YEAR


ABSENT = InForce(1.0, math.inf, is_absent=True)
