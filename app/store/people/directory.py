"""Finding an account to add to a team, without showing anyone the whole list."""

from sqlalchemy import Connection, func, insert, select

from app.model.parts import new_id
from app.model.problems import invalid
from app.store.canonical import timestamp
from app.store.database import Database
from app.store.database.tables import attempts, members, users
from app.store.errors import RefusedError, ThrottledError
from app.store.people import accounts, invited, password_changes
from app.store.people.accounts import THROTTLE_WINDOW, User
from app.store.people.members import Role

MOST_MISSES = 20


def known_to(connection: Connection, user: User) -> list[User]:
    """Those whose addresses this person can see already: the teams that they lead, or for an administrator all."""
    led = select(members.c.project_id).filter_by(user_id=user.id, role=Role.FACILITATOR)
    colleagues = set(connection.scalars(select(members.c.user_id).where(members.c.project_id.in_(led))))
    return [account for account in accounts.everyone(connection) if user.is_administrator or account.id in colleagues]


def id_of(database: Database, asker: User, email: str) -> str:
    """By the whole address. Misses are counted, so that the list cannot be guessed either."""
    who, email = {"account": f"search by {asker.id}", "address": f"search by {asker.id}"}, email.strip().lower()
    with database.writing() as connection:
        misses = select(func.count()).select_from(attempts).filter_by(**who)
        if (connection.scalar(misses.where(attempts.c.at > timestamp(-THROTTLE_WINDOW))) or 0) >= MOST_MISSES:
            raise ThrottledError("Too many of these addresses had no account. Wait 15 minutes.")
        query = select(users.c.id).filter_by(email=email, disabled=False)
        if email.isprintable() and (found := connection.scalar(query)):
            _require_vouched(connection, asker, str(found))
            return str(found)
        connection.execute(insert(attempts).values(id=new_id(), at=timestamp(), **who))
    raise invalid("No account has this email address. Check it, or ask an administrator to add one.", "user")


def _require_vouched(connection: Connection, asker: User, user_id: str) -> None:
    """Anyone can invite any address, and so could wait under it to be added to another's project."""
    origin = invited.of_account(connection, user_id)
    if not origin or origin.by_id == asker.id or password_changes.latest_reset(connection, user_id):
        return
    is_known = any(known.id == user_id for known in known_to(connection, asker))
    if not (is_known or accounts.find(connection, origin.by_id).is_administrator):
        raise RefusedError(
            "Another facilitator's invitation made this account, so Silroom cannot tell who holds it. "
            "Ask an administrator to give its owner a new password link, and then add it."
        )
