"""Changing a project's team, and the links that let guests in. Each step is in the trail."""

import secrets
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import ColumnElement, Connection, delete, func, insert, select, update

from app.model.parts import Part, new_id
from app.model.problems import invalid, validated
from app.model.text import TAG_LENGTH, Tag
from app.store import changes
from app.store.canonical import timestamp
from app.store.database import Database
from app.store.database.tables import invitations, projects, users
from app.store.database.tables import members as members_table
from app.store.errors import NotFoundError, RefusedError
from app.store.history import trail
from app.store.history.trail import COMMAND_LINE, Action, Author
from app.store.people import invited, members
from app.store.people.accounts import User
from app.store.people.members import Permission, Role

MOST_GUESTS = 200
_DEAD_LINK = "This link has expired or been revoked. Ask the facilitator for a new one."
_GUEST = " (guest)"


@dataclass(frozen=True)
class Invitation:
    id: str
    project_id: str
    token: str
    expires_at: str


class _Guest(Part):
    name: Tag


def set_role(database: Database, project_id: str, author: Author, user_id: str, role: Role | None) -> None:
    """Add a member, change their role, or with None remove them."""
    with changes.authorised(database, project_id, author, Permission.MANAGE) as connection:
        record_role(connection, project_id, author, user_id, role)
        team = members.team(connection, project_id)
        if not any(member.role is Role.FACILITATOR and not member.disabled for member in team):
            raise RefusedError("A project needs a facilitator. Make someone else one first.")


def record_role(connection: Connection, project_id: str, author: Author, user_id: str, role: Role | None) -> None:
    user = connection.execute(select(users).filter_by(id=user_id)).first() if user_id.isalnum() else None
    own = {"project_id": project_id, "user_id": user_id}
    was = user and connection.scalar(select(members_table.c.role).filter_by(**own))
    if not user or (user.invitation_id and not was and author.id != user_id):
        raise invalid("There is no such account.", "user")
    if user.invitation_id and role not in (Role.PARTICIPANT, None):
        raise invalid("A guest can only be a participant. An administrator can give them an account.", "role")
    if role == was:
        return
    connection.execute(delete(members_table).filter_by(**own))
    if role:
        connection.execute(insert(members_table).values(**own, role=role))
    words = f"Made {user.name} a {role}." if role else f"Removed {user.name} from the team."
    words = f"Joined as a {role}." if author.id == user_id and not was else words
    if role and not was and author.id != user_id:
        origin = invited.of_account(connection, user_id)
        words += f" {origin.by} made that account by an invitation." if origin and origin.by_id != author.id else ""
    trail.note(connection, project_id, author, Action.TEAM, words, {"roles": {user_id: role}})


def hand_to_administrators(connection: Connection) -> None:
    """A project made from the command line has no member, so administrators become its facilitators."""
    unowned = select(projects.c.id).where(projects.c.id.not_in(select(members_table.c.project_id)))
    administrators = connection.scalars(select(users.c.id).where(users.c.is_administrator, ~users.c.disabled)).all()
    for project_id in connection.scalars(unowned.with_for_update()).all():
        for user_id in administrators:
            record_role(connection, project_id, COMMAND_LINE, user_id, Role.FACILITATOR)


def invite(database: Database, project_id: str, author: Author, hours: int) -> Invitation:
    made = Invitation(new_id(), project_id, secrets.token_urlsafe(18), timestamp(timedelta(hours=hours)))
    with changes.authorised(database, project_id, author, Permission.MANAGE) as connection:
        connection.execute(insert(invitations), vars(made))
        trail.note(connection, project_id, author, Action.TEAM, f"Made a guest link that lasts {hours} h.")
    return made


def revoke(database: Database, project_id: str, author: Author, invitation_id: str) -> None:
    """The guests who came by it lose their access too."""
    with changes.authorised(database, project_id, author, Permission.MANAGE) as connection:
        if invitation_id not in (live_invitation.id for live_invitation in live_invitations(connection, project_id)):
            raise NotFoundError(_DEAD_LINK)
        connection.execute(update(invitations).filter_by(id=invitation_id).values(expires_at=timestamp()))
        trail.note(connection, project_id, author, Action.TEAM, "Revoked a guest link.")
        for guest in connection.scalars(
            select(users.c.id).filter_by(invitation_id=invitation_id).join(members_table)
        ).all():
            record_role(connection, project_id, author, guest, None)


def live_invitations(connection: Connection, project_id: str) -> list[Invitation]:
    return _live(connection, invitations.c.project_id == project_id)


def invitation(connection: Connection, token: str) -> Invitation:
    if not token.isprintable() or not (found := _live(connection, invitations.c.token == token)):
        raise NotFoundError(_DEAD_LINK)
    return found[0]


def join(database: Database, token: str, user: User | None, name: str) -> tuple[str, str]:
    """Join as a participant, under one's own account or as a new guest. Gives the project's id and the user's."""
    with database.writing() as connection:
        link = invitation(connection, token)
        changes.lock(connection, link.project_id)
        if user and user.id in (member.id for member in members.team(connection, link.project_id)):
            return link.project_id, user.id
        author = user.author if user and not user.is_guest else _new_guest(connection, link, name)
        record_role(connection, link.project_id, author, str(author.id), Role.PARTICIPANT)
        return link.project_id, str(author.id)


def _new_guest(connection: Connection, link: Invitation, name: str) -> Author:
    if (connection.scalar(select(func.count()).where(users.c.invitation_id == link.id)) or 0) >= MOST_GUESTS:
        raise RefusedError(f"This link has let in its {MOST_GUESTS} guests. Ask the facilitator for a new one.")
    # Marked, so that nobody can pass for a member by typing their name.
    guest = Author(new_id(), validated(_Guest, {"name": name}).name[: TAG_LENGTH - len(_GUEST)] + _GUEST)
    row = {"password_hash": "", "is_administrator": False, "disabled": False, "created_at": timestamp()}
    connection.execute(insert(users).values(id=guest.id, name=guest.name, invitation_id=link.id, **row))
    return guest


def _live(connection: Connection, condition: ColumnElement[bool]) -> list[Invitation]:
    query = select(invitations).where(condition, invitations.c.expires_at > timestamp())
    return [Invitation(**row) for row in connection.execute(query.order_by(invitations.c.expires_at)).mappings()]
