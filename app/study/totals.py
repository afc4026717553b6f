"""Limits on a sum over hazards, and targets that would meet one that is exceeded."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from app.methods.insight.model import SLACK
from app.methods.result import Target
from app.model.criteria import Total
from app.model.figures import rounded_down
from app.model.project import Project
from app.study.chosen_figure import figure_of, tightened
from app.study.forward import Forward, Harm
from app.study.group_result import Judged
from app.study.in_force import InForce
from app.study.proof_rows import ON_THE_LIMIT, Note, Offer, Part, TotalRow

Outcomes = set[tuple[str, str]]
_HALVINGS = 24
_TIGHTEST = 1e-6
"""No offer tightens a SIF by more than this."""


@dataclass
class Risks:
    """Each judged hazard's frequencies, with the means to work them out again for other targets."""

    harms: dict[str, dict[Judged, list[Harm]]] = field(default_factory=dict)
    forwards: dict[str, Forward] = field(default_factory=dict)

    def add(self, forward: Forward, harms: Mapping[Judged, list[Harm]]) -> None:
        for view, own in harms.items():
            self.harms.setdefault(view.hazard, {})[view] = own
            self.forwards[view.hazard] = forward

    def part(self, hazard: str, outcomes: Outcomes, targets: Mapping[str, Target] | None = None) -> float:
        """Its largest view, with these SIFs at other targets."""
        views, forward = list(self.harms[hazard].values()), self.forwards[hazard]
        if own := {sif: target for sif, target in (targets or {}).items() if sif in forward.in_force}:
            result = forward.result
            other = {
                sif: InForce(
                    target.target_pfd, target.target_pfh, tightened(result.sifs[sif], figure_of(target), "standard")[1]
                ).completed(result.group.sifs[sif])
                for sif, target in own.items()
            }
            again = Forward(result, {**forward.in_force, **other})
            views = [again.harms(view) for view in self.harms[hazard]]
        return max(sum(harm.frequency for harm in harms if harm[:2] in outcomes) for harms in views)

    def sifs(self, hazard: str) -> list[str]:
        return list(dict.fromkeys(sif for view in self.harms[hazard] for sif in self.forwards[hazard].sifs_on(view)))

    def scaled(self, hazard: str, factor: float) -> dict[str, Target]:
        """Its SIFs, each tightened by one factor from the stricter of its solved and its adopted target."""
        forward, targets = self.forwards[hazard], {}
        for sif in self.sifs(hazard):
            solved, in_force = forward.result.sifs[sif], forward.in_force[sif]
            if solved.proposed:
                pair = (solved.pfd, in_force.pfd) if solved.mode == "low" else (solved.pfh, in_force.pfh)
                start = min([figure for figure in pair if figure] + [1.0])
                figure = float(rounded_down(start * factor).replace(",", ""))
                targets[sif] = tightened(solved, figure, forward.group.criteria.band_edge)[0]
        return targets


def totals(project: Project, risks: Risks, missing: list[Note]) -> Iterator[TotalRow]:
    for total in project.criteria.totals:
        category = project.criteria.category(total.category)
        if not (category and total.severity and total.tolerable_frequency.filled):
            words = "In the risk criteria, give it a category, a severity and a tolerable frequency."
            missing.append(Note(kind="total", tag=total.name, words=words))
            continue
        order = category.worst_first
        outcomes = {(category.name, name) for name in order[: order.index(total.severity) + 1]}
        yield _total(total, list(dict.fromkeys(total.hazards)) or [row.tag for row in project.hazards], outcomes, risks)


def _total(total: Total, hazards: list[str], outcomes: Outcomes, risks: Risks) -> TotalRow:
    found = {tag: risks.part(tag, outcomes) for tag in hazards if tag in risks.harms}
    found = {tag: part for tag, part in sorted(found.items(), key=lambda pair: -pair[1]) if part}
    whole, limit = sum(found.values()), float(total.tolerable_frequency.known)
    parts = [
        Part(hazard=tag, frequency=min(part, 1e300), share=part / whole if part < whole else 1, sifs=risks.sifs(tag))
        for tag, part in found.items()
    ]
    more: dict[str, object] = {"parts": parts, "left_out": [tag for tag in hazards if tag not in risks.harms]}
    if whole > limit * ON_THE_LIMIT and (targets := _cuts(found, limit, outcomes, risks)):
        level = sum(risks.part(tag, outcomes, targets) for tag in found)
        if level <= limit * ON_THE_LIMIT:
            more["offers"] = [Offer(sif=sif, target=target) for sif, target in targets.items()]
            more["frequency_at_offers"] = level
    harm = Harm(total.category, total.severity, whole)
    return TotalRow.of("total", harm, limit, list(found), name=total.name, **more)


def _cuts(parts: Mapping[str, float], limit: float, outcomes: Outcomes, risks: Risks) -> dict[str, Target]:
    """Cuts the largest parts down to one level."""
    floors = {tag: min(risks.part(tag, outcomes, risks.scaled(tag, _TIGHTEST)), part) for tag, part in parts.items()}
    if sum(floors.values()) >= limit:
        return {}
    # The level is on what the SIFs let through, so that a floor never asks for a perfect SIF.
    room, open_parts = limit - sum(floors.values()), sorted(part - floors[tag] for tag, part in parts.items())
    while open_parts and open_parts[0] * len(open_parts) <= room:
        room -= open_parts.pop(0)
    level, targets = room / max(len(open_parts), 1), dict[str, Target]()
    for tag in parts:
        allowed = floors[tag] + level
        if risks.part(tag, outcomes, targets) <= allowed * ON_THE_LIMIT:
            continue
        good, bad = _TIGHTEST, 1.001
        for _ in range(_HALVINGS):
            middle = (good * bad) ** 0.5
            is_met = risks.part(tag, outcomes, _stricter(targets, risks.scaled(tag, min(middle, 1)))) <= allowed * SLACK
            good, bad = (middle, bad) if is_met else (good, middle)
        targets = _stricter(targets, risks.scaled(tag, min(good, 1)))
    return targets


def _stricter(targets: Mapping[str, Target], more: Mapping[str, Target]) -> dict[str, Target]:
    return {**targets} | {sif: min(target, targets.get(sif, target), key=figure_of) for sif, target in more.items()}
