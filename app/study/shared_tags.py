"""The one check that reaches beyond a group: a subsystem with a budget here, and a better PFD entered elsewhere."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from app.methods.result import Finding
from app.model.project import Project
from app.model.sif import Sif
from app.model.text import spelling
from app.study.checks import credited_better
from app.study.targets import SifTarget


class Entered(NamedTuple):
    hazard: str
    pfd: float


def entered_in(project: Project) -> dict[str, list[Entered]]:
    """By the spelling of its tag, each subsystem that counts at the PFD entered, since no SIF gives it a share."""
    shared = {(row.hazard, tag) for row in project.assessments for tag in getattr(row, "exact_shares", ())}
    found: dict[str, list[Entered]] = {}
    for hazard in project.hazards:
        needed = hazard.mitigation.needed
        for row in hazard.mitigation.subsystems:
            if row.pfd.filled and row.tag in needed and (hazard.tag, row.tag) not in shared:
                found.setdefault(spelling(row.tag), []).append(Entered(hazard.tag, float(row.pfd.known)))
    return found


def budgeted(targets: Iterable[SifTarget]) -> set[str]:
    return {spelling(tag) for target in targets for own in target.budgets.values() for tag in own}


def with_shared_tags(sif: Sif, target: SifTarget, entered: Mapping[str, list[Entered]]) -> SifTarget:
    """A revision keeps these findings with the rest, so any that it has already are not added again."""
    found: list[Finding] = []
    for hazard, budgets in target.budgets.items():
        for tag, budget in budgets.items():
            others = [row for row in entered.get(spelling(tag), ()) if row.hazard != hazard]
            best = min(others, key=lambda row: (row.pfd, row.hazard), default=None)
            if best and best.pfd * (1 + 1e-9) < budget:
                found.append(credited_better(hazard, tag, budget, best.hazard, best.pfd).judged(sif.accepted))
    found = [finding for finding in found if all(finding.basis != other.basis for other in target.findings)]
    return target.model_copy(update={"findings": target.findings + found}) if found else target
