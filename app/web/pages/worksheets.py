"""An assessment's worksheet, whatever its method."""

import math

from fastapi import APIRouter

from app.methods.by_category import CategoryAssessment
from app.model.assessment import Assessment
from app.model.parts import Kind
from app.store.history import trail
from app.store.queries import agenda, citations, listings, sharing, spellings
from app.study.shared_tags import spellings_of, with_shared_tags
from app.web import study_results
from app.web.access import PageRequest
from app.web.rendering import Page, live_page
from app.web.study_results import GroupOutcome
from app.web.views.changes import recent_changes

router = APIRouter()


@live_page(router, "/assessments/{assessment_id}", in_past=True)
def worksheet(page_request: PageRequest) -> Page:
    assessment = assessment_of(page_request)
    return worksheet_page(
        page_request, study_results.around(page_request, assessment), f"methods/{assessment.method}.html"
    )


def assessment_of(page_request: PageRequest) -> Assessment:
    return page_request.items.get(Assessment, page_request.param("assessment_id"))


def worksheet_page(page_request: PageRequest, found: GroupOutcome, template: str) -> Page:
    (case, result), group = found.own(assessment_of(page_request)), found.group
    solved = found.result.sifs[case.sif.tag] if found.result else None
    if solved:
        solved = with_shared_tags(
            case.sif,
            solved,
            spellings.entered(page_request.connection, page_request.project.id, spellings_of(case.sif, solved)),
        )
    siblings = listings.assessments_of(page_request.items, page_request.project, Kind.HAZARD, [case.hazard.id])
    entries = trail.latest(
        page_request.connection, page_request.project.id, 4, about=[item.id for item in case.items()]
    )
    has_paths = case.hazard.causes or case.hazard.consequences
    has_credits = isinstance(case.assessment, CategoryAssessment)
    context = {name: getattr(case, name) for name in ("assessment", "hazard", "sif", "criteria", "layers")} | {
        "case": case,
        "result": result,
        "solved": solved,
        "in_plant": citations.in_plant(page_request.items, case.hazard, case.sif),
        "has_failed": found.has_failed,
        "ids": {
            "sifs": {tag: sif.id for tag, sif in group.sifs.items()},
            "hazards": {tag: hazard.id for tag, hazard in group.hazards.items()},
            "assessments": {row.tag: row.id for row in group.assessments},
        },
        "moves": [
            move
            for move in listings.latest_moves(page_request.items, page_request.project)
            if move.sif_id != case.sif.id
        ],
        "register": listings.suggestions(page_request.items, Kind.LAYER) if has_paths or has_credits else [],
        "sif_register": listings.suggestions(page_request.items, Kind.SIF) if has_paths else [],
        "sharing": sharing.around(page_request.items, case.hazard, case.layers.values())
        if template == "methods/lopa.html"
        else None,
        "trial": _trial(page_request.param("trial")),
        "agenda": agenda.place_of(page_request.items, case.assessment.id),
        "siblings": siblings[case.hazard.id],
        "notes": page_request.notes_about(case.assessment, case.hazard, case.sif),
        "recent": recent_changes(page_request.connection, page_request.project.id, entries, case.assessment)
        if entries
        else None,
    }
    return Page(template, context, is_final=result is not None)


def _trial(power: str) -> float | None:
    """A slider's position is a power of ten."""
    try:
        return float(f"{10 ** float(power):.3g}") if math.isfinite(float(power)) and float(power) <= 0 else None
    except ValueError:
        return None
