"""An assessment's worksheet, whatever its method."""

import math
from typing import Any

from fastapi import APIRouter

from app.methods.method import Case
from app.methods.registry import with_total_demand
from app.methods.total_demand import demand_on
from app.model.parts import Kind
from app.store import listings, trail
from app.web.access import Visit
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()


@live_page(router, "/assessments/{assessment_id}", in_past=True)
def worksheet(visit: Visit) -> Page:
    case = visit.items.case(visit.param("assessment_id"))
    return worksheet_page(visit, case, f"methods/{case.assessment.method}.html")


def worksheet_page(visit: Visit, case: Case[Any], template: str) -> Page:
    result = services(visit.request).results.within(visit.project.id, case)
    if result and result.mode == "low" and result.demand_rate is not None:
        others = [
            one
            for one in listings.standing(visit.items, visit.project, case.sif).assessed
            if one.id != case.assessment.id
        ]
        demands = demand_on([(case.hazard.id, result), *((one.hazard_id, one.target) for one in others)])
        result = with_total_demand(case, result, demands)
    siblings = listings.assessments_of(visit.items, visit.project, Kind.HAZARD, [case.hazard.id])
    context = vars(case) | {
        "result": result,
        "register": listings.choices(visit.items, Kind.LAYER) if case.hazard.causes or case.hazard.consequences else [],
        "trial": _trial(visit.param("trial")),
        "siblings": siblings[case.hazard.id],
        "notes": visit.notes_about([case.assessment.id, case.hazard.id]),
        "recent": trail.latest(visit.connection, visit.project.id, 4, about=[item.id for item in case.items()]),
    }
    return Page(template, context, is_final=result is not None)


def _trial(power: str) -> float | None:
    """A slider's position is a power of ten."""
    try:
        return float(f"{10 ** float(power):.3g}") if math.isfinite(float(power)) and float(power) <= 0 else None
    except ValueError:
        return None
