"""The findings that only the whole study shows. Each belongs to a SIF."""

from collections.abc import Iterator
from fractions import Fraction
from math import prod

from app.methods import registry
from app.methods.basis import basis_hash
from app.methods.expected_failure.analysis import FailureResult
from app.methods.insight.model import SLACK
from app.methods.lopa.findings import credit_findings
from app.methods.lopa.findings import findings as path_findings
from app.methods.lopa.paths import demand_paths, number_gaps
from app.methods.result import Finding, is_lower
from app.model.figures import at_least, figure, figure_beside
from app.model.sil import PFD_EDGES, PFH_EDGES, sil_for_pfd, sil_for_pfh
from app.model.text import listed
from app.study.groups import NO_SIF
from app.study.modes import context_for
from app.study.sizing import Sizing
from app.study.views import ModelView, PathView

SUM_EXCEEDS = "sum-over-hazards-exceeds-limit"
PATHS_NOT_JUDGED = "paths-not-judged"
Found = Iterator[tuple[str, Finding]]
"""Each with the tag of its SIF."""


def findings(sizing: Sizing) -> dict[str, list[Finding]]:
    found: dict[str, dict[str, Finding]] = {}
    for check in _CHECKS:
        for sif, finding in check(sizing):
            found.setdefault(sif, {}).setdefault(finding.basis, finding)
    return {sif: list(own.values()) for sif, own in found.items()}


def _finding(code: str, subject: str, message: str, *numbers: float | None) -> Finding:
    basis = basis_hash([code, subject, [f"{number or 0:.6e}" for number in numbers]])
    return Finding(code=code, subject=subject, message=message, basis=basis)


def _sums_over_own_hazards(sizing: Sizing) -> Found:
    problem = sizing.problem
    if problem.group.criteria.limit_basis != "hazard":
        return
    sums = [row for sif, views in problem.views_by_owner.items() for row in problem.sums(sif, views)]
    if all(row.ratio(sizing.trial.values) <= SLACK for row in sums):
        return
    for sif, summed in Sizing.of(problem, sizing.caps, with_sums=True).targets.items():
        now = sizing.targets[sif]
        is_lost = summed.status == "unreachable" != now.status
        if now.asked and summed.asked and summed.set_by and (is_lost or is_lower(now.asked, summed.asked)):
            then = "it would be unreachable" if is_lost else f"it would need {summed.asked.words}"
            message = (
                f"Each hazard meets its limit, but their sum does not. With the limit on the sum over a SIF's hazards, "
                f"{then}. {summed.reasons[0] if is_lost else summed.set_by.words} Check the basis in the risk criteria."
            )
            yield sif, _finding(SUM_EXCEEDS, "", message, summed.pfd, summed.pfh)


def _sums_with_listing_hazards(sizing: Sizing) -> Found:
    problem, group = sizing.problem, sizing.problem.group
    if group.criteria.limit_basis != "sif":
        return
    owned, listing = problem.views_by_owner, dict[str, list[PathView | ModelView]]()
    for view in (view for view in problem.views if isinstance(view, PathView | ModelView)):
        hazard = group.hazards[view.hazard]
        for sif in set(group.listed(hazard)) - set(group.assessed(hazard)):
            listing.setdefault(sif, []).append(view)
    for sif, views in listing.items():
        for row in problem.sums(sif, [*owned.get(sif, ()), *views]):
            outcomes = [outcome for outcome, _ in row.limit.weights]

            def credits_it(
                view: PathView | ModelView, sif: str = sif, outcomes: list[tuple[str, str]] = outcomes
            ) -> bool:
                return any(sif in {*view.unknowns(at), *(claim.sif for claim in view.claims(at))} for at in outcomes)

            others = list(dict.fromkeys(view.hazard for view in views if view in row.views and credits_it(view)))
            row.parts = [part for part in row.parts if part[0].owner == sif or part[0].hazard in others]
            if others and len(row.parts) > 1 and (level := row.level(sizing.trial)) > row.limit.tolerable * (1 + 1e-9):
                message = (
                    f"With {listed(others, 4)}, where it is only listed, {row.limit.label} adds up to "
                    f"{figure_beside(level, row.limit.tolerable)} a year over its hazards, against a limit of "
                    f"{figure(row.limit.tolerable)}. To make that sum bind, assess it there too."
                )
                yield sif, _finding(SUM_EXCEEDS, row.limit.label, message, level)


