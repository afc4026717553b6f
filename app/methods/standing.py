"""Where a SIF stands: the target that its assessments propose, against the one that the team adopted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from app.methods.basis import basis_hash
from app.methods.result import Finding, Target
from app.methods.total_demand import demand_on, is_high, total_demand_findings
from app.model.assessment import Acceptance
from app.model.figures import figure_beside
from app.model.project import Project
from app.model.sif import Sif
from app.model.sil import PFD_EDGES, PFH_EDGES
from app.model.text import listed

_ON_EDGE = "Exactly on a band's edge, where the setting in the risk criteria decides the SIL: {}."
_MEASURES = "Some targets are a PFD and some a PFH. Their bands are not the same scale, so check the demand mode."


class Recorded(Target):
    """An assessment's target as the worker keeps it."""

    basis: str = ""
    findings: list[Finding] = []
    accepted: list[Acceptance] = []
    """For the findings that come from the SIF's hazards together."""


@dataclass(frozen=True)
class Assessed:
    id: str
    tag: str
    name: str
    method: str
    hazard_id: str
    hazard: str
    hazard_name: str
    sif_id: str
    sif: str
    target: Recorded | None
    """None while it is being recomputed."""


def is_lower(one: Target, other: Target) -> bool:
    """A lower SIL, or the same SIL with a laxer figure or none."""
    if one.sil is not other.sil:
        return (one.sil.rank if one.sil else -1) < (other.sil.rank if other.sil else -1)
    pairs = ((one.required_pfd, other.required_pfd), (one.required_pfh, other.required_pfh))
    return any((mine or math.inf) > (theirs or math.inf) * (1 + 1e-9) for mine, theirs in pairs)


