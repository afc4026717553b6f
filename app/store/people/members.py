"""Who may see and do what in a project."""

from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import Connection, bindparam, select

from app.store.database.tables import members, users
from app.store.errors import ForbiddenError, NotFoundError

NO_SUCH_PROJECT = "There is no such project, or you are not a member of it."


class Permission(StrEnum):
    READ = "read it"
    COMMENT = "comment"
    EDIT = "change the study"
    SIGN = "sign revisions"
    MANAGE = "do what only a facilitator may"


class Role(StrEnum):
    FACILITATOR = "facilitator"
    SCRIBE = "scribe"
    PARTICIPANT = "participant"
    REVIEWER = "reviewer"

    def may(self, permission: Permission) -> bool:
        special = {Role.SCRIBE: Permission.EDIT, Role.REVIEWER: Permission.SIGN}.get(self)
        return self is Role.FACILITATOR or permission in (Permission.READ, Permission.COMMENT, special)


@dataclass(frozen=True)
class Member:
    id: str
    name: str
    email: str | None
    role: Role
    disabled: bool


_ROLE = select(members.c.role).filter_by(project_id=bindparam("project"), user_id=bindparam("user"))


def require(connection: Connection, project_id: str, user_id: str, permission: Permission) -> Role:
    if not project_id.isalnum() or not (found := connection.scalar(_ROLE, {"project": project_id, "user": user_id})):
        raise NotFoundError(NO_SUCH_PROJECT)
    if not (role := Role(found)).may(permission):
        raise ForbiddenError(f"As a {role} in this project, you cannot {permission}.")
    return role


def team(connection: Connection, project_id: str) -> list[Member]:
    query = select(users.c.id, users.c.name, users.c.email, members.c.role, users.c.disabled).join(members)
    rows = connection.execute(query.where(members.c.project_id == project_id))
    found = [Member(row.id, row.name, row.email, Role(row.role), row.disabled) for row in rows]
    return sorted(found, key=lambda member: (list(Role).index(member.role), member.name.casefold()))
