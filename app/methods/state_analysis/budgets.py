"""What the rest of the study settles for a state analysis: its demand mode, and other SIFs' budgets."""

from app.methods.method import Case
from app.methods.state_analysis.inputs import StateAnalysis


def is_hourly(case: Case[StateAnalysis]) -> bool:
    demand = (case.hazard.mitigation.frequency.exact or 0) + case.context.demand_elsewhere
    return bool(case.context.mode) or demand > 1


def held_budgets(case: Case[StateAnalysis]) -> dict[str, float]:
    return {tag: float(budget) for tag, budget in case.context.budgets.items()}


def free_shares(case: Case[StateAnalysis]) -> dict[str, float]:
    """Those of the subsystems that no other SIF holds to less."""
    shares = case.assessment.exact_shares
    return {tag: float(share) for tag, share in shares.items() if tag not in case.context.budgets}
