"""Who may see and change a project."""

from enum import StrEnum

from sqlalchemy import Connection, insert, select

from app.store.errors import ForbiddenError, NotFoundError
from app.store.tables import members, projects, users

NO_SUCH_PROJECT = "There is no such project, or you are not a member of it."


class Role(StrEnum):
    FACILITATOR = "facilitator"
    SCRIBE = "scribe"
    PARTICIPANT = "participant"
    REVIEWER = "reviewer"

    @property
    def may_edit(self) -> bool:
        return self in (Role.FACILITATOR, Role.SCRIBE)


def role(connection: Connection, project_id: str, user_id: str) -> Role:
    query = select(members.c.role).filter_by(project_id=project_id, user_id=user_id)
    if not project_id.isalnum() or not (found := connection.scalar(query)):
        raise NotFoundError(NO_SUCH_PROJECT)
    return Role(found)


def require_editor(connection: Connection, project_id: str, user_id: str) -> None:
    if not (held := role(connection, project_id, user_id)).may_edit:
        raise ForbiddenError(f"As a {held}, you can read this project but not change it.")


def add(connection: Connection, project_id: str, user_id: str, new_role: Role) -> None:
    connection.execute(insert(members).values(project_id=project_id, user_id=user_id, role=new_role))


def hand_to_administrators(connection: Connection) -> None:
    """A project made from the command line has no member, so administrators become its facilitators."""
    unowned = select(projects.c.id).where(projects.c.id.not_in(select(members.c.project_id)))
    administrators = connection.scalars(select(users.c.id).where(users.c.is_administrator)).all()
    for project_id in connection.scalars(unowned).all():
        for user_id in administrators:
            add(connection, project_id, user_id, Role.FACILITATOR)
