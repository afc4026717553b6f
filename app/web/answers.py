"""The answer to a worksheet's question, or the job that is working it out."""

from dataclasses import dataclass

from pydantic import BaseModel

from app.methods.insight.cheapest import Cheapest
from app.methods.insight.questions import Question, SolvedCase
from app.store.jobs import Job
from app.study.questions import Moved, also_moved, premises
from app.web import study_results
from app.web.access import PageRequest
from app.web.services import services
from app.web.study_results import GroupOutcome
from app.worker import answer_jobs


@dataclass(frozen=True)
class Reply:
    solved_case: SolvedCase | None = None
    """None while the assessment has no result to ask about."""
    held_fixed: str = ""
    answer: BaseModel | None = None
    job: Job | None = None
    also_moved: tuple[Moved, ...] = ()
    is_final: bool = True


def reply(page_request: PageRequest, found: GroupOutcome, assessment_id: str, question: Question, draws: int) -> Reply:
    if not (found.result and (given := premises(found.result, assessment_id, draws))):
        return Reply()
    key = answer_jobs.AnswerKey.of(question, given.solved_case)
    answer, job = answer_jobs.reply(services(page_request.request).database, page_request.project.id, key)
    moves, is_final = [], not (job and job.status == "running")
    if isinstance(answer, Cheapest) and answer.changes:
        if applied := study_results.solving(page_request, found.group.edited(dict(answer.changes))).result:
            moves = also_moved(found.result, applied, assessment_id)
        else:
            is_final = False
    return Reply(given.solved_case, given.held_fixed, answer, job, tuple(moves), is_final)
