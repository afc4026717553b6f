"""Issuing revisions, and reviewing one."""

from fastapi import APIRouter

from app.model.minutes import Minute
from app.store import listings, members, reports, review_notes, revisions
from app.store.comparing import compare
from app.store.members import Permission
from app.store.tables import notes
from app.web import solving
from app.web.access import Visit
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()


@live_page(router, "/revisions", cached=False)
def revisions_page(visit: Visit) -> Page:
    issued = revisions.listed(visit.connection, visit.project.id)
    team = members.team(visit.connection, visit.project.id)
    statuses = listings.statuses(visit.items, visit.project)
    study, _ = solving.whole_study_if_ready(visit) if visit.role.may(Permission.MANAGE) else (None, False)
    context: dict[str, object] = {
        "proof": study.proof if study else None,
        "revisions": issued,
        "open_findings": sum(not finding.accepted for one in statuses for _, finding in one.findings),
        "next_label": revisions.next_label(issued),
        "signers": [
            one for one in team if one.role.may(Permission.SIGN) and one.id != visit.user.id and not one.disabled
        ],
        "open_points": [one for one in statuses if one.open_flags],
        "open_actions": [one for one in visit.items.all(Minute, notes.c.type == "action") if one.status == "open"],
    }
    return Page("revisions/list.html", context, is_final=bool(study) or not visit.role.may(Permission.MANAGE))


@live_page(router, "/revisions/{revision_id}", cached=False)
def revision_page(visit: Visit) -> Page:
    connection, project_id, past = visit.connection, visit.project.id, services(visit.request).past
    revision = revisions.get(connection, project_id, visit.param("revision_id"))
    if revision.is_altered:
        return Page("revisions/altered.html", {"revision": revision})
    issued, version = (
        revisions.listed(connection, project_id),
        past.at(connection, project_id, revision.version, revision),
    )
    new = version.shown
    olds = [
        (one, past.at(connection, project_id, one.version, one).shown) for one in revisions.baselines(issued, revision)
    ]
    context: dict[str, object] = {
        "revision": revision,
        "latest": issued[0],
        "altered": [other for other in issued if other.is_altered and other.number < revision.number],
        "able": {
            one.id for one in members.team(connection, project_id) if one.role.may(Permission.SIGN) and not one.disabled
        },
        "comparisons": [
            (one, compare(old.snapshot, new.snapshot, old.all_targets, new.all_targets)) for one, old in olds
        ],
        "statuses": new.statuses,
        "proof": new.proof,
        "proof_today": version.today.proof,
        "today": version.today.all_targets,
        "engines_differ": version.engines_differ,
        "notes": review_notes.of_revision(visit.items, revision),
        "may_sign": revision.waits_for(visit.user.id) and visit.role.may(Permission.SIGN),
        "user": visit.user,
        "has_report": revision.id in reports.kept_ids(connection, project_id),
    }
    return Page("revisions/one.html", context)
