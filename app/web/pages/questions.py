"""A worksheet's questions: why, what would change it, how sure and what is cheapest. And its bow-tie."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Request

from app.methods.insight.cheapest import Cheapest
from app.methods.insight.questions import QUESTIONS, Asking, Question
from app.methods.insight.uncertainty import DRAWS
from app.methods.method import Case
from app.methods.result import Result
from app.model.parts import Kind
from app.store import jobs
from app.store.errors import ForbiddenError, NotFoundError, RefusedError
from app.store.items import Key
from app.store.members import Permission
from app.web.access import Visit, visiting
from app.web.pages.registers import drawn_bow_tie
from app.web.pages.worksheets import worksheet_page
from app.web.rendering import Page, live_page, looking_back
from app.web.services import services
from app.worker import answering

router = APIRouter()


@live_page(router, "/assessments/{assessment_id}/bow-tie", in_past=True)
def bow_tie_page(visit: Visit) -> Page:
    case = visit.items.case(visit.param("assessment_id"))
    page, tie = (
        worksheet_page(visit, case, "questions/bow_tie.html"),
        drawn_bow_tie(visit, case.hazard, case.assessment.id),
    )
    return Page(page.template, page.context | {"tie": tie}, page.is_final and tie.is_final)


@live_page(router, "/assessments/{assessment_id}/ask/{question}", in_past=True)
def question_page(visit: Visit) -> Page:
    case = visit.items.case(visit.param("assessment_id"))
    question = _question(visit, case.assessment.method)
    page = worksheet_page(visit, case, f"questions/{question.key}.html")
    result, asking, answer, job = page.context["result"], None, None, None
    if isinstance(result, Result) and result.status != "incomplete":
        asking = Asking(case, result, _draws(visit))
        database = services(visit.request).database
        answer, job = answering.reply(database, visit.project.id, answering.Asked.of(question, asking))
    context = {"question": question, "asking": asking, "answer": answer, "job": job, "DRAWS": DRAWS}
    others = _others_moved(visit, case, answer) if isinstance(answer, Cheapest) and answer.changes else []
    is_final = page.is_final and not (job and job.status == "running") and all(after for _, _, after in others)
    return Page(page.template, page.context | context | {"others": others}, is_final)


def _others_moved(
    visit: Visit, case: Case[Any], answer: Cheapest
) -> list[tuple[Case[Any], Result | None, Result | None]]:
    """The hazard's other assessments that the allocation would move, with their results before and after."""
    within = partial(services(visit.request).results.within, visit.project.id)
    ids = visit.items.assessments_touched_by([Key(Kind.HAZARD, case.hazard.id)]) - {case.assessment.id}
    cases = sorted(map(visit.items.case, ids), key=lambda one: one.assessment.position)
    found = [(one, within(one), within(one.edited(dict(answer.changes)))) for one in cases]
    return [
        (one, before, after) for one, before, after in found if not (before and after and before.words == after.words)
    ]


def run(request: Request, project_id: str) -> dict[str, str]:
    """Start the job that answers a question, or with `cancel` stop it."""
    shared = services(request)
    with visiting(request, project_id) as present, looking_back(present) as (visit, _):
        case = visit.items.case(visit.param("assessment_id"))
        task = answering.task(_question(visit, case.assessment.method), case, _draws(visit))
        job = jobs.about(present.connection, project_id, task.subject)
    if visit.param("cancel"):
        if job and job.user_id != visit.user.id and not visit.role.may(Permission.EDIT):
            raise ForbiddenError("Only whoever started this, a scribe or a facilitator can cancel it.")
        if job:
            jobs.report(shared.database, job.id, "cancelled", 0, "Cancelled.")
    elif not (job and job.status in ("running", "done")):
        if shared.results.request(project_id, case).result().status == "incomplete":
            raise RefusedError("Complete the assessment first.")
        shared.jobs.start(project_id, visit.user.id, task)
    return {}


for _at in ("", "/at/{version}"):
    router.post("/projects/{project_id}" + _at + "/assessments/{assessment_id}/ask/{question}")(run)


def _question(visit: Visit, method: str) -> Question:
    question = QUESTIONS.get(visit.param("question"))
    if not (question and question.suits(method)):
        raise NotFoundError("This method has no such view.")
    return question


def _draws(visit: Visit) -> int:
    return visit.number("draws", 0) if visit.number("draws", 0) in DRAWS else DRAWS[0]
