"""The one finding that no assessment can make alone: a SIF's hazards together put it in high demand."""

import math
from collections.abc import Iterable, Sequence

from app.methods.basis import basis_hash
from app.methods.result import Finding, Target
from app.model.assessment import Acceptance
from app.model.figures import figure_beside

TOTAL_DEMAND = "total-demand-high"


def demand_on(targets: Iterable[tuple[str, Target | None]]) -> list[float]:
    """From the targets of one SIF, each with its hazard. A hazard that is assessed twice counts once."""
    demands: dict[str, float] = {}
    for hazard, target in targets:
        if target and target.demand_rate:
            demands[hazard] = max(demands.get(hazard, 0), target.demand_rate)
    return sorted(demands.values())


def is_high(demands: Sequence[float]) -> bool:
    # Ten demands of 0.1 are one a year, however the floats fall.
    return len(demands) > 1 and math.fsum(demands) > 1 + 1e-12


def total_demand_findings(target: Target, demands: Sequence[float], accepted: Sequence[Acceptance]) -> list[Finding]:
    if not (target.mode == "low" and target.demand_rate is not None and is_high(demands)):
        return []
    message = (
        f"The SIF's {len(demands)} hazards make {figure_beside(math.fsum(demands), 1)} demands a year in all, which is "
        "high demand, but this target is for low demand. Assess it in high demand, or cut the demands."
    )
    basis = basis_hash([TOTAL_DEMAND, [f"{demand:.9e}" for demand in demands]])
    return [Finding(code=TOTAL_DEMAND, message=message, basis=basis).judged(accepted)]
