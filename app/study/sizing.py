"""From a group's inputs to each SIF's figures, and what set them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from app.methods.insight.model import SLACK
from app.methods.result import Status, Target
from app.model.figures import figure, figure_beside
from app.model.sil import PFD_EDGES, PFH_EDGES, Sil, sil_for_pfd, sil_for_pfh, snapped
from app.model.text import listed
from app.model.typed_numbers import HOURS_PER_YEAR
from app.study.caps import FREE, Caps
from app.study.limits import Constraint
from app.study.problem import Problem, Trouble
from app.study.solver import Solution, solve
from app.study.targets import Budgets, SetBy, Solved
from app.study.trial import OUTRIGHT, Trial
from app.study.views import PathView

_WORST_FIRST: tuple[Status, ...] = ("unreachable", "intolerable", "incomplete")


@dataclass
class Sizing:
    problem: Problem
    caps: Caps
    solution: Solution

    @classmethod
    def of(cls, problem: Problem, caps: Caps, with_sums: bool) -> "Sizing":
        constraints = problem.constraints(with_sums) + caps.constraints
        ceilings = {sif: cap.value for sif, cap in caps.ceilings.items()}
        return cls(problem, caps, solve(constraints, problem.gaps(), ceilings))

    @cached_property
    def needless(self) -> set[str]:
        """The SIFs that nothing stopped, and that every limit can do without, all at once."""
        solution, values = self.solution, dict(self.solution.values)
        found = set()
        for sif, cap in self.caps.ceilings.items():
            floor = self.caps.floors.get(sif, (Sil.NONE,))[0]
            if sif in solution.stopped_by or cap.set_by is not FREE or floor is not Sil.NONE:
                continue
            absent = values | {sif: OUTRIGHT}
            if all(constraint.ratio(absent) <= SLACK for constraint in solution.kept if sif in constraint.sifs):
                values = absent
                found.add(sif)
        return found

    @cached_property
    def trial(self) -> Trial:
        """Every SIF at its target."""
        return Trial(self.problem.structure, self.solution.values | dict.fromkeys(self.needless, OUTRIGHT))

    @cached_property
    def targets(self) -> dict[str, Solved]:
        troubles = {sif: list(own) for sif, own in self.problem.troubles.items()}
        for constraint in self.solution.out_of_reach:
            blamed = {constraint.owner} if len(constraint.parts) > 1 else {constraint.owner, *constraint.named}
            for sif in blamed - {""}:
                own = troubles.setdefault(sif, [])
                if not (sif == constraint.owner and self._has_nothing_to_solve(constraint)):
                    own.append(Trouble("unreachable", self.out_of_reach_in_words(constraint)))
        asked = self.caps.bounded.union(
            *(
                constraint.named | {constraint.owner}
                for constraint in (*self.solution.kept, *self.solution.out_of_reach)
            )
        )
        has_verdict = {case.sif.tag for case, result in self.problem.direct if result.status == "ok"}
        for sif in self.problem.group.sifs.keys() - asked - has_verdict - troubles.keys():
            troubles[sif] = [Trouble("incomplete", "No finished assessment or hazard bears on it yet.")]
        return {sif: self._solved(sif, sif in asked, troubles.get(sif, [])) for sif in self.problem.group.sifs}

    def _has_nothing_to_solve(self, constraint: Constraint) -> bool:
        """A state analysis without shares that is over its limit is intolerable, which has been said."""
        view, sif = constraint.views[0], constraint.owner
        is_intolerable = any(trouble.status == "intolerable" for trouble in self.problem.troubles.get(sif, ()))
        has_shares = any(row.sif == sif for row in self.problem.structure.by_hazard.get(view.hazard, ()))
        is_sum = len(constraint.parts) > 1
        return is_intolerable and (is_sum or not (has_shares or constraint.only_rises))

    def out_of_reach_in_words(self, constraint: Constraint) -> str:
        limit = constraint.limit
        level = constraint.level(Trial(self.problem.structure, dict.fromkeys(constraint.sifs, 0.0)))
        if constraint.claim:
            return (
                f"The subsystems without a share already fail with a probability of {figure(level)}, so the function "
                f"cannot meet the claim of {figure(limit.tolerable)} on the layer {constraint.claim.layer}."
            )
        words = (
            f"Even with perfect SIFs, {limit.label} {_where(constraint)} is at "
            f"{figure_beside(level, limit.tolerable)} a year against a limit of {figure(limit.tolerable)}."
        )
        if claims := [f"{claim.layer} at {figure(claim.pfd)}" for claim in constraint.claims]:
            words = words.replace(
                "Even with perfect SIFs", f"With the claims of {listed(claims)}, and the rest perfect"
            )
        return words

    def _solved(self, sif: str, is_asked: bool, troubles: list[Trouble]) -> Solved:
        status = next((status for status in _WORST_FIRST if any(row.status == status for row in troubles)), "ok")
        reasons = list(dict.fromkeys(row.words for row in sorted(troubles, key=lambda row: row.status != status)))
        demand = self.problem.demand[sif]
        if not is_asked:
            return Solved(status=status, reasons=reasons, mode=demand.mode if demand.is_known else None)
        budgets, pfd, pfh = self._figures(sif)
        edge, is_hourly = self.problem.group.criteria.band_edge, demand.mode != "low"
        sil = sil_for_pfh(pfh, edge) if pfh and is_hourly else sil_for_pfd(pfd or Fraction(1), edge)
        stop = self.solution.stopped_by.get(sif)
        set_by = self._set_by(sif, stop) if stop else self.caps.ceilings[sif].set_by
        floor, floor_set_by = self.caps.floors.get(sif, (Sil.NONE, FREE))
        if sif in self.needless:
            sil, set_by = Sil.NONE, FREE
        elif set_by is FREE and floor is Sil.NONE:
            set_by = SetBy(kind="limit", words="Any PFD up to 1 is tolerable, but not the loss of the whole function.")
        is_bare = floor is not Sil.NONE and (set_by is floor_set_by or set_by is FREE)
        if is_bare or floor.rank > sil.rank:
            sil, set_by = max(floor, sil if budgets else floor, key=lambda level: level.rank), floor_set_by
        shown: dict[str, object] = {"sil": sil, "mode": demand.mode if demand.is_known else None}
        if sil is not Sil.NONE and not (is_bare and not budgets):
            shown |= {"target_pfh": _float(pfh)} if is_hourly else {"target_pfd": _float(pfd)}
        if also := self.caps.hourly.get(sif):
            pfh = Fraction(also.value)
            also_sil = sil_for_pfh(snapped(pfh, PFH_EDGES), edge)
            set_by = also.set_by if also_sil.rank > sil.rank else set_by
            shown |= {"sil": max(sil, also_sil, key=lambda level: level.rank), "target_pfh": also.value}
            shown["mode"] = None if shown.get("target_pfd") else "high"
        return Solved(
            **{"status": status, "reasons": reasons, "asked": Target.model_validate(shown), "mode": demand.mode},
            **{"pfd": _float(pfd), "pfh": _float(pfh), "budgets": budgets, "set_by": set_by},
            **{"budget_curves": self._budget_curves(sif, budgets)},
        )

    def _budget_curves(self, sif: str, budgets: Budgets) -> dict[str, list[float]]:
        rows = [row for row in self.problem.structure.by_sif.get(sif, ()) if row.hazard in budgets]
        return {
            row.hazard: row.function.target_curve(budgets[row.hazard]) for row in rows if row.function.has_alternatives
        }

    def _figures(self, sif: str) -> tuple[Budgets, Fraction | None, Fraction | None]:
        """With budgets, the PFD is what they come to in the strictest hazard."""
        structure, value = self.problem.structure, self.solution.values[sif]
        budgets: Budgets = {}
        if sif not in self.needless:
            for row in structure.by_sif.get(sif, ()):
                known = self.trial.budgets(row.hazard)
                budgets.setdefault(row.hazard, {}).update({tag: float(_tidy(known[tag])) for tag in row.shares})
        rows = structure.by_sif.get(sif, []) if budgets else []
        total = min((row.function.target(budgets[row.hazard]) for row in rows), default=None)
        if sif not in structure.hourly:
            return budgets, snapped(_tidy(min(value, 1.0) if total is None else total), PFD_EDGES), None
        if sif in self.needless or (total is None and self._is_free(sif)):
            return budgets, None, None
        rate = value if total is None else total / structure.half_interval[sif]
        return budgets, None if total is None else _tidy(total), snapped(_tidy(rate / HOURS_PER_YEAR), PFH_EDGES)

    def _is_free(self, sif: str) -> bool:
        return sif not in self.solution.stopped_by and self.caps.ceilings[sif].set_by is FREE

    def _set_by(self, sif: str, constraint: Constraint) -> SetBy:
        if constraint.claim:
            return constraint.claim
        limit, views = constraint.limit, constraint.views
        others = sorted({*constraint.sifs, *(claim.sif for claim in constraint.claims)} - {sif})
        is_sum = len(constraint.parts) > 1
        return SetBy(
            kind="sum" if is_sum else "limit",
            words=f"The limit of {figure(limit.tolerable)} a year for {limit.label} {_where(constraint)}.",
            limit=limit.label,
            hazards=list(dict.fromkeys(view.hazard for view in views)),
            assessment="" if is_sum else self._own_view(sif, constraint),
            sifs=others,
        )

    def _own_view(self, sif: str, constraint: Constraint) -> str:
        """Two SIFs' assessments of one hazard often reach one limit together."""
        view = constraint.views[0]
        for other in self.solution.kept if constraint.owner != sif else ():
            is_twin = (other.owner, other.limit, other.views[0].hazard) == (sif, constraint.limit, view.hazard)
            if is_twin and len(other.parts) == 1 and other.ratio(self.trial.values) > 1 - 1e-9:
                return other.views[0].assessment
        return view.assessment


def _where(constraint: Constraint) -> str:
    view = constraint.views[0]
    if len(constraint.parts) > 1:
        return f"summed over {listed((views[0].hazard for views in constraint.parts), 4)}"
    cause = f" from {view.cause_name}" if isinstance(view, PathView) and view.cause_name else ""
    return f"on {view.hazard}{cause}"


def _tidy(value: float) -> Fraction:
    """Without the last digits, which are the solver's noise."""
    return Fraction(f"{max(value, 1e-300):.14g}") if value else Fraction(0)


def _float(value: Fraction | None) -> float | None:
    return None if value is None else float(value)
