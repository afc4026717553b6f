"""Which accounts a facilitator made by inviting a reviewer. The trail says so."""

from pydantic import BaseModel
from sqlalchemy import Connection, select

from app.store.database.tables import trail
from app.store.history.trail import Action

FACT = "invited"


class Invited(BaseModel, frozen=True):
    """Whoever made the account held its link, and so could have chosen its password."""

    by: str
    by_id: str
    at: str


def of_account(connection: Connection, user_id: str) -> Invited | None:
    """In whichever project it was, since an account can join others."""
    # Facts are canonical JSON, which escapes the quotes inside a value.
    is_theirs = trail.c.facts.contains(f'"{FACT}":["{user_id}"]', autoescape=True)
    query = select(*trail.c["author", "author_id", "at"]).where(trail.c.action == Action.TEAM, is_theirs)
    row = connection.execute(query).first()
    return Invited(by=row.author, by_id=row.author_id, at=row.at) if row else None
