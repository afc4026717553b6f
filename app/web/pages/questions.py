"""A worksheet's questions: why, what would change it, how sure and what is cheapest. And its bow-tie."""

from fastapi import APIRouter, Request

from app.methods.insight.questions import QUESTIONS, Question
from app.methods.insight.uncertainty import DRAWS
from app.store import jobs
from app.store.errors import ForbiddenError, NotFoundError, RefusedError
from app.store.people.members import Permission
from app.study.questions import premises
from app.web import answers, inside_option, study_results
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
    reply = answers.reply(page_request, found, assessment.id, question, _draws(page_request))
    page = worksheet_page(page_request, found, f"questions/{question.key}.html")
    context = {
        "question": question,
        "solved_case": reply.solved_case,
        "answer": reply.answer,
        "job": reply.job,
        "DRAWS": DRAWS,
        "fixed": reply.held_fixed,
        "others": reply.also_moved,
    }
    return Page(page.template, page.context | context, page.is_final and reply.is_final)


def run(request: Request, project_id: str) -> dict[str, str]:
    """Start the job that answers a question, or with `cancel` stop it."""
    shared = services(request)
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, _):
        assessment = assessment_of(page_request)
        found = study_results.around(page_request, assessment, seconds=None)
        case = found.own(assessment)[0]
        task = answer_jobs.task(_question(page_request, case.assessment.method), case, _draws(page_request))
        job = jobs.about(present.connection, project_id, task.subject)
    if page_request.param("cancel"):
        if job and job.user_id != page_request.user.id and not page_request.role.may(Permission.EDIT):
            raise ForbiddenError("Only whoever started this, a scribe or a facilitator can cancel it.")
        if job:
            jobs.report(shared.database, job.id, "cancelled", 0, "Cancelled.")
    elif not (job and job.status in ("running", "done")):
        if not found.result:
            raise RefusedError(FAILED)
        if not premises(found.result, assessment.id, _draws(page_request)):
            raise RefusedError("Complete the assessment first.")
        shared.jobs.start(project_id, page_request.user.id, task)
    return {}


for _at in ("", "/at/{version}", inside_option.PREFIX):
    router.post("/projects/{project_id}" + _at + "/assessments/{assessment_id}/ask/{question}")(run)


def _question(page_request: PageRequest, method: str) -> Question:
    question = QUESTIONS.get(page_request.param("question"))
    if not (question and question.suits(method)):
        raise NotFoundError("This method has no such view.")
    return question


def _draws(page_request: PageRequest) -> int:
    return page_request.number("draws", 0) if page_request.number("draws", 0) in DRAWS else DRAWS[0]
