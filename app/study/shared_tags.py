"""The one check that reaches beyond a group: something with a target here, and a better PFD entered elsewhere."""

from collections.abc import Mapping
from typing import NamedTuple

from app.methods.result import Finding
from app.model.project import Project
from app.model.sif import Sif
from app.model.text import spelling
from app.study.checks import credited_better, sif_credited_better
from app.study.targets import SifTarget

_ROUNDING = 1 + 1e-9


class Entered(NamedTuple):
    pfd: float
    place: str
    """A hazard's tag, or a layer in words."""

    @classmethod
    def on_layer(cls, pfd: float, tag: str) -> "Entered":
        return cls(pfd, f"the layer {tag}")


def entered_in(project: Project) -> dict[str, list[Entered]]:
    """By the spelling of its tag, each layer and subsystem that counts at the PFD entered."""
    shared = {(row.hazard, spelling(tag)) for row in project.assessments for tag in getattr(row, "exact_shares", ())}
    found: dict[str, list[Entered]] = {}
    for hazard in project.hazards:
        needed = hazard.mitigation.needed
        for row in hazard.mitigation.subsystems:
            if row.pfd.filled and row.tag in needed and (hazard.tag, text := spelling(row.tag)) not in shared:
                found.setdefault(text, []).append(Entered(float(row.whole_pfd or 0), hazard.tag))
    for layer in (layer for layer in project.layers if layer.pfd.filled and layer.earns_credit):
        found.setdefault(spelling(layer.tag), []).append(Entered.on_layer(float(layer.pfd.known), layer.tag))
    return found


def spellings_of(sif: Sif, target: SifTarget) -> set[str]:
    """Those that `with_shared_tags` looks up."""
    return {spelling(sif.tag), *(spelling(tag) for own in target.budgets.values() for tag in own)}


def with_shared_tags(sif: Sif, target: SifTarget, entered: Mapping[str, list[Entered]]) -> SifTarget:
    """A revision keeps these findings with the rest, so any that it has already are not added again."""
    found: list[Finding] = []
    for hazard, budgets in target.budgets.items():
        for tag, budget in budgets.items():
            best = min((row for row in entered.get(spelling(tag), ()) if row.place != hazard), default=None)
            if best and best.pfd * _ROUNDING < budget:
                found.append(credited_better(hazard, tag, budget, best.place, best.pfd))
    # A layer of its tag is a claim, which binds it already. A subsystem of its tag is not.
    own = {*target.budgets, Entered.on_layer(0, sif.tag).place}
    best = min((row for row in entered.get(spelling(sif.tag), ()) if row.place not in own), default=None)
    if best and target.proposed and target.mode == "low" and best.pfd * _ROUNDING < (target.pfd or 1):
        found.append(sif_credited_better(sif.tag, target.proposed.words, best.place, best.pfd))
    found = [finding.judged(sif.accepted) for finding in found]
    found = [finding for finding in found if all(finding.basis != other.basis for other in target.findings)]
    return target.model_copy(update={"findings": target.findings + found}) if found else target
