"""Issuing revisions, and reviewing one."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from app.model.minutes import Minute
from app.store.database.tables import notes
from app.store.history.comparisons import compare
from app.store.people import members
from app.store.people.members import Permission
from app.store.queries import listings
from app.store.review import covers, reports, revisions
from app.web import study_results
from app.web.access import PageRequest, checked_request
from app.web.rendering import Page, live_page
from app.web.services import services
from app.web.views.review import OpenPoints, Review

router = APIRouter()


@live_page(router, "/revisions", cached=False)
def revisions_page(page_request: PageRequest) -> Page:
    issued = revisions.listed(page_request.connection, page_request.project.id)
    team = members.team(page_request.connection, page_request.project.id)
    statuses = listings.statuses(page_request.items, page_request.project)
    study, _ = (
        study_results.whole_study_if_ready(page_request) if page_request.role.may(Permission.MANAGE) else (None, False)
    )
    context: dict[str, object] = {
        "proof": study.proof if study else None,
        "revisions": issued,
        "open_findings": OpenPoints.of(statuses).open_findings,
        "next_label": revisions.next_label(issued),
        "signers": [
            member
            for member in team
            if member.role.may(Permission.SIGN) and member.id != page_request.user.id and not member.disabled
        ],
        "open_points": [status for status in statuses if status.open_flags],
        "open_actions": [
            note for note in page_request.items.all(Minute, notes.c.type == "action") if note.status == "open"
        ],
    }
    return Page("review/list.html", context, is_final=bool(study) or not page_request.role.may(Permission.MANAGE))


@router.get("/projects/{project_id}/latest-revision")
def latest_revision(request: Request, project_id: str) -> Response:
    """Where a reviewer's invitation leads. It may be made before the revision is."""
    with checked_request(request, project_id) as page_request:
        issued = covers.covers(page_request.connection, project_id)
    return RedirectResponse(f"/projects/{project_id}/revisions" + (f"/{issued[0].id}" if issued else ""), 303)


@live_page(router, "/revisions/{revision_id}", cached=False)
def revision_page(page_request: PageRequest) -> Page:
    connection, project_id, past = page_request.connection, page_request.project.id, services(page_request.request).past
    revision = revisions.get(connection, project_id, page_request.param("revision_id"))
    if revision.is_altered:
        return Page("review/altered.html", {"revision": revision})
    issued, version = (
        revisions.listed(connection, project_id),
        past.at(connection, project_id, revision.version, revision),
    )
    new = version.shown
    olds = [
        (baseline, past.at(connection, project_id, baseline.version, baseline).shown)
        for baseline in revisions.baselines(issued, revision)
    ]
    review = Review.of(page_request.items, issued, revision)
    context: dict[str, object] = {
        "revision": revision,
        "latest": issued[0],
        "altered": [other for other in issued if other.is_altered and other.number < revision.number],
        "able": {
            member.id
            for member in members.team(connection, project_id)
            if member.role.may(Permission.SIGN) and not member.disabled
        },
        "comparisons": [
            (baseline, compare(old.snapshot, new.snapshot, old.all_targets, new.all_targets)) for baseline, old in olds
        ],
        "statuses": new.statuses,
        "points": OpenPoints.of(new.statuses),
        "proof": new.proof,
        "proof_today": version.today.proof,
        "today": version.today.all_targets,
        "engines_differ": version.engines_differ,
        "review": review,
        "may_sign": revision.waits_for(page_request.user.id) and page_request.role.may(Permission.SIGN),
        "user": page_request.user,
        "has_report": revision.id in reports.kept_ids(connection, project_id),
    }
    return Page("review/revision.html", context)
