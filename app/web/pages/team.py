"""A project's members, and its guest links."""

from typing import Literal

import segno
from fastapi import APIRouter, Request
from markupsafe import Markup
from pydantic import BaseModel, Field

from app.store.people import directory, members, team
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
    base = _link_base(page_request, addresses)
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


@router.post("/projects/{project_id}/invitations")
def invite(request: Request, project_id: str, wanted: Lifetime) -> dict[str, str]:
    return {
        "id": team.invite(services(request).database, project_id, member(request, project_id).author, wanted.hours).id
    }


@router.post("/projects/{project_id}/invitations/{invitation_id}/revoke")
def revoke(request: Request, project_id: str, invitation_id: str) -> dict[str, str]:
    team.revoke(services(request).database, project_id, member(request, project_id).author, invitation_id)
    return {}


def _link_base(page_request: PageRequest, addresses: list[Address]) -> str:
    if addresses:
        return next(
            (address for address in addresses if address.host == page_request.param("address")), addresses[0]
        ).url
    return services(page_request.request).public_url or str(page_request.request.base_url).rstrip("/")


def _qr_code(address: str) -> Markup:
    return Markup(
        segno.make(address, error="m").svg_inline(omitsize=True, light="#fff", title="QR code of the guest link")
    )
