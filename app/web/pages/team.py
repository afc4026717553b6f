"""A project's members, and its guest links."""

from typing import Literal

import segno
from fastapi import APIRouter, Request
from markupsafe import Markup
from pydantic import BaseModel, Field

from app.model.problems import validated
from app.store.people import accounts, directory, members, password_links, reviewer_invitations, team
from app.store.people.members import Permission, Role
from app.web.access import PageRequest, member
from app.web.guest_addresses import Address, firewall_advice
from app.web.rendering import Page, live_page
from app.web.services import services

router = APIRouter()


class Membership(BaseModel):
    user: str = Field(max_length=300)
    """An id or an email address."""
    role: Role | Literal["remove"]


class Reviewer(BaseModel):
    name: str
    email: str


class Lifetime(BaseModel):
    hours: int = Field(ge=1, le=24 * 14)


@live_page(router, "/team", cached=False)
def team_page(page_request: PageRequest) -> Page:
    people, is_manager = (
        members.team(page_request.connection, page_request.project.id),
        page_request.role.may(Permission.MANAGE),
    )
    inside = {member.id for member in people}
    room = services(page_request.request).guest_addresses
    addresses = room.choices() if room else []
    base = _link_base(page_request.request, addresses)
    links = [
        (live_invitation, f"{base}/join/{live_invitation.token}")
        for live_invitation in team.live_invitations(page_request.connection, page_request.project.id)
    ]
    context = {
        "team": people,
        "others": [
            known
            for known in directory.known_to(page_request.connection, page_request.user)
            if known.id not in inside and not known.disabled
        ],
        "links": [(invitation, address, _qr_code(address)) for invitation, address in links],
        "is_local": page_request.request.url.hostname in ("127.0.0.1", "localhost", "::1")
        and not (services(page_request.request).public_url or room),
        "addresses": addresses,
        "base": base,
        "firewall_advice": firewall_advice(room.port) if room else "",
    }
    return Page("people/team.html", context if is_manager else context | {"others": [], "links": []})


@router.post("/projects/{project_id}/team")
def set_role(request: Request, project_id: str, wanted: Membership) -> dict[str, str]:
    role = None if wanted.role == "remove" else wanted.role
    database, asker = services(request).database, member(request, project_id, Permission.MANAGE)
    user_id = wanted.user if wanted.user.isalnum() else directory.id_of(database, asker, wanted.user)
    team.set_role(database, project_id, asker.author, user_id, role)
    return {}


@router.post("/projects/{project_id}/reviewers")
def invite_reviewer(request: Request, project_id: str, wanted: Reviewer) -> dict[str, str]:
    asker, room = member(request, project_id, Permission.MANAGE), services(request).guest_addresses
    holder = validated(accounts.Holder, wanted.model_dump())
    welcome = reviewer_invitations.invite(services(request).database, project_id, asker, holder)
    base, landing = _link_base(request, room.choices() if room else []), f"/projects/{project_id}/latest-revision"
    link = f"{base}/password/{welcome.token}?next={landing}" if welcome.token else base + landing
    return {"link": link, "message": _in_words(welcome)}


def _in_words(welcome: reviewer_invitations.Welcome) -> str:
    if welcome.token:
        lifetime = f"It works once, for {password_links.LIFETIME.days} days. Copy it now: it is not shown again."
        return f"Send this link to {welcome.name}, who chooses a password with it. {lifetime}"
    words = f"{welcome.name} has an account already, and can review this project. They sign in at this link."
    warning = f" {welcome.invited_by} made that account by an invitation. Check that the right person holds it."
    return words + (warning if welcome.invited_by else "")


@router.post("/projects/{project_id}/invitations")
def invite(request: Request, project_id: str, wanted: Lifetime) -> dict[str, str]:
    return {
        "id": team.invite(services(request).database, project_id, member(request, project_id).author, wanted.hours).id
    }


@router.post("/projects/{project_id}/invitations/{invitation_id}/revoke")
def revoke(request: Request, project_id: str, invitation_id: str) -> dict[str, str]:
    team.revoke(services(request).database, project_id, member(request, project_id).author, invitation_id)
    return {}


def _link_base(request: Request, addresses: list[Address]) -> str:
    if addresses:
        return next(
            (address for address in addresses if address.host == request.query_params.get("address")), addresses[0]
        ).url
    return services(request).public_url or str(request.base_url).rstrip("/")


def _qr_code(address: str) -> Markup:
    return Markup(
        segno.make(address, error="m").svg_inline(omitsize=True, light="#fff", title="QR code of the guest link")
    )
