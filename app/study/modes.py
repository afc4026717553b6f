"""Each SIF's demand, and the mode that then holds on all its hazards."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from app.methods.context import Context, SetMode
from app.methods.lopa.paths import Path, demand_paths, demands
from app.methods.method import Case
from app.methods.registry import METHODS
from app.model.hazard import Hazard
from app.model.sif import Mode
from app.study.groups import Group

FREQUENCY_METHODS = ("lopa", "state-analysis")
"""Those whose limits the solver meets. The others set a cap or give a verdict."""
_HOURLY_METHODS = ("mem", "game")


@dataclass(frozen=True)
class Demand:
    mode: Mode
    set_mode: SetMode
    by_hazard: dict[str, Fraction]
    """A year, from the causes whose numbers are in."""
    paths: dict[str, list[Path]]
    """By hazard, those that the SIF guards."""
    is_known: bool
    """False where low demand is only assumed, as with a risk graph alone."""

    @property
    def rate(self) -> Fraction | None:
        return sum(self.by_hazard.values(), Fraction(0)) if self.by_hazard and self.mode != "continuous" else None


def demands_on(group: Group) -> dict[str, Demand]:
    hazards: dict[str, list[Hazard]] = {tag: [] for tag in group.sifs}
    for hazard in group.hazards.values():
        for sif in dict.fromkeys(group.assessed(hazard) + group.listed(hazard)):
            hazards[sif].append(hazard)
    return {tag: _demand(group, tag, own) for tag, own in hazards.items()}


def _demand(group: Group, tag: str, hazards: list[Hazard]) -> Demand:
    """Summed over its hazards, with no credit from other SIFs. A mitigation model's frequency credits claims."""
    own = [row for hazard in hazards for row in group.assessments_of[hazard.tag] if row.sif == tag]
    chosen = {getattr(row, "mode", "") for row in own if row.method == "lopa"}
    set_mode: SetMode = "continuous" if "continuous" in chosen else "high" if "high" in chosen else ""
    by_hazard, guarded = {}, {}
    for hazard in hazards:
        known = group.contexts[hazard.tag]
        context = replace(known, mode=set_mode, pfds=dict.fromkeys(group.listed(hazard), Fraction(1)))
        case, rates = group.as_seen_by(group.sifs[tag], hazard, context), []
        if tag not in known.mitigating or any(row.method == "lopa" and row.hazard == hazard.tag for row in own):
            guarded[hazard.tag] = [path for path in demand_paths(case) if path.is_guarded]
            if (rate := _on_paths(guarded[hazard.tag])) is not None:
                rates.append(rate)
        if tag in known.mitigating and case.hazard.mitigation.frequency.filled:
            rates.append(case.hazard.mitigation.frequency.known)
        if rates:
            by_hazard[hazard.tag] = max(rates)
    if set_mode or sum(by_hazard.values()) > 1:
        return Demand(set_mode or "high", set_mode, by_hazard, guarded, True)
    methods = {row.method for row in own}
    has_frequency = any(key in FREQUENCY_METHODS or METHODS[key].uses_mitigation for key in methods)
    if has_frequency or any(tag in group.listed(hazard) for hazard in hazards):
        return Demand("low", "", by_hazard, guarded, True)
    # No frequency bears on it, so the designer's mode stands, or else that of a method that gives a PFH.
    mode = group.sifs[tag].mode
    if methods.intersection(_HOURLY_METHODS) and mode != "continuous":
        mode = "high"
    return Demand(mode or "low", "", by_hazard, guarded, bool(mode))


def context_for(group: Group, demand: dict[str, Demand], hazard: Hazard, sif: str = "") -> Context:
    """With the modes, but no target yet."""
    others = [tag for tag in group.listed(hazard) if tag != sif]
    context = replace(
        group.contexts[hazard.tag], hourly={tag: demand[tag].mode for tag in others if demand[tag].mode != "low"}
    )
    return replace(context, mode=demand[sif].set_mode) if sif else context


def with_demand_elsewhere(case: Case[Any], demand: Demand) -> Case[Any]:
    """So that a LOPA or a state analysis finds the same mode as the study."""
    if demand.rate is None:
        return case
    own = case.hazard.mitigation.frequency.exact or Fraction(0)
    if case.assessment.method == "lopa":
        own = _on_paths(demand.paths[case.hazard.tag]) or Fraction(0)
    elsewhere = demand.rate - own
    return replace(case, context=replace(case.context, demand_elsewhere=elsewhere)) if elsewhere > 0 else case


def _on_paths(guarded: list[Path]) -> Fraction | None:
    timed = [path for path in guarded if path.has_demand]
    return sum(demands(timed).values(), Fraction(0)) if timed else None
