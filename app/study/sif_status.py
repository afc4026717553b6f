"""Where a SIF stands: the target that the study proposes, against the one that the team adopted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from app.methods.result import Finding, Recorded, Target, is_lower
from app.model.project import Project
from app.model.sif import Sif
from app.model.sil import PFD_EDGES, PFH_EDGES
from app.model.text import listed
from app.study.modes import MACHINERY_METHODS
from app.study.targets import Budgets, SifTarget

FLAGS = {
    "failed": "Not computed",
    "too-lax": "Adopted target too lax",
    "moved": "Inputs moved",
    "unexplained": "Lower, with no reason",
    "caution": "Check mode or timing",
    "unreachable": "Unreachable",
    "intolerable": "Intolerable",
    "incomplete": "Incomplete",
    "unassessed": "Not assessed",
    "unadopted": "Not adopted",
    "lower": "Lower than proposed",
    "recomputing": "Recomputing",
}
_ON_EDGE = "Exactly on a band's edge, where the setting in the risk criteria decides the SIL: {}."
_MEASURES = "Some results are a PFD and some a PFH. Their bands are not the same scale, so check the demand mode."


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


@dataclass(frozen=True)
class SifStatus:
    sif: Sif
    assessed: Sequence[Assessed]
    solved: SifTarget | None
    """None while it is being recomputed."""
    has_failed: bool = False
    """The engine failed on its group, and will try again."""

    @cached_property
    def results(self) -> list[Recorded]:
        return [row.target for row in self.assessed if row.target]

    @property
    def is_recomputing(self) -> bool:
        return self.solved is None

    @property
    def proposed(self) -> Target | None:
        return self.solved.proposed if self.solved else None

    @property
    def asked(self) -> Target | None:
        """The proposed target, or while there is none, what the finished assessments ask."""
        return self.solved.asked if self.solved else None

    @property
    def adopted(self) -> Target | None:
        return Target.adopted_for(self.sif)

    @property
    def target(self) -> Target | None:
        return self.adopted or self.proposed

    @property
    def adopted_budgets(self) -> Budgets:
        budgets: Budgets = {}
        for budget in self.sif.adopted.budgets if self.sif.adopted else ():
            budgets.setdefault(budget.hazard, {})[budget.subsystem] = budget.pfd
        return budgets

    @property
    def budgets(self) -> Budgets:
        """Those of the target in force. One that was adopted without any takes the study's if it has their sum."""
        is_proposed = self.solved and self.proposed and self.target and self.target.words == self.proposed.words
        return self.adopted_budgets or (self.solved.budgets if self.solved and is_proposed else {})

    @property
    def governing(self) -> list[Assessed]:
        set_by = self.solved.set_by if self.solved else None
        if set_by and set_by.kind == "sum":
            return [row for row in self.assessed if row.hazard in set_by.hazards]
        return [row for row in self.assessed if set_by and row.tag == set_by.assessment]

    def adoptable(self, target: Target) -> Target:
        """A bare SIL, such as a risk graph's, takes the study's demand mode."""
        has_figure = target.required_pfd or target.required_pfh
        mode = target.mode if has_figure else (self.asked.mode if self.asked else None) or self.sif.mode
        return Target.model_validate(
            {"sil": target.sil, "mode": mode, "target_pfd": target.required_pfd, "target_pfh": target.required_pfh}
        )

    @property
    def verdicts(self) -> list[str]:
        """The answers, where every assessment is finished but by a method that gives no SIL."""
        found = [f"{row.target.verdict} ({row.tag})" for row in self.assessed if row.target and row.target.verdict]
        is_ok = self.solved is not None and self.solved.status == "ok"
        return found if is_ok and not self.target and len(found) == len(self.assessed) else []

    @property
    def mode(self) -> str:
        return self.sif.mode or (self.target.mode if self.target else None) or ""

    @property
    def basis(self) -> str:
        return self.solved.basis if self.solved else ""

    @property
    def has_moved(self) -> bool:
        if not (self.sif.adopted and self.solved):
            return False
        return self.sif.adopted.basis not in {self.solved.basis, self.solved.earlier_basis} - {""}

    @property
    def is_below_study(self) -> bool:
        """The adopted target, or one of its budgets, is laxer than the study asks."""
        if not (self.adopted and self.solved and self.asked):
            return False
        return is_lower(self.adopted, self.asked) or any(
            pfd > self.solved.budgets.get(hazard, {}).get(tag, 1) * (1 + 1e-9)
            for hazard, budgets in self.adopted_budgets.items()
            for tag, pfd in budgets.items()
        )

    @property
    def is_too_lax(self) -> bool:
        """A reason that was given for other figures does not cover these."""
        return self.has_moved and self.is_below_study

    def why_a_reason_is_needed(self, choice: Target) -> str:
        if self.asked and is_lower(choice, self.asked):
            return f"This is less strict than the proposed {self.asked.words}."
        if self.solved and self.solved.status != "ok":
            return f"The study has no target yet, and may ask for more. {self.solved.reasons[0]}"
        return "" if self.asked else "No assessment gives a SIL."

    @cached_property
    def flags(self) -> list[str]:
        """What needs attention, as keys of FLAGS."""
        adoption, status = self.sif.adopted, self.solved.status if self.solved else None
        statuses = {status, *(result.status for result in self.results)}
        is_unused = not (self.assessed or self.asked) and status in (None, "incomplete")
        is_decided = self.is_below_study and not self.has_moved
        raised = {
            "failed": self.has_failed,
            "recomputing": self.is_recomputing and not self.has_failed,
            "too-lax": self.is_too_lax,
            "moved": self.has_moved,
            "unexplained": self.is_below_study and not (adoption and adoption.reason),
            "caution": bool(self.cautions),
            "unreachable": "unreachable" in statuses,
            "intolerable": "intolerable" in statuses,
            "incomplete": "incomplete" in statuses and not is_unused,
            "unassessed": not self.assessed,
            "unadopted": bool(self.proposed and not adoption),
            "lower": is_decided and bool(adoption and adoption.reason),
        }
        return [flag for flag, is_raised in raised.items() if is_raised]

    @property
    def open_flags(self) -> list[str]:
        """A lower target with its reason is a decision, not an open point."""
        return [flag for flag in self.flags if flag != "lower"]

    @property
    def grounds(self) -> list[str]:
        """What the study says of its target, in sentences."""
        solved = self.solved or SifTarget()
        said = list(solved.reasons)
        if self.asked and not (self.proposed and self.target and self.target.words == self.asked.words):
            said.append(f"The study asks for {'' if self.proposed else 'at least '}{self.asked.words}.")
        if self.proposed and solved.set_by:
            said.append(("" if solved.set_by.kind == "nothing" else "Set by: ") + solved.set_by.words)
        if solved.leans_on:
            said.append(f"It leans on {listed(solved.leans_on, 30)}.")
        if solved.with_proposed:
            said.append(f"With recommendations, if every proposed layer is built: {solved.with_proposed.shown.words}.")
        return said

    @property
    def disagrees(self) -> bool:
        """Different hazards may well ask for different SILs, so only one hazard's assessments are compared."""
        found = {(row.hazard_id, row.target.sil) for row in self.assessed if row.target and row.target.sil}
        return len(found) > len({hazard for hazard, _ in found})

    @property
    def conventions(self) -> list[str]:
        """How the methods differ by convention, where there is more than one result to compare."""
        rated = [target for target in self.results if target.sil]
        notes = [target.convention for target in rated if target.convention]
        if any(target.required_pfd for target in rated) and any(target.required_pfh for target in rated):
            notes.append(_MEASURES)
        by_band = [row for row in self.assessed if row.method not in MACHINERY_METHODS]
        if on_edge := [row.tag for row in by_band if row.target and row.target.sil and _is_on_edge(row.target)]:
            notes.append(_ON_EDGE.format(listed(on_edge)))
        return list(dict.fromkeys(notes)) if len(rated) > 1 else []

    @cached_property
    def findings(self) -> list[tuple[Assessed | None, Finding]]:
        """Each with its assessment, or with None if only the whole study shows it."""
        whole = [(None, finding) for finding in self.solved.findings] if self.solved else []
        return [*whole, *((row, finding) for row in self.assessed if row.target for finding in row.target.findings)]

    @property
    def cautions(self) -> list[str]:
        notes, derived = [], self.target.mode if self.target else None
        if self.sif.mode and derived and (self.sif.mode == "low") != (derived == "low"):
            notes.append("The mode set for the designer is not the mode that the target was derived in.")
        if self.asked and self.asked.mode and derived and (self.asked.mode == "low") != (derived == "low"):
            notes.append("The adopted target is not for the demand mode that the study finds.")
        if self.asked and self.asked.required_pfd and self.asked.required_pfh:
            notes.append("It is in low demand, but an assessment also asks for a PFH. The design must meet both.")
        if self.sif.is_too_slow:
            notes.append("The response time is not shorter than the process safety time.")
        return notes


def statuses_of(project: Project, results: Mapping[str, Recorded], solved: Mapping[str, SifTarget]) -> list[SifStatus]:
    """`results` are by assessment id, and `solved` by SIF id."""
    hazards, sifs = {row.tag: row for row in project.hazards}, {row.tag: row for row in project.sifs}
    assessed: dict[str, list[Assessed]] = {tag: [] for tag in sifs}
    for row in project.assessments:
        hazard = hazards[row.hazard]
        names = (row.id, row.tag, row.name, row.method, hazard.id, hazard.tag, hazard.name, sifs[row.sif].id, row.sif)
        assessed[row.sif].append(Assessed(*names, results.get(row.id)))
    return [SifStatus(sif, assessed[sif.tag], solved.get(sif.id)) for sif in project.sifs]


def _is_on_edge(target: Target) -> bool:
    return target.required_pfd in [*map(float, PFD_EDGES)] or target.required_pfh in [*map(float, PFH_EDGES)]
