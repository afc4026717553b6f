"""A worksheet's questions within the study: whether they can be asked, and what else an answer would move."""

from dataclasses import dataclass
from typing import NamedTuple

from app.methods.insight.questions import SolvedCase
from app.methods.result import Target
from app.study.group_result import GroupResult
from app.study.held_fixed import held_fixed


@dataclass(frozen=True)
class Premises:
    solved_case: SolvedCase
    held_fixed: str
    """What the answers leave as it is, in words. Blank if nothing else bears on the assessment."""


def premises(solved: GroupResult, assessment_id: str, draws: int) -> Premises | None:
    """What the questions about an assessment start from. None while it is incomplete, when none can be asked."""
    case, result = solved.results[assessment_id]
    if result.status == "incomplete":
        return None
    return Premises(SolvedCase(case, result, draws), held_fixed(case, result, solved.sifs[case.sif.tag]))


class Moved(NamedTuple):
    label: str
    before: Target
    after: Target


def also_moved(before: GroupResult, after: GroupResult, assessment_id: str) -> list[Moved]:
    """The SIFs' targets and the other assessments' results that differ, once an answer about this one is applied."""
    moves = [Moved(f"the target of {tag}", target.shown, after.sifs[tag].shown) for tag, target in before.sifs.items()]
    moves += [
        Moved(f"{row.tag}, for {row.sif}", before.recorded[row.id], after.recorded[row.id])
        for row in before.group.assessments
        if row.id != assessment_id
    ]
    return [move for move in moves if move.before.words != move.after.words]
