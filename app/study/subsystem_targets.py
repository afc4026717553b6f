"""The last step of an allocation: one PFD for each subsystem, to hand to its designer."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pydantic import BaseModel

from app.model.figures import at_most
from app.model.mitigation import Subsystem
from app.model.project import Project
from app.model.text import listed, spelling
from app.study.shared_tags import entered_in
from app.study.sif_status import SifStatus

_ROUNDING = 1 + 1e-9


class SubsystemTarget(BaseModel, frozen=True, defer_build=True):
    """Its fields are keys of `silroom evaluate --json`, so a released one must stay."""

    tag: str
    name: str
    pfd: float
    """The strictest budget. It is for the whole subsystem, with its vote and before its coverage."""
    vote: str
    channel_pfd: float | None
    sifs: list[str]
    hazards: list[str]
    """Both are those where the budget is that strict."""
    is_adopted: bool
    remarks: list[str]


class _Budget(NamedTuple):
    pfd: float
    sif: str
    hazard: str
    row: Subsystem
    is_adopted: bool
    proposed: float


def subsystem_targets(project: Project, statuses: Sequence[SifStatus]) -> list[SubsystemTarget]:
    """From the targets in force. Tags that differ only in case, spaces, hyphens or dots are one subsystem."""
    by_spelling: dict[str, list[_Budget]] = {}
    for budget in _budgets(project, statuses):
        by_spelling.setdefault(spelling(budget.row.tag), []).append(budget)
    entered, found = entered_in(project) if by_spelling else {}, []
    for text, budgets in sorted(by_spelling.items()):
        least = min(budget.pfd for budget in budgets)
        strictest = [budget for budget in budgets if budget.pfd <= least * _ROUNDING]
        row, remarks = strictest[0].row, []
        if (proposed := min(budget.proposed for budget in budgets)) * _ROUNDING < least:
            remarks.append(f"The study now asks for {at_most(proposed)}, which is stricter than what was adopted.")
        if (best := min(entered.get(text, ()), default=None)) and best.pfd * _ROUNDING < least:
            remarks.append(f"It is credited at {at_most(best.pfd)} in {best.place}, so it must meet that too.")
        if len(votes := {(budget.row.vote or "no vote", budget.row.beta.exact) for budget in budgets}) > 1:
            remarks.append(f"Its hazards differ on its vote or β ({listed(sorted({vote for vote, _ in votes}))}).")
        channels = [budget.row.channel_pfd(least) for budget in budgets if budget.row.vote == row.vote]
        found.append(
            SubsystemTarget(
                tag=row.tag,
                name=next((budget.row.name for budget in (*strictest, *budgets) if budget.row.name), ""),
                pfd=least,
                vote=row.vote,
                channel_pfd=min(channels) if row.vote else None,
                sifs=list(dict.fromkeys(budget.sif for budget in strictest)),
                hazards=list(dict.fromkeys(budget.hazard for budget in strictest)),
                is_adopted=any(budget.is_adopted for budget in strictest),
                remarks=remarks + _unfinished(budgets, statuses),
            )
        )
    return found


def _budgets(project: Project, statuses: Sequence[SifStatus]) -> Iterator[_Budget]:
    rows = {(hazard.tag, row.tag): row for hazard in project.hazards for row in hazard.mitigation.subsystems}
    for status in statuses:
        solved = status.solved.budgets if status.solved else {}
        adopted = status.budgets if status.adopted else {}
        for hazard in solved | adopted:
            for tag, pfd in (solved.get(hazard, {}) | adopted.get(hazard, {})).items():
                if row := rows.get((hazard, tag)):
                    proposed = solved.get(hazard, {}).get(tag, pfd)
                    yield _Budget(pfd, status.sif.tag, hazard, row, tag in adopted.get(hazard, {}), proposed)


def _unfinished(budgets: list[_Budget], statuses: Sequence[SifStatus]) -> list[str]:
    tags = {budget.sif for budget in budgets}
    return [
        f"{status.sif.tag} is {status.solved.status}, so this may not be enough."
        for status in statuses
        if status.sif.tag in tags and status.solved and status.solved.status != "ok"
    ]
