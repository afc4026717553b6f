"""Says when a SIF's hazards together put it in high demand, though this one alone would not."""

import math
from collections.abc import Sequence

from app.methods.basis import basis_hash
from app.methods.result import Finding, Target
from app.model.assessment import Acceptance
from app.model.figures import figure_beside

TOTAL_DEMAND = "total-demand-high"
# Ten demands of 0.1 are one a year, however the floats fall.
_ONE_A_YEAR = 1 + 1e-12


def total_demand_findings(target: Target, demands: Sequence[float], accepted: Sequence[Acceptance]) -> list[Finding]:
    """`demands` has one figure for each of the SIF's hazards."""
    is_low_alone = target.mode and target.demand_rate is not None and target.demand_rate <= _ONE_A_YEAR
    if not (is_low_alone and len(demands) > 1 and math.fsum(demands) > _ONE_A_YEAR):
        return []
    message = f"The SIF's {len(demands)} hazards make {figure_beside(math.fsum(demands), 1)} demands a year in all, "
    if target.mode == "low":
        message += "which is high demand, but this result is for low demand. The SIF's page has its target."
    else:
        message += "so it is in high demand on all of them. For low demand, cut the demands."
    basis = basis_hash([TOTAL_DEMAND, [f"{demand:.9e}" for demand in demands]])
    return [Finding(code=TOTAL_DEMAND, message=message, basis=basis).judged(accepted)]
