"""Solves for the SIF's target: the largest PFD up to which the criterion holds."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from app.methods.method import Case
from app.methods.state_analysis.budgets import free_shares, held_budgets, is_hourly
from app.methods.state_analysis.importance import birnbaum
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import COLLECTIVE, Limit, StateResult
from app.methods.state_analysis.polynomial import TOLERANCE, first_crossing
from app.methods.state_analysis.sums import Sums
from app.methods.state_analysis.whole_function import WholeFunction
from app.model.figures import at_most, figure, figure_beside
from app.model.sil import PFD_EDGES, PFH_EDGES, Sil, sil_for_pfd, sil_for_pfh
from app.model.text import listed

_TIE = 1e-9


def allocate(case: Case[StateAnalysis], sums: Sums, entered: StateResult) -> StateResult:
    """Give each subsystem with a share the PFD share × p, and find the first p at which a limit is passed.

    The target is p. With alternatives it is the chance that the function fails at those budgets, all else perfect.
    Above one demand a year the target is PFH = 2p/τ (equation 27), and its band is the SIL.
    """
    shares, hours = free_shares(case), case.sif.proof_test_hours.exact
    sums, high_demand = replace(sums, held=held_budgets(case)), is_hourly(case)
    entered = entered.model_copy(update={"other_budgets": dict(sorted(sums.held.items()))})
    edges = [edge * hours / 2 for edge in PFH_EDGES] if hours and high_demand else PFD_EDGES
    whole = WholeFunction.of(sums.mitigation, case.assessment.function)
    every_share = {tag: float(share) for tag, share in case.assessment.exact_shares.items()}
    band_edges = [whole.p_for(every_share, float(edge)) for edge in edges]
    result = entered.model_copy(update={"curves": sums.curves(shares), "band_edges": band_edges})
    crossings = {limit.name: first_crossing(result.curve_of(limit), limit.tolerable) for limit in result.limits}
    first = min((p for p in crossings.values() if p is not None), default=1.0)
    limiting = [limit for limit in result.limits if _ties(crossings[limit.name], first)]
    result = result.model_copy(update={"limiting": [limit.name for limit in limiting]})
    if first == 0:
        return _unreachable(sums, result, limiting, dict.fromkeys(shares, 0.0))

    held = {tag: pfd for tag, pfd in sums.held.items() if tag in every_share}
    reached = first
    if whole.has_alternatives:
        reached = max(whole.target({tag: share * first for tag, share in shares.items()} | held), 1e-300)
    target = next((edge for edge in edges if math.isclose(reached, edge, rel_tol=TOLERANCE)), Fraction(reached))
    p = first if whole.has_alternatives else float(target)
    allocated = {tag: share * p for tag, share in shares.items()}
    at_target, without_sif = sums.frequencies(allocated, dict.fromkeys(shares, 1.0))
    if not limiting and not any(limit.broken_by(without_sif) for limit in result.limits):
        sil = Sil.NONE
    elif hours and high_demand:
        sil = sil_for_pfh(2 * target / hours, case.criteria.band_edge)
    else:
        sil = sil_for_pfd(target, case.criteria.band_edge)

    allocated |= held
    voted = [row for row in sums.mitigation.subsystems if row.vote and row.tag in allocated]
    result = result.model_copy(
        update={
            "sil": sil,
            "mode": case.context.mode or ("high" if high_demand else "low"),
            "target_pfd": float(target),
            "target_pfh": float(2 * target / hours) if hours else None,
            "frequencies_at_target": at_target,
            "pfds_at_target": dict(sorted(allocated.items())),
            "function_pfd_at_target": whole.pfd({**sums.held, **allocated}),
            "frequencies_at_target_by_category": sums.by_category(at_target),
            "channel_pfds_at_target": {row.tag: row.channel_pfd(allocated[row.tag]) for row in voted},
            "p": p,
        }
    )
    return result.model_copy(update={"summary": _sentence(case.assessment.function, whole, result, limiting)})


def _ties(crossing: float | None, first: float) -> bool:
    return crossing is not None and crossing <= first * (1 + _TIE)


def _unreachable(sums: Sums, result: StateResult, limiting: list[Limit], perfect: dict[str, float]) -> StateResult:
    causes = {variable.label for variable in sums.variables if variable.is_failure}
    others = [label for label in sums.bearing if label in causes and label not in perfect]
    floor, slopes = {name: curve[0] for name, curve in result.curves.items()}, birnbaum(sums, perfect)
    columns = {name: np.array([own[tag] for tag in others]) for name, own in slopes.items()}
    parts = [
        sum(weight * columns[name] for name, weight in limit.weights.items()) / limit.level(floor) for limit in limiting
    ]
    relief = dict(zip(others, (np.max(parts, axis=0) * [sums.pfds[tag] for tag in others]).tolist(), strict=True))
    # Those behind less than a hundredth of what the worst one is behind would only distract.
    least = max([*relief.values(), _TIE]) / 100
    blockers = sorted((tag for tag in others if relief[tag] > least), key=lambda tag: -relief[tag])
    over = listed(
        f"{limit.label} is {figure_beside(limit.level(floor), limit.tolerable)} a year "
        f"against a limit of {figure(limit.tolerable)}"
        for limit in limiting
    )
    remedy = (
        f"That floor is set by {listed(blockers, most=5)}, outside the SIF."
        if blockers
        else "No single subsystem sets that floor: look at the rules and the hazard's frequency."
    )
    summary = f"Even with a perfect SIF, {over}. {remedy}"
    return result.model_copy(update={"status": "unreachable", "floor": floor, "blockers": blockers, "summary": summary})


def _sentence(tag: str, whole: WholeFunction, result: StateResult, limiting: list[Limit]) -> str:
    """The target is the whole function's only if all that it needs has a share."""
    is_whole = set(whole.labels) <= set(result.pfds_at_target or ())
    covered = tag if is_whole else f"{tag}'s subsystems with a share"
    if result.sil is Sil.NONE:
        return f"The risk is tolerable even when {covered} {'fails' if is_whole else 'fail'} outright."
    if not limiting:
        return f"Any PFD up to 1 is tolerable, but not the outright loss of {covered}, so the SIF is still needed."
    kept = listed(
        f"{limit.label if limit.name != COLLECTIVE else 'the collective risk'} within {figure(limit.tolerable)} a year"
        for limit in limiting
    )
    must = f"{covered} must reach" if is_whole else f"{covered} must together reach"
    if result.mode != "low" and result.target_pfh:
        need = f"In high demand, {must} a PFH of {at_most(result.target_pfh)} an hour or less"
    else:
        need = f"{must} a PFD of {at_most(result.target_pfd or 0)} or less"
    return f"{need} to keep {kept}." + (" That is past SIL 4." if result.sil is Sil.REDESIGN else "")
