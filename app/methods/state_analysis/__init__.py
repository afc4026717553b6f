"""SIL allocation for mitigation functions that share subsystems.

H. Jahanian, "SIL Allocation for Mitigation Safety Functions", arXiv:2506.02309, section 3.
"""

from app.methods.bow_tie_part import BowTiePart, Risk
from app.methods.method import Method
from app.methods.state_analysis import batches, costs, explanation
from app.methods.state_analysis.analysis import basis, evaluate
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import COLLECTIVE, StateResult


def _in_bow_tie(assessment: StateAnalysis, result: StateResult | None) -> BowTiePart:
    if assessment.criterion != COLLECTIVE:
        return BowTiePart(judges="each severity")
    risks = [
        Risk(f"{limit.label} ({assessment.tag})", limit.level(result.frequencies), limit.tolerable)
        for limit in (result.limits if result else ())
        if result and result.frequencies
    ]
    return BowTiePart(judges="their sum", risks=risks)


METHOD = Method(
    key="state-analysis",
    title="State analysis",
    purpose="For a mitigation function that shares subsystems with others. Sums every state of the system.",
    inputs=StateAnalysis,
    result=StateResult,
    evaluate=evaluate,
    basis=basis,
    uses_mitigation=True,
    in_bow_tie=_in_bow_tie,
    views=(("/what-if", "What if", "Fail some subsystems"), ("/states", "States", "Every state, most frequent first")),
    model=batches.model,
    reasons=explanation.reasons,
    allocation=costs.allocation,
    explained=explanation.explained,
)
