"""A state analysis's other views: what if, the state table, and checking a rule as it is typed."""

from itertools import islice

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from app.exchange import state_csv
from app.methods.method import Case
from app.methods.state_analysis.ends import categories_of, ends_of
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import rule_error
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.states import StateTable, what_if
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.problems import invalid
from app.model.text import Choice, Note
from app.store.errors import NotFoundError
from app.web import study_results
from app.web.access import PageRequest, checked_request
from app.web.pages.worksheets import assessment_of, worksheet_page
from app.web.rendering import Page, download, live_page, looking_back
from app.web.views.state_analysis import UNCLASSIFIED
from app.worker.results import PATIENCE_SECONDS

router = APIRouter()

PAGE_SIZE = 25
# Each page costs more than the last, and in a large model the later ones are vanishingly rare.
_MOST_PAGES_WHEN_LARGE = 40


@live_page(router, "/assessments/{assessment_id}/what-if", in_past=True)
def what_if_page(page_request: PageRequest) -> Page:
    found, case = _case(page_request)
    page = worksheet_page(page_request, found, "methods/state-analysis/what_if.html")
    failed, size = page_request.param("failed").split(","), page_request.param("size")
    page.context["state"] = what_if(case.hazard.mitigation, case.criteria, failed, size)
    return page


@live_page(router, "/assessments/{assessment_id}/states", in_past=True)
def states_page(page_request: PageRequest) -> Page:
    found, case = _case(page_request)
    page = worksheet_page(page_request, found, "methods/state-analysis/states.html")
    result = page.context["result"]
    has_diagram = isinstance(result, StateResult) and result.classified is not None
    table = page.context["table"] = _table(page_request, case) if has_diagram else None
    if table:
        is_small, total = len(table.variables) <= state_csv.MAX_SUBSYSTEMS, table.count()
        pages = max(int(-(-total // PAGE_SIZE)), 1)
        pages = pages if is_small else min(pages, _MOST_PAGES_WHEN_LARGE)
        number = min(max(page_request.number("page", 1), 1), pages)
        first = (number - 1) * PAGE_SIZE
        states = [table.describe(failed) for failed in islice(table.failure_sets(), first, first + PAGE_SIZE)]
        page.context.update(states=states, first=first, total=total, page=number, pages=pages, is_small=is_small)
    return page


@router.get("/projects/{project_id}/assessments/{assessment_id}/states.csv")
@router.get("/projects/{project_id}/in/{option_id}/assessments/{assessment_id}/states.csv")
def states_csv(request: Request, project_id: str) -> Response:
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, _):
        _, case = _case(page_request, seconds=None)
    too_many = len(case.hazard.mitigation.subsystems) > state_csv.MAX_SUBSYSTEMS
    if too_many or not (table := _table(page_request, case)) or len(table.variables) > state_csv.MAX_SUBSYSTEMS:
        raise invalid(f"The download needs a complete model of at most {state_csv.MAX_SUBSYSTEMS} subsystems.")
    return download(state_csv.write_states(table), f"{case.hazard.tag} states", ".csv", "text/csv")


class TypedRule(BaseModel):
    rule: str
    """The id of the rule, or blank for one about to be added."""
    text: Note
    category: Choice = ""
    """Of one about to be added."""


class Verdict(BaseModel):
    message: str = ""
    before: str = ""
    at_fault: str = ""


@router.post("/projects/{project_id}/hazards/{hazard_id}/rule-check")
@router.post("/projects/{project_id}/in/{option_id}/hazards/{hazard_id}/rule-check")
def check_rule(request: Request, project_id: str, hazard_id: str, typed: TypedRule) -> Verdict:
    with checked_request(request, project_id) as present, looking_back(present) as (page_request, _):
        mitigation, criteria = page_request.items.get(Hazard, hazard_id).mitigation, page_request.items.get(Criteria)
    if error := rule_error(mitigation, criteria, typed.rule, typed.text, typed.category):
        at_fault = typed.text[error.start : error.end]
        return Verdict(message=error.message, before=typed.text[: error.start], at_fault=at_fault)
    return Verdict()


def _case(
    page_request: PageRequest, seconds: float | None = PATIENCE_SECONDS
) -> tuple[study_results.GroupOutcome, Case[StateAnalysis]]:
    if not isinstance(assessment := assessment_of(page_request), StateAnalysis):
        raise NotFoundError("Only a state analysis has this view.")
    found = study_results.around(page_request, assessment, seconds)
    return found, found.own(assessment)[0]


def _table(page_request: PageRequest, case: Case[StateAnalysis]) -> StateTable | None:
    """The filter is a severity's id, so that it survives a rename."""
    mitigation = case.hazard.mitigation
    keys = {end.severity.id: end.key for end in ends_of(mitigation, categories_of(mitigation, case.criteria))}
    severity = (keys | {UNCLASSIFIED.value: ""}).get(page_request.param("severity"))
    return StateTable.of(mitigation, case.criteria, severity, page_request.param("size"))
