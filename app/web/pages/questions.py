"""A worksheet's questions: why, what would change it, how sure and what is cheapest. And its bow-tie."""

from typing import NamedTuple

from fastapi import APIRouter, Request

from app.methods.insight.cheapest import Cheapest
from app.methods.insight.questions import QUESTIONS, Question, SolvedCase
from app.methods.insight.uncertainty import DRAWS
from app.methods.result import Target
from app.store import jobs
from app.store.errors import ForbiddenError, NotFoundError, RefusedError
from app.store.people.members import Permission
from app.study.held_fixed import held_fixed
from app.web import study_results
from app.web.access import PageRequest, checked_request
from app.web.pages.registers import drawn_bow_tie
from app.web.pages.worksheets import assessment_of, worksheet_page
from app.web.rendering import Page, live_page, looking_back
from app.web.services import services
from app.worker import answer_jobs
from app.worker.results import FAILED

router = APIRouter()


@live_page(router, "/assessments/{assessment_id}/bow-tie", in_past=True)
def bow_tie_page(page_request: PageRequest) -> Page:
    assessment = assessment_of(page_request)
    found = study_results.around(page_request, assessment)
    page = worksheet_page(page_request, found, "questions/bow_tie.html")
    tie = drawn_bow_tie(page_request, found, assessment.hazard, assessment.id)
    return Page(page.template, page.context | {"tie": tie}, page.is_final and tie.is_final)


@live_page(router, "/assessments/{assessment_id}/ask/{question}", in_past=True)
def question_page(page_request: PageRequest) -> Page:
    assessment = assessment_of(page_request)
    question, found = _question(page_request, assessment.method), study_results.around(page_request, assessment)
    page, (case, result) = worksheet_page(page_request, found, f"questions/{question.key}.html"), found.own(assessment)
    solved_case, answer, job, fixed = None, None, None, ""
    if found.result and result and result.status != "incomplete":
        solved_case, fixed = (
            SolvedCase(case, result, _draws(page_request)),
            held_fixed(case, result, found.result.sifs[case.sif.tag]),
        )
        database = services(page_request.request).database
        answer, job = answer_jobs.reply(
            database, page_request.project.id, answer_jobs.AnswerKey.of(question, solved_case)
        )
    context = {
        "question": question,
        "solved_case": solved_case,
        "answer": answer,
        "job": job,
        "DRAWS": DRAWS,
        "fixed": fixed,
    }
    others = _moved_by(page_request, found, answer) if isinstance(answer, Cheapest) and answer.changes else []
    is_final = page.is_final and not (job and job.status == "running") and others is not None
    return Page(page.template, page.context | context | {"others": others}, is_final)


class Moved(NamedTuple):
    label: str
    before: Target
    after: Target


def _moved_by(page_request: PageRequest, found: study_results.GroupOutcome, answer: Cheapest) -> list[Moved] | None:
    """The targets and the other results that the allocation would move. None while they are being solved."""
    before, after = found.result, study_results.solving(page_request, found.group.edited(dict(answer.changes))).result
    if not (before and after):
        return None
    moves = [Moved(f"the target of {tag}", target.shown, after.sifs[tag].shown) for tag, target in before.sifs.items()]
    moves += [
        Moved(f"{row.tag}, for {row.sif}", before.recorded[row.id], after.recorded[row.id])
        for row in found.group.assessments
        if row.id != page_request.param("assessment_id")
    ]
    return [move for move in moves if move.before.words != move.after.words]


def run(request: Request, project_id: str) -> dict[str, str]:
    """Start the job that answers a question, or with `cancel` stop it."""
    shared = services(request)
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, _):
        assessment = assessment_of(page_request)
        case, result = study_results.around(page_request, assessment, seconds=None).own(assessment)
        task = answer_jobs.task(_question(page_request, case.assessment.method), case, _draws(page_request))
        job = jobs.about(present.connection, project_id, task.subject)
    if page_request.param("cancel"):
        if job and job.user_id != page_request.user.id and not page_request.role.may(Permission.EDIT):
            raise ForbiddenError("Only whoever started this, a scribe or a facilitator can cancel it.")
        if job:
            jobs.report(shared.database, job.id, "cancelled", 0, "Cancelled.")
    elif not (job and job.status in ("running", "done")):
        if not result or result.status == "incomplete":
            raise RefusedError("Complete the assessment first." if result else FAILED)
        shared.jobs.start(project_id, page_request.user.id, task)
    return {}


for _at in ("", "/at/{version}"):
    router.post("/projects/{project_id}" + _at + "/assessments/{assessment_id}/ask/{question}")(run)


def _question(page_request: PageRequest, method: str) -> Question:
    question = QUESTIONS.get(page_request.param("question"))
    if not (question and question.suits(method)):
        raise NotFoundError("This method has no such view.")
    return question


def _draws(page_request: PageRequest) -> int:
    return page_request.number("draws", 0) if page_request.number("draws", 0) in DRAWS else DRAWS[0]