def _better_is_worse(sizing: Sizing) -> Found:
    for row in (row for row in sizing.solution.kept if not row.only_rises):
        for sif in row.sifs:
            if (ratio := row.ratio({**sizing.trial.values, sif: 0.0})) > 1 + 1e-9:
                message = (
                    f"If it is built better than its target, {row.limit.label} on {row.views[0].hazard} rises, up to "
                    f"{figure_beside(ratio * row.limit.tolerable, row.limit.tolerable)} a year against a limit of "
                    f"{figure(row.limit.tolerable)}. Check that limit, and the rules that ask for a function to work."
                )
                yield sif, _finding("better-is-worse", f"{row.views[0].hazard} {row.limit.label}", message, ratio)


def _combined_reduction(sizing: Sizing) -> Found:
    problem, trial = sizing.problem, sizing.trial
    most = float(problem.group.criteria.thresholds.value("combined_reduction"))
    judged = {view.hazard for view in problem.views if isinstance(view, PathView)}
    for sif, demand in problem.demand.items():
        worst: dict[str, dict[str, float]] = {}
        for hazard in sorted(judged & demand.paths.keys()) if demand.mode == "low" else ():
            for path in demand.paths[hazard]:
                loops = [layer for layer in path.layers if layer.kind in ("bpcs", "sif") and layer.pfd.filled]
                pfds = {layer.tag: float(layer.pfd.known) for layer in loops}
                pfds |= {path.sifs[other].label: float(pfd) for other, pfd in path.claims.items()}
                low = [other for other in (sif, *path.unclaimed) if other not in problem.structure.hourly]
                pfds = {tag: pfd for tag, pfd in (pfds | {tag: trial.failure(tag) for tag in low}).items() if pfd < 1}
                if len(pfds) > 1 and 0 < prod(pfds.values()) < prod(worst.get(hazard, {}).values()):
                    worst[hazard] = pfds
        for hazard, pfds in worst.items():
            if (reduction := 1 / prod(pfds.values())) > most * (1 + 1e-9) and trial.failure(sif) < 1:
                message = (
                    f"On one path of {hazard}, {listed(sorted(pfds))} together claim a reduction of "
                    f"{at_least(reduction)}, which is over {figure(most)}. Check them for common causes of failure."
                )
                yield sif, _finding("high-combined-reduction", hazard, message, reduction, most)


def _band_edges(sizing: Sizing) -> Found:
    criteria = sizing.problem.group.criteria
    for sif, target in sizing.targets.items():
        if not (asked := target.proposed) or not asked.sil:
            continue
        for value, edges, band in (
            (asked.required_pfd, PFD_EDGES, sil_for_pfd),
            (asked.required_pfh, PFH_EDGES, sil_for_pfh),
        ):
            edge = next((edge for edge in edges if float(edge) == value), None)
            if (
                edge
                and asked.sil is band(edge, criteria.band_edge)
                and sizing.caps.floors.get(sif, (None,))[0] is not asked.sil
            ):
                other = band(edge, "standard" if criteria.band_edge == "conservative" else "conservative")
                message = (
                    f"The target is exactly on the edge of a band. It is {asked.sil.label} by this project's rule for "
                    f"band edges, and {other.label} by the other."
                )
                yield sif, _finding("on-band-edge", "", message, value)


def _high_sil(sizing: Sizing) -> Found:
    """Where the study sets a SIL that none of the SIF's own assessments need show."""
    criteria = sizing.problem.group.criteria
    for sif, target in sizing.targets.items():
        own = {row.tag for row in sizing.problem.group.assessments if row.sif == sif} if target.set_by else set()
        if target.proposed and target.set_by and target.set_by.assessment not in own:
            for finding in registry.high_sil(target.proposed.sil, criteria):
                yield sif, _finding(finding.code, str(target.proposed.sil), finding.message)


def _unassessed_hazards(sizing: Sizing) -> Found:
    """They have no worksheet, so their findings go to the SIFs that they list."""
    problem, group = sizing.problem, sizing.problem.group
    for view in (view for view in problem.views if not view.owner):
        hazard = group.hazards[view.hazard]
        has_lopa = any(row.method == "lopa" for row in group.assessments_of[hazard.tag])
        if not has_lopa and (sifs := group.listed(hazard)):
            case = group.as_seen_by(NO_SIF, hazard, context_for(group, problem.demand, hazard))
            found = credit_findings(case) if isinstance(view, ModelView) else path_findings(case, None, Fraction(0))
            for finding in found:
                moved = {"subject": f"{hazard.tag} {finding.subject}", "message": f"{hazard.tag}: {finding.message}"}
                moved["basis"] = basis_hash([hazard.tag, finding.basis])
                yield from ((sif, finding.model_copy(update=moved)) for sif in sifs)
    for row in (row for row in sizing.solution.out_of_reach if not row.owner):
        words = f"{sizing.out_of_reach_in_words(row)} Lower the claim, or clear it so that the study sizes the SIF."
        for claim in row.claims:
            yield claim.sif, _finding("claim-too-weak", f"{row.views[0].hazard} {row.limit.label}", words, claim.pfd)


