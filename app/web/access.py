"""Who is asking, and what they may see."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fastapi import Request
from sqlalchemy import Connection

from app.store import accounts, members, projects
from app.store.accounts import User
from app.store.errors import RefusedError
from app.store.items import Items
from app.store.members import Role
from app.web.services import services

COOKIE = "silroom"


class SignInNeededError(RefusedError):
    pass


@dataclass(frozen=True)
class Visit:
    """A member's look at one project, in one consistent snapshot."""

    request: Request
    user: User
    role: Role
    project: projects.Heading
    items: Items

    @property
    def connection(self) -> Connection:
        return self.items.connection

    def param(self, name: str) -> str:
        return str(self.request.path_params.get(name) or self.request.query_params.get(name, ""))

    def number(self, name: str, default: int) -> int:
        text = self.param(name)
        return int(text) if text.isdecimal() and len(text) < 10 else default


def _user(request: Request, connection: Connection) -> User:
    if user := accounts.signed_in(connection, request.cookies.get(COOKIE, "")):
        return user
    raise SignInNeededError("You are signed out.")


def current_user(request: Request) -> User:
    with services(request).database.reading() as connection:
        return _user(request, connection)


@contextmanager
def visiting(request: Request, project_id: str) -> Iterator[Visit]:
    with services(request).database.reading() as connection:
        user = _user(request, connection)
        role = members.role(connection, project_id, user.id)
        yield Visit(request, user, role, projects.heading(connection, project_id), Items(connection, project_id))


def check_membership(request: Request, project_id: str) -> User:
    with visiting(request, project_id) as visit:
        return visit.user
