"""Inviting a reviewer by name and email address."""

from dataclasses import dataclass

from sqlalchemy import select

from app.model.problems import InvalidInputError, invalid
from app.store import changes
from app.store.database import Database
from app.store.database.tables import users
from app.store.history import trail
from app.store.history.trail import Action
from app.store.people import accounts, directory, invited, members, password_links, team
from app.store.people.accounts import Holder, User
from app.store.people.members import Permission, Role


@dataclass(frozen=True)
class Welcome:
    name: str
    token: str = ""
    """Of the link that sets the password. Only a new account has one."""
    invited_by: str = ""
    """Another facilitator, if their invitation made this existing account."""


def invite(database: Database, project_id: str, asker: User, holder: Holder) -> Welcome:
    """An existing account is only given the role. A new one counts as an unknown address, so guessing stays slow."""
    try:
        user_id = directory.id_of(database, asker, holder.email)
    except InvalidInputError:
        return _new_account(database, project_id, asker, holder)
    if user_id == asker.id:
        raise invalid("This is your own address. Whoever issues a revision cannot approve it.", "email")
    with changes.authorised(database, project_id, asker.author, Permission.MANAGE) as connection:
        if not any(one.id == user_id and one.role.may(Permission.SIGN) for one in members.team(connection, project_id)):
            team.record_role(connection, project_id, asker.author, user_id, Role.REVIEWER)
        origin = invited.of_account(connection, user_id)
        inviter = origin.by if origin and origin.by_id != asker.id else ""
        return Welcome(accounts.find(connection, user_id).name, invited_by=inviter)


def _new_account(database: Database, project_id: str, asker: User, holder: Holder) -> Welcome:
    with changes.authorised(database, project_id, asker.author, Permission.MANAGE) as connection:
        if connection.scalar(select(users.c.id).filter_by(email=holder.email)):
            raise invalid("This address cannot be invited. Check it, or ask an administrator.", "email")
        user = accounts.create(connection, holder)
        words = f"Invited {user.name}, with a new account."
        trail.note(connection, project_id, asker.author, Action.TEAM, words, {invited.FACT: [user.id]})
        team.record_role(connection, project_id, asker.author, user.id, Role.REVIEWER)
        return Welcome(user.name, password_links.issue(connection, user))