def _paths_not_judged(sizing: Sizing) -> Found:
    """A hazard that is assessed another way may still have finished paths, which would ask for more."""
    problem, group = sizing.problem, sizing.problem.group
    for hazard in (hazard for hazard in group.hazards.values() if hazard.causes and hazard.consequences):
        methods = {row.method for row in group.assessments_of[hazard.tag]}
        for sif in group.assessed(hazard) if "lopa" not in methods else ():
            case = group.as_seen_by(group.sifs[sif], hazard, context_for(group, problem.demand, hazard, sif))
            called = demand_paths(case)
            if any(number_gaps(case, called)) or not (view := problem.path_view(case, called)):
                continue
            for outcome in view.terms:
                level, limit = view.frequency(outcome, sizing.trial), float(group.criteria.limit(*outcome).known)
                if level > limit * (1 + 1e-9):
                    message = (
                        f"No LOPA judges the causes and consequences of {hazard.tag}. By their numbers, "
                        f"{': '.join(outcome)} would be at {figure_beside(level, limit)} a year against a limit of "
                        f"{figure(limit)}. Add a LOPA, so that they count."
                    )
                    finding = _finding(PATHS_NOT_JUDGED, f"{hazard.tag} {outcome[1]}", message, level)
                    yield from ((tag, finding) for tag in dict.fromkeys([sif, *group.listed(hazard)]))


def _expected_failures(sizing: Sizing) -> Found:
    """That method reads the values entered, and with several functions gives no figure for the target to meet."""
    for case, result in sizing.problem.direct:
        if not (isinstance(result, FailureResult) and result.tolerable):
            continue
        sif, tag, hazard = case.sif.tag, case.assessment.tag, case.hazard.tag
        if not result.sil and sizing.targets[sif].proposed:
            message = f"{tag} gives no SIL, so the target leaves it out. The design must also meet the values in {tag}."
            yield sif, _finding("target-leaves-out-assessment", tag, message, result.risk)
        for other, target in sizing.targets.items():
            for name, budget in target.budgets.get(hazard, {}).items():
                if case.assessment.degree(name).kind == "pfd" and result.degrees.get(name, 1) * SLACK < budget:
                    yield other, credited_better(hazard, name, budget, tag, result.degrees[name])


def _estimates(sizing: Sizing) -> Found:
    """The team's probabilities assume some performance of the SIF, which its target knows nothing of."""
    for case, result in sizing.problem.direct:
        sif, tag, method = case.sif.tag, case.assessment.tag, registry.METHODS[case.assessment.method]
        if method.severity_chances and result.status == "ok" and sizing.targets[sif].proposed:
            message = (
                f"{tag} gives no SIL, so the target leaves it out. Check that the probabilities in {tag} hold for a "
                "SIF that only just meets this target."
            )
            chances = map(float, method.severity_chances(case).values())
            target = sizing.targets[sif]
            yield sif, _finding("target-leaves-out-assessment", tag, message, target.pfd, target.pfh, *chances)


def credited_better(hazard: str, subsystem: str, budget: float, elsewhere: str, pfd: float) -> Finding:
    message = (
        f"{subsystem} has a budget of {figure(budget)} in {hazard}, but {elsewhere} credits it at {figure(pfd)}. "
        "If it is the same equipment, it must meet the smaller figure."
    )
    return _finding("same-tag-credited-better", f"{subsystem} in {hazard} and {elsewhere}", message, budget, pfd)


def sif_credited_better(sif: str, target: str, elsewhere: str, pfd: float) -> Finding:
    message = (
        f"Its target is {target}, but {elsewhere} counts on something of the same tag at {figure(pfd)}. "
        f"If that is {sif}, it must meet the smaller figure."
    )
    return _finding("same-tag-credited-better", elsewhere, message, pfd)


_CHECKS = (
    *(_sums_over_own_hazards, _sums_with_listing_hazards, _paths_not_judged, _expected_failures, _better_is_worse),
    *(_estimates, _combined_reduction, _high_sil, _unassessed_hazards, _band_edges),
)