@dataclass(frozen=True)
class Standing:
    sif: Sif
    assessed: Sequence[Assessed]

    @cached_property
    def targets(self) -> list[Recorded]:
        return [one.target for one in self.assessed if one.target]

    @property
    def is_recomputing(self) -> bool:
        return len(self.targets) < len(self.assessed)

    @cached_property
    def governing(self) -> list[Assessed]:
        """The assessments that the proposal comes from: the strictest figure of each measure, or a higher bare SIL."""
        if self.is_recomputing or not (sils := [target.sil for target in self.targets if target.sil]):
            return []
        highest = max(sils, key=lambda sil: sil.rank)
        rated = [(one, one.target) for one in self.assessed if one.target and one.target.sil]
        strictest = [
            min(found, key=lambda pair: pair[0])[1]
            for measure in ("required_pfd", "required_pfh")
            if (found := [(value, one) for one, target in rated if (value := getattr(target, measure))])
        ]
        if any(one.target and one.target.sil is highest for one in strictest):
            return strictest
        return [next(one for one, target in rated if target.sil is highest)]

    @cached_property
    def proposed(self) -> Target | None:
        """With a PFD from one hazard and a PFH from another, the design must meet both."""
        chosen = [one.target for one in self.governing if one.target and one.target.sil]
        if len(chosen) < 2:
            return self.adoptable(chosen[0]) if chosen else None
        sil = max((target.sil for target in chosen if target.sil), key=lambda one: one.rank)
        return Target(sil=sil, target_pfd=chosen[0].required_pfd, target_pfh=chosen[1].required_pfh)

    def adoptable(self, target: Target) -> Target:
        """A bare SIL, such as a risk graph's, takes the demand mode that the other assessments found."""
        found = [mode for mode in ("continuous", "high", "low") if mode in self._modes]
        has_figure = target.required_pfd or target.required_pfh
        mode = target.mode if has_figure else next(iter(found), self.sif.mode)
        return Target.model_validate(
            {"sil": target.sil, "mode": mode, "target_pfd": target.required_pfd, "target_pfh": target.required_pfh}
        )

    @property
    def _modes(self) -> set[str]:
        return {target.mode for target in self.targets if target.mode and target.sil}

    @property
    def adopted(self) -> Target | None:
        return Target.adopted_for(self.sif)

    @property
    def target(self) -> Target | None:
        return self.adopted or self.proposed

    @property
    def verdicts(self) -> list[str]:
        """The answers, where every assessment is finished but by a method that gives no SIL."""
        found = [f"{one.target.verdict} ({one.tag})" for one in self.assessed if one.target and one.target.verdict]
        return found if not self.target and len(found) == len(self.assessed) else []

    @property
    def mode(self) -> str:
        return self.sif.mode or (self.target.mode if self.target else None) or ""

    @cached_property
    def basis(self) -> str:
        return basis_hash([self.sif.mode, *sorted(target.basis for target in self.targets)])

    @property
    def has_moved(self) -> bool:
        return bool(self.sif.adopted and not self.is_recomputing and self.sif.adopted.basis != self.basis)

    def why_a_reason_is_needed(self, choice: Target) -> str:
        if self.proposed and is_lower(choice, self.proposed):
            return f"This is less strict than the proposed {self.proposed.words}."
        if open_ones := [one for one in self.assessed if one.target and one.target.status != "ok"]:
            return f"{open_ones[0].tag} has no result that could be met yet, and may ask for more."
        return "" if self.proposed else "No assessment gives a SIL."

    @cached_property
    def flags(self) -> list[str]:
        """What needs attention, as keys of FLAGS."""
        statuses, adoption = {target.status for target in self.targets}, self.sif.adopted
        is_low = bool(self.adopted and self.proposed and is_lower(self.adopted, self.proposed))
        raised = {
            "recomputing": self.is_recomputing,
            "moved": self.has_moved,
            "unexplained": is_low and not (adoption and adoption.reason),
            "caution": bool(self.cautions),
            "unreachable": "unreachable" in statuses,
            "incomplete": "incomplete" in statuses,
            "unassessed": not self.assessed,
            "unadopted": bool(self.proposed and not adoption),
            "lower": is_low and bool(adoption and adoption.reason),
        }
        return [flag for flag, is_raised in raised.items() if is_raised]

    @property
    def open_flags(self) -> list[str]:
        """A lower target with its reason is a decision, not an open point."""
        return [flag for flag in self.flags if flag != "lower"]

    @property
    def disagrees(self) -> bool:
        """Different hazards may well ask for different SILs, so only one hazard's assessments are compared."""
        found = {(one.hazard_id, one.target.sil) for one in self.assessed if one.target and one.target.sil}
        return len(found) > len({hazard for hazard, _ in found})

    @property
    def conventions(self) -> list[str]:
        """How the methods differ by convention, where there is more than one result to compare."""
        rated = [target for target in self.targets if target.sil]
        notes = [target.convention for target in rated if target.convention]
        if any(target.required_pfd for target in rated) and any(target.required_pfh for target in rated):
            notes.append(_MEASURES)
        if on_edge := [one.tag for one in self.assessed if one.target and one.target.sil and _is_on_edge(one.target)]:
            notes.append(_ON_EDGE.format(listed(on_edge)))
        return list(dict.fromkeys(notes)) if len(rated) > 1 else []

    @cached_property
    def demands(self) -> list[float]:
        return demand_on((one.hazard_id, one.target) for one in self.assessed)

    @cached_property
    def findings(self) -> list[tuple[Assessed, Finding]]:
        return [
            (one, finding)
            for one in self.assessed
            if (target := one.target)
            for finding in target.findings + total_demand_findings(target, self.demands, target.accepted)
        ]

    @property
    def cautions(self) -> list[str]:
        notes = []
        if is_high(self.demands) and self.mode == "low":
            total = figure_beside(sum(self.demands), 1)
            notes.append(f"Its hazards make {total} demands a year in all, which is high demand, but its mode is low.")
        if (
            self.sif.mode
            and self.target
            and self.target.mode
            and (self.sif.mode == "low") != (self.target.mode == "low")
        ):
            notes.append("The mode set for the designer is not the mode that the target was derived in.")
        if "low" in self._modes and len(self._modes) > 1:
            notes.append("Some assessments are in low demand and some are not. Settle the SIF's mode.")
        if self.sif.is_too_slow:
            notes.append("The response time is not shorter than the process safety time.")
        return notes


def standings_of(project: Project, targets: Mapping[str, Recorded]) -> list[Standing]:
    """`targets` are by assessment id."""
    hazards, sifs = {one.tag: one for one in project.hazards}, {one.tag: one for one in project.sifs}
    assessed: dict[str, list[Assessed]] = {tag: [] for tag in sifs}
    for one in project.assessments:
        hazard = hazards[one.hazard]
        names = (one.id, one.tag, one.name, one.method, hazard.id, hazard.tag, hazard.name, sifs[one.sif].id, one.sif)
        assessed[one.sif].append(Assessed(*names, targets.get(one.id)))
    return [Standing(sif, assessed[sif.tag]) for sif in project.sifs]


FLAGS = {
    "moved": "Inputs moved",
    "unexplained": "Lower, with no reason",
    "caution": "Check mode or timing",
    "unreachable": "Unreachable",
    "incomplete": "Incomplete",
    "unassessed": "Not assessed",
    "unadopted": "Not adopted",
    "lower": "Lower than proposed",
    "recomputing": "Recomputing",
}


def _is_on_edge(target: Target) -> bool:
    return target.required_pfd in [*map(float, PFD_EDGES)] or target.required_pfh in [*map(float, PFH_EDGES)]
