"""A group from end to end: each SIF's target, and each assessment's own result beside the others."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from app.methods import registry
from app.methods.basis import basis_hash
from app.methods.context import Context
from app.methods.method import Case
from app.methods.result import Recorded, Result, as_float, is_lower
from app.model.assessment import Assessment
from app.study import checks, release_1
from app.study.caps import Caps
from app.study.groups import Group
from app.study.modes import context_for, with_demand_elsewhere
from app.study.problem import Compute, Problem
from app.study.sizing import Sizing
from app.study.targets import SifTarget, Solved
from app.study.views import ModelView, PathView

BASIS_MARK = "2-"
"""Tells an adoption under this engine from one under the first."""


class Judged(NamedTuple):
    """A view of a hazard whose inputs are all in."""

    hazard: str
    assessment: str
    sif: str
    is_model: bool
    chances: tuple[tuple[str, float], ...] = ()
    """Of each severity in one event, where the assessment gives them in place of a model."""


@dataclass(frozen=True)
class GroupResult:
    group: Group
    sifs: Mapping[str, SifTarget]
    """By tag."""
    results: Mapping[str, tuple[Case[Any], Result]]
    recorded: Mapping[str, Recorded]
    """Both by assessment id."""
    judged: list[Judged]
    half_done: Mapping[str, str]
    """By hazard, as in `Problem`."""

    @cached_property
    def modes(self) -> dict[str, str]:
        return {tag: target.mode or "low" for tag, target in self.sifs.items()}


def size(group: Group, compute: Compute = registry.evaluate) -> Sizing:
    problem = Problem.of(group, compute)
    return Sizing.of(problem, Caps.of(problem), with_sums=group.criteria.limit_basis == "sif")


def solve_group(group: Group, compute: Compute = registry.evaluate) -> GroupResult:
    sizing = size(group, compute)
    problem, solved = sizing.problem, sizing.targets
    direct, results = {case.assessment.id: (case, result) for case, result in problem.direct}, {}
    for assessment in group.assessments:
        if not (known := direct.get(assessment.id)):
            case = group.case(assessment, _context(sizing, assessment))
            case = with_demand_elsewhere(case, problem.demand[assessment.sif])
            known = case, compute(case)
        results[assessment.id] = known[0], _beside_the_study(*known, sizing)
    recorded = {key: registry.recorded(case, result) for key, (case, result) in results.items()}
    own: dict[str, list[str]] = {tag: [] for tag in group.sifs}
    for assessment in group.assessments:
        own[assessment.sif].append(assessment.id)

    findings, built, leans = checks.findings(sizing), _with_proposed(sizing, compute), _leans(problem)
    sifs, listed = {}, {sif for meant in group.links.values() for sif in meant}
    for tag, sif in group.sifs.items():
        target, rate, pairs = solved[tag], problem.demand[tag].rate, [results[key] for key in own[tag]]
        figures = [target.pfd, target.pfh, *sorted(pfd for row in target.budgets.values() for pfd in row.values())]
        bases = sorted(recorded[key].basis for key in own[tag])
        basis = basis_hash([sif.mode, bases, target.status, target.shown.sil, [f"{x or 0:.6e}" for x in figures]])
        is_older = sif.adopted is not None and not sif.adopted.basis.startswith(BASIS_MARK)
        sifs[tag] = SifTarget(
            **dict(target),
            demand_rate=None if rate is None else as_float(rate),
            leans_on=sorted(leans.get(tag, set()) - {tag}),
            with_proposed=built.get(tag),
            rests_on_graph=_rests_on_graph(sizing, tag, pairs),
            has_other_bounds=len(pairs) > 1 or tag in listed,
            findings=[finding.judged(sif.accepted) for finding in findings.get(tag, ())],
            basis=BASIS_MARK + basis,
            earlier_basis=release_1.basis_if_unaffected(sif, [case for case, _ in pairs], target) if is_older else "",
        )
    judged = [Judged(view.hazard, view.assessment, view.owner, isinstance(view, ModelView)) for view in problem.views]
    return GroupResult(group, sifs, results, recorded, [*judged, *_estimated(problem)], problem.half_done)


def _estimated(problem: Problem) -> Iterator[Judged]:
    """The views that give frequencies but have nothing to solve."""
    for case, result in problem.direct:
        if result.status == "ok" and (chances_of := registry.METHODS[case.assessment.method].severity_chances):
            chances = tuple((name, as_float(chance)) for name, chance in chances_of(case).items())
            yield Judged(case.hazard.tag, case.assessment.tag, case.sif.tag, True, chances)


def _context(sizing: Sizing, assessment: Assessment) -> Context:
    """With the other SIFs at their solved targets."""
    problem, trial, sif = sizing.problem, sizing.trial, assessment.sif
    hazard, structure = problem.group.hazards[assessment.hazard], problem.structure
    context = context_for(problem.group, problem.demand, hazard, sif)
    others = [tag for tag in problem.group.listed(hazard) if tag != sif and tag not in structure.hourly]
    context = replace(context, pfds={tag: Fraction(trial.failure(tag)) for tag in others})
    if assessment.method == "state-analysis":
        return replace(context, budgets=_held_by_others(sizing, assessment))
    on_paths = {}
    views = (view for view in problem.views if view.assessment == assessment.tag) if context.hourly else ()
    for view in (view for view in views if isinstance(view, PathView)):
        for outcome, terms in view.terms.items():
            for term in (term for term in terms if term.leader not in ("", sif)):
                is_alone = problem.group.criteria.limit_basis == "cause"
                led = [term] if is_alone else [other for other in terms if other.leader == term.leader]
                unaided = sum(other.demand * other.passed(trial) for other in led)
                past = replace(view, terms={outcome: led}).past(term.leader, outcome, trial)
                on_paths[term.leader, term.cause, term.consequence] = Fraction(past / unaided if unaided else 1)
    return replace(context, path_pfds=on_paths)


def _held_by_others(sizing: Sizing, assessment: Assessment) -> dict[str, Fraction]:
    rows, trial = sizing.problem.structure.by_hazard.get(assessment.hazard, []), sizing.trial
    own = next((trial.split(row) for row in rows if row.assessment == assessment.tag and not row.is_entered), {})
    held: dict[str, float] = {}
    for row in (row for row in rows if row.sif != assessment.sif):
        for tag, pfd in (row.entered if row.is_entered else trial.split(row)).items():
            if pfd * (1 + 1e-9) < min(own.get(tag, 2), held.get(tag, 2)):
                held[tag] = pfd
    # With nothing left to vary there would be no target to show.
    if own and own.keys() <= held.keys():
        held = {tag: pfd for tag, pfd in held.items() if tag not in own}
    return {tag: Fraction(pfd) for tag, pfd in held.items()}


def _beside_the_study(case: Case[Any], result: Result, sizing: Sizing) -> Result:
    target = sizing.targets[case.sif.tag]
    demands = sorted(as_float(rate) for rate in sizing.problem.demand[case.sif.tag].by_hazard.values() if rate)
    result = registry.with_total_demand(case, result, demands)
    if not (result.sil and target.asked and target.set_by and is_lower(result, target.asked)):
        return result
    if target.set_by.assessment == case.assessment.tag and result.sil is target.asked.sil and not target.budgets:
        return result
    words = f"The study asks more of {case.sif.tag}: {target.asked.words}. {target.set_by.words}"
    return result.model_copy(update={"study_asks_more": words})


def _with_proposed(sizing: Sizing, compute: Compute) -> dict[str, Solved]:
    """For the SIFs whose hazards have a proposed layer, or whose target would move."""
    group = sizing.problem.group
    named = {tag for hazard in group.hazards.values() for tag in hazard.listed_layers}
    if not (proposed := {tag for tag in named if group.layers[tag].status == "proposed"}):
        return {}
    layers = {tag: group.layers[tag].model_copy(update={"status": "existing"}) for tag in proposed}
    built = size(replace(group, layers={**group.layers, **layers}, texts={}), compute).targets
    hazards = [hazard for hazard in group.hazards.values() if proposed.intersection(hazard.listed_layers)]
    near = {sif for hazard in hazards for sif in group.assessed(hazard) + group.listed(hazard)}
    return {sif: target for sif, target in built.items() if sif in near or target.shown != sizing.targets[sif].shown}


def _leans(problem: Problem) -> dict[str, set[str]]:
    leans: dict[str, set[str]] = {}
    for view, limits in problem.views.items():
        own = leans.setdefault(view.owner, set())
        for outcome in (outcome for limit in limits for outcome, _ in limit.weights):
            own.update(view.unknowns(outcome), (claim.sif for claim in view.claims(outcome)))
        if isinstance(view, ModelView):
            own.update(row.sif for row in problem.structure.by_hazard.get(view.hazard, ()))
    return leans


def _rests_on_graph(sizing: Sizing, sif: str, results: list[tuple[Case[Any], Result]]) -> bool:
    has_frequency = any(sif in (row.owner, *row.named) for row in sizing.solution.kept if not row.claim)
    has_figure = any(result.required_pfd or result.required_pfh for _, result in results)
    return sif in sizing.caps.floors and not (has_frequency or has_figure)
