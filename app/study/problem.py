"""Turns a group's inputs into what the solver needs: views, limits, caps and each SIF's gap."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from app.methods.insight.model import SLACK
from app.methods.lopa.analysis import input_gaps
from app.methods.lopa.harm import exposure_years
from app.methods.lopa.paths import Outcome, Path, claim_gaps, demand_paths, number_gaps
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Result, Status, as_float
from app.methods.state_analysis.analysis import finished_sums
from app.methods.state_analysis.gaps import share_gaps
from app.methods.state_analysis.outcome import COLLECTIVE
from app.methods.state_analysis.whole_function import WholeFunction
from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.typed_numbers import HOURS_PER_YEAR
from app.study.groups import NO_SIF, Group
from app.study.limits import Constraint, Limit
from app.study.modes import FREQUENCY_METHODS, Demand, context_for, demands_on, with_demand_elsewhere
from app.study.trial import Allocation, Structure, Trial
from app.study.views import Claim, Model, ModelView, PathView, Term, View

Compute = Callable[[Case[Any]], Result]


class Trouble(NamedTuple):
    status: Status
    words: str


@dataclass
class Problem:
    group: Group
    demand: dict[str, Demand]
    structure: Structure
    views: dict[View, list[Limit]] = field(default_factory=dict)
    """Those that are finished, each with the limits that it is judged by."""
    direct: list[tuple[Case[Any], Result]] = field(default_factory=list)
    """The assessments that need no solving."""
    troubles: dict[str, list[Trouble]] = field(default_factory=dict)
    models: dict[str, Model] = field(default_factory=dict)
    half_done: dict[str, str] = field(default_factory=dict)
    """The hazards with no assessment and only some of their numbers, each with the first thing that it lacks."""

    @classmethod
    def of(cls, group: Group, compute: Compute) -> "Problem":
        demand, structure = demands_on(group), Structure()
        for tag, sif in group.sifs.items():
            if hours := sif.proof_test_hours.exact:
                structure.half_interval[tag] = as_float(hours / HOURS_PER_YEAR / 2)
            if demand[tag].mode != "low":
                structure.hourly.add(tag)
                structure.exposure[tag] = as_float(exposure_years(sif))
        problem = cls(group, demand, structure)
        for hazard in group.hazards.values():
            problem._read(hazard, compute)
        return problem

    def trouble(self, sifs: Iterable[str], status: Status, words: str) -> None:
        for sif in sifs:
            self.troubles.setdefault(sif, []).append(Trouble(status, words))

    def _read(self, hazard: Hazard, compute: Compute) -> None:
        group, assessments = self.group, self.group.assessments_of[hazard.tag]
        for assessment in (row for row in assessments if row.method not in FREQUENCY_METHODS):
            case = group.case(assessment, group.contexts[hazard.tag])
            self.direct.append((case, compute(case)))
        states = [row for row in assessments if row.method == "state-analysis"]
        unfinished = [row for row in assessments if row.method == "lopa" and not self._read_lopa(hazard, row)]
        unfinished += self._read_states(hazard, states) if states else []
        if not assessments:
            self._read_unassessed_paths(hazard)
        judged = [view for view in self.views if view.hazard == hazard.tag] if unfinished or not states else []
        for assessment in unfinished:
            self.trouble([assessment.sif], "incomplete", f"{assessment.tag} is incomplete.{self._lack(assessment)}")
        self._blame_listed(hazard, unfinished, judged)
        if hazard.mitigation.rules and not any(METHODS[row.method].uses_f_matrix for row in assessments):
            self._read_unassessed_model(hazard)

    def _lack(self, assessment: Assessment) -> str:
        """The first thing that an unfinished assessment lacks, to follow a sentence."""
        hazard = self.group.hazards[assessment.hazard]
        if assessment.method == "lopa":
            case = self.group.case(assessment, context_for(self.group, self.demand, hazard, assessment.sif))
            called = demand_paths(case)
            gaps = [*input_gaps(case, called), *claim_gaps(case, called, self.demand[assessment.sif].mode)]
        else:
            gaps = METHODS[assessment.method].evaluate(self._model_case(hazard, assessment)).missing
        return f" {gaps[0]}" if gaps else ""

    def _blame_listed(self, hazard: Hazard, unfinished: list[Assessment], judged: list[View]) -> None:
        """A hazard that lacks a number may yet ask more of the SIFs that it lists."""
        group = self.group
        if unfinished:
            done = {view.owner for view in judged} | {row.sif for row in unfinished}
            others = [sif for sif in group.listed(hazard) if sif not in done]
            self.trouble(others, "incomplete", f"{unfinished[0].tag} credits it on {hazard.tag}, and is incomplete.")
        elif not any(row.method in FREQUENCY_METHODS for row in group.assessments_of[hazard.tag]) and not judged:
            case = group.as_seen_by(NO_SIF, hazard, context_for(group, self.demand, hazard))
            found = demand_paths(case)
            others = [sif for sif in group.listed(hazard) if sif not in group.assessed(hazard)]
            is_modelled = bool(group.contexts[hazard.tag].mitigating)
            gaps = [*number_gaps(case, found), *claim_gaps(case, found, "low")] if others and not is_modelled else []
            if gaps:
                self.trouble(others, "incomplete", f"{hazard.tag} lists it, and is not finished. {gaps[0]}")

    def _read_lopa(self, hazard: Hazard, assessment: Assessment) -> bool:
        case = self.group.case(assessment, context_for(self.group, self.demand, hazard, assessment.sif))
        called = demand_paths(case)
        return not any(input_gaps(case, called)) and self._add(self.path_view(case, called))

    def _add(self, view: PathView | None) -> bool:
        if view:
            self.views[view] = [Limit.of(self.group.criteria, outcome) for outcome in view.terms]
        return view is not None

    def path_view(self, case: Case[Any], called: list[Path]) -> PathView | None:
        """Of paths whose numbers are in. None if one lacks a claim that it needs."""
        owner = case.sif.tag if case.sif is not NO_SIF else ""
        mode, found = self.demand[owner].mode if owner else "low", [path for path in called if path.outcome[0]]
        if any(claim_gaps(case, found, mode)):
            return None
        terms: dict[Outcome, list[Term]] = {}
        for path in found:
            unknown = ([owner] if owner and path.is_guarded else []) + path.unclaimed
            leader = next((sif for sif in unknown if sif in self.structure.hourly), "")
            claims = tuple(Claim(sif, path.sifs[sif].label, float(pfd)) for sif, pfd in path.claims.items())
            demand = 1.0 if mode == "continuous" and path.is_guarded else as_float(path.demand)
            chance = as_float(prod(path.claims.values(), start=path.after))
            sifs = tuple(sif for sif in unknown if sif != leader and (leader or demand * chance))
            term = Term(path.cause.id, path.consequence.id, demand, chance, sifs, leader, claims)
            terms.setdefault(path.outcome, []).append(term)
        return PathView(case.hazard.tag, case.assessment.tag, owner, terms, mode == "continuous")

    def _read_unassessed_paths(self, hazard: Hazard) -> None:
        case = self._model_case(hazard, None)
        called = demand_paths(case)
        if not (gap := next(number_gaps(case, called), "")):
            self._add(self.path_view(case, called))
        elif any(path.has_demand and all(path.outcome) for path in called):
            self.half_done[hazard.tag] = gap

    def _read_unassessed_model(self, hazard: Hazard) -> None:
        """It is a view of the hazard's risk, whichever other methods assess the hazard."""
        if view := self._model_view(self._model_case(hazard, None), is_collective=False):
            self.views[view] = self._model_limits(view, is_collective=False)

    def _model_case(self, hazard: Hazard, assessment: Assessment | None) -> Case[Any]:
        """With no credit yet for the SIFs that have no claim."""
        context = context_for(self.group, self.demand, hazard, assessment.sif if assessment else "")
        unknown = [sif for sif in self.group.listed(hazard) if sif not in self.structure.hourly]
        context = replace(context, pfds=dict.fromkeys(unknown, Fraction(1)))
        if not assessment:
            return self.group.as_seen_by(NO_SIF, hazard, context)
        return with_demand_elsewhere(self.group.case(assessment, context), self.demand[assessment.sif])

    def _model_view(self, case: Case[Any], is_collective: bool) -> ModelView | None:
        if not (sums := finished_sums(case, is_collective)):
            return None
        hazard, owner = case.hazard, case.sif.tag if case.sif is not NO_SIF else ""
        model = self.models.setdefault(hazard.tag, Model(hazard.tag, sums, self.structure))
        events = [Term("", "", sums.frequency, 1.0, (), "", ())]
        if hazard.mitigation.frequency_from == "causes":
            events = []
            for cause in hazard.causes:
                layers = cause.credited(case.before_the_event)
                sifs = [layer for layer in layers if layer.sif and layer.sif not in case.context.mitigating]
                typed = [layer for layer in sifs if case.layers[layer.tag].pfd.filled]
                claims = tuple(Claim(layer.sif, layer.tag, float(layer.pfd.known)) for layer in typed)
                frequency = as_float(cause.event_frequency(case.before_the_event) or Fraction(0))
                unknown = tuple(layer.sif for layer in sifs if layer not in typed)
                events.append(Term(cause.id, "", frequency, 1.0, unknown, "", claims))
        return ModelView(hazard.tag, case.assessment.tag, owner, model, events)

    def _model_limits(self, view: ModelView, is_collective: bool) -> list[Limit]:
        if is_collective:
            return [Limit.collective(category) for category in view.model.sums.categories]
        return [Limit.of(self.group.criteria, outcome) for outcome in view.model.keys]

    def _read_states(self, hazard: Hazard, assessments: list[Assessment]) -> list[Assessment]:
        """Gives those that are not finished."""
        unfinished, bare = [], []
        for assessment in assessments:
            case = self._model_case(hazard, assessment)
            shares, is_collective = case.assessment.exact_shares, case.assessment.criterion == COLLECTIVE
            if any(share_gaps(case)) or not (view := self._model_view(case, is_collective)):
                unfinished.append(assessment)
                continue
            self.views[view] = self._model_limits(view, is_collective)
            if shares:
                floats = {tag: float(share) for tag, share in shares.items()}
                function = WholeFunction.of(case.hazard.mitigation, case.assessment.function)
                self.structure.add(Allocation(view.owner, hazard.tag, view.assessment, floats, function, False))
            else:
                bare.append((case, view))
        for assessment in (row for row in unfinished if getattr(row, "exact_shares", None)):
            others = [sif for sif in dict.fromkeys(row.sif for row in assessments) if sif != assessment.sif]
            self.trouble(others, "incomplete", f"{assessment.tag} has shares in the same model, and is incomplete.")
        with_shares = {row.sif for row in assessments if getattr(row, "exact_shares", None)}
        for case, view in (pair for pair in bare if pair[1].owner not in with_shares):
            self._claim_entered(case, view)
        return unfinished

    def _claim_entered(self, case: Case[Any], view: ModelView) -> None:
        """With no shares it is tolerable or not. If it is, that rests on its function's PFDs as entered."""
        sif, tag = view.owner, view.assessment
        rows = self.structure.by_hazard.get(view.hazard, ())
        chances = view.model.chances_with({name: 0.0 for row in rows if not row.is_entered for name in row.shares})
        perfect = Trial(Structure(), dict.fromkeys(view.upstream, 0.0))
        events = sum(term.demand * term.passed(perfect) for term in view.events)
        for limit in self.views[view]:
            if events * limit.chance(view.model, chances) > limit.tolerable * SLACK:
                words = f"With the PFDs as entered in {tag}, {limit.label} is over its limit. Give shares for a target."
                self.trouble([sif], "intolerable", words)
                return
        mitigation, name = case.hazard.mitigation, case.assessment.function
        function = WholeFunction.of(mitigation, name) if mitigation.function(name) else None
        entered = {name: function.entered[name] for name in function.subsystems} if function else {}
        if not (function and function.target(entered)):
            words = f"In {tag}, choose the function that the SIF performs, and give its subsystems PFDs above zero."
            self.trouble([sif], "incomplete", words)
        elif sif in self.structure.hourly and sif not in self.structure.half_interval:
            words = f"Enter its proof test interval. Outside low demand, the PFDs entered in {tag} must become a PFH."
            self.trouble([sif], "incomplete", words)
        else:
            shares = {name: pfd / sum(entered.values()) for name, pfd in entered.items()}
            self.structure.add(Allocation(sif, view.hazard, tag, shares, function, True))

    def constraints(self, with_sums: bool) -> list[Constraint]:
        found = []
        for view, limits in self.views.items():
            if isinstance(view, PathView) and self.group.criteria.limit_basis == "cause":
                found += self._each_path(view, limits)
            else:
                found += [Constraint(limit, [[view]], self.structure, view.owner) for limit in limits]
        if with_sums:
            for sif, views in self.views_by_owner.items():
                found += self.sums(sif, views)
        return found

    @property
    def views_by_owner(self) -> dict[str, list[View]]:
        owned: dict[str, list[View]] = {}
        for view in (view for view in self.views if view.owner):
            owned.setdefault(view.owner, []).append(view)
        return owned

    def _each_path(self, view: PathView, limits: list[Limit]) -> list[Constraint]:
        names = {cause.id: f"cause {at}" for at, cause in enumerate(self.group.hazards[view.hazard].causes, 1)}
        return [
            Constraint(limit, [[alone]], self.structure, view.owner)
            for limit, (outcome, terms) in zip(limits, view.terms.items(), strict=True)
            for term in terms
            for alone in [replace(view, terms={outcome: [term]}, cause_name=names.get(term.cause, ""))]
        ]

    def sums(self, sif: str, views: list[View]) -> list[Constraint]:
        """Over two hazards or more. A collective limit adds up every view; a severity's, those judged by it."""
        found = []
        for limit in dict.fromkeys(limit for view in views for limit in self.views[view]):
            outcomes, by_hazard = {outcome for outcome, _ in limit.weights}, dict[str, list[View]]()
            for view in views:
                own = {outcome for other in self.views[view] for outcome, _ in other.weights}
                if limit in self.views[view] or (len(outcomes) > 1 and own & outcomes):
                    by_hazard.setdefault(view.hazard, []).append(view)
            if len(by_hazard) > 1:
                found.append(Constraint(limit, list(by_hazard.values()), self.structure, sif))
        return found

    def gaps(self) -> dict[str, float]:
        """G: the largest (frequency / limit)^(1/n) over what a SIF guards, where n SIFs have that gap to close."""
        gaps = dict.fromkeys(self.group.sifs, 0.0)
        judged = {view.hazard for view in self.views if isinstance(view, PathView)}
        for sif, demand in self.demand.items():
            for path in (path for hazard in judged & demand.paths.keys() for path in demand.paths[hazard]):
                limit = self.group.criteria.limit(*path.outcome).exact
                has_numbers = all(link.probability.filled for link in path.links if not link.precedes_sif)
                if limit and has_numbers and (path.has_demand or demand.mode == "continuous"):
                    start = path.after * (1 if demand.mode == "continuous" else path.demand)
                    ratio = as_float(prod(path.claims.values(), start=start) / limit)
                    gaps[sif] = max(gaps[sif], ratio ** (1 / (1 + len(path.unclaimed))))
        for view, limits in self.views.items():
            if isinstance(view, ModelView) and (sifs := view.sifs):
                chances = view.model.chances_with({tag: 1.0 for row in view.model.allocations for tag in row.shares})
                events = sum(term.demand for term in view.events)
                ratio = max(events * limit.chance(view.model, chances) / limit.tolerable for limit in limits)
                gaps |= {sif: max(gaps[sif], ratio ** (1 / len(sifs))) for sif in sifs}
        return {sif: min(max(gap, 1e-100), 1e100) if gap else 1.0 for sif, gap in gaps.items()}
