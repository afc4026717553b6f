"""A SIF's target at a figure of the team's choice, with its budgets in proportion."""

from fractions import Fraction

from app.methods.result import Target
from app.methods.state_analysis.polynomial import largest_within, value_at
from app.model.sil import BandEdge, Sil, sil_for_pfd, sil_for_pfh
from app.study.targets import Budgets, Solved


def figure_of(target: Target) -> float:
    """Its PFD in low demand, and otherwise its PFH."""
    return (target.target_pfd if target.mode in (None, "low") else target.target_pfh) or 1.0


def tightened(solved: Solved, figure: float, band_edge: BandEdge) -> tuple[Target, Budgets]:
    is_low, asked = solved.mode in (None, "low"), solved.asked or Target()
    sil = (sil_for_pfd if is_low else sil_for_pfh)(Fraction(repr(figure)), band_edge)
    was = solved.pfd if is_low else solved.pfh
    if was and figure <= was:
        sil = max(sil, asked.sil or Sil.NONE, key=lambda level: level.rank)
    scale = figure / was if was else 1.0
    budgets = {hazard: _scaled(own, scale, solved.budget_curves.get(hazard)) for hazard, own in solved.budgets.items()}
    if not is_low:
        return Target(sil=sil, mode=solved.mode, target_pfh=figure), budgets
    # A PFH that MEM or GAME asks for stays.
    also = asked.required_pfh
    return Target(sil=sil, mode=None if also else "low", target_pfd=figure, target_pfh=also), budgets


def _scaled(budgets: dict[str, float], scale: float, curve: list[float] | None) -> dict[str, float]:
    """So that they come to `scale` times as much. With alternatives, that is not in proportion."""
    if curve and scale != 1:
        scale = largest_within(curve, value_at(curve, 1) * scale, max(1 / sum(budgets.values()), 1))
    return {tag: min(pfd * scale, 1.0) for tag, pfd in budgets.items()}
