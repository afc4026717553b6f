"""Who is asking, and what they may see."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from fastapi import Request
from sqlalchemy import Connection

from app.model.minutes import Minute
from app.model.parts import Item, Kind
from app.model.sif import Sif
from app.store import projects
from app.store.errors import ForbiddenError, RefusedError
from app.store.items import Items, Key
from app.store.people import credentials, members
from app.store.people.accounts import User
from app.store.people.members import Permission, Role
from app.store.queries import notes
from app.store.review import review_notes
from app.store.review.covers import Cover
from app.web.services import services
from app.web.views.open_option import OpenOption

COOKIE = "silroom"
API = "/api/v1"


class SignInNeededError(RefusedError):
    pass


@dataclass(frozen=True)
class PageRequest:
    """A member's look at one project, in one consistent snapshot."""

    request: Request
    user: User
    credential_id: str
    role: Role
    project: projects.Heading
    items: Items
    minutes: Items
    """Where its notes are read. The pages of a revision show those of the draft, since the review adds to them."""
    stored: Connection
    """To the database itself, also where `items` reads an earlier version or an option."""
    revision: Cover | None = None
    """The one that is being browsed, if any."""
    option: OpenOption | None = None
    """The one that the page is inside, if any. `items` then holds the study as that option would leave it."""

    @property
    def connection(self) -> Connection:
        return self.items.connection

    def notes_about(self, *named: Item) -> list[Minute]:
        return self._notes_naming([Key(item.item_kind, item.id) for item in named])

    def notes_of_sif(self, sif: Sif) -> list[Minute]:
        """With the actions that name no SIF, but one of its assessments or hazards."""
        own = notes.assessments_of(self.items, sif)
        hazards = filter(None, (self.items.key_for(Kind.HAZARD, assessment.hazard) for assessment in own))
        near = [note for note in self.notes_about(*own) if not note.sif]
        near += [note for note in self._notes_naming(list(hazards)) if not note.sif and not note.assessment]
        return sorted(
            [*self.notes_about(sif), *(note for note in near if note.type == "action")], key=lambda note: note.position
        )

    def _notes_naming(self, keys: list[Key]) -> list[Minute]:
        if not self.revision:
            return notes.naming(self.minutes, keys)
        kept = review_notes.about(self.items, self.minutes, self.revision, [key.id for key in keys])
        # The draft's copy of a note has its latest status.
        return list({note.id: note for note in [*kept, *notes.naming(self.minutes, keys)]}.values())

    def param(self, name: str) -> str:
        return str(self.request.path_params.get(name) or self.request.query_params.get(name, ""))

    def number(self, name: str, default: int) -> int:
        text = self.param(name)
        if (name, text) == ("page", "last"):
            return 10**9
        return int(text) if text.isdecimal() and len(text) < 10 else default


def identify(request: Request, connection: Connection) -> tuple[User, str] | None:
    """The user and their credential's id. The API takes only a token, and pages only the cookie."""
    if not request.url.path.startswith(API):
        return credentials.holder(connection, request.cookies.get(COOKIE, ""), "sign-in")
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return credentials.holder(connection, token.strip(), "api") if scheme.lower() == "bearer" else None


def _known(request: Request, connection: Connection) -> tuple[User, str]:
    if found := identify(request, connection):
        # A page names the user who opened it: see page_user.py.
        if request.headers.get("silroom-user", found[0].id) != found[0].id:
            raise SignInNeededError("Someone else has signed in since this page was opened. Reload the page.")
        return found
    is_api = request.url.path.startswith(API)
    raise SignInNeededError("Send a personal token as “Authorization: Bearer …”." if is_api else "You are signed out.")


def signed_in(request: Request) -> tuple[User, str]:
    with services(request).database.reading() as connection:
        return _known(request, connection)


def account_holder(request: Request) -> User:
    if (user := signed_in(request)[0]).is_guest:
        raise ForbiddenError("A guest cannot do this. An administrator can give you an account.")
    return user


def administrator(request: Request) -> User:
    if not (user := signed_in(request)[0]).is_administrator:
        raise ForbiddenError("Only an administrator can manage accounts.")
    return user


@contextmanager
def checked_request(
    request: Request, project_id: str, permission: Permission = Permission.READ
) -> Iterator[PageRequest]:
    with services(request).database.reading() as connection:
        user, credential_id = _known(request, connection)
        role = members.require(connection, project_id, user.id, permission)
        project = projects.heading(connection, project_id)
        items = Items(connection, project_id)
        yield PageRequest(request, user, credential_id, role, project, items, minutes=items, stored=connection)


def member(request: Request, project_id: str, permission: Permission = Permission.READ) -> User:
    with checked_request(request, project_id, permission) as page_request:
        return page_request.user


def client_address(request: Request) -> str:
    return request.client.host if request.client else ""
