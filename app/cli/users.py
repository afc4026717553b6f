"""`silroom user`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.context import open_database, read_database

if TYPE_CHECKING:
    from app.store.database import Database
    from app.store.people.accounts import User

commands = typer.Typer(no_args_is_help=True, help="Manage accounts. A password is asked for, or read from a pipe.")

Email = Annotated[str, typer.Argument(help="The account's email address.")]


@commands.command()
def add(
    email: Email,
    name: Annotated[str, typer.Option(help="As the history will show it.", prompt=True)],
    admin: Annotated[bool, typer.Option("--admin", help="Let it manage accounts. The first always can.")] = False,
) -> None:
    """Add an account."""
    from app.model.problems import validated
    from app.store.people import accounts, first_account

    with open_database(create=True) as database:
        account = validated(accounts.NewAccount, {"name": name, "email": email, "password": _new_password()})
        with database.writing() as connection:
            typer.echo(f"Added {first_account.add(connection, account, admin).email}.")


@commands.command("reset-password")
def reset_password(email: Email) -> None:
    """Set a new password, and end the account's sign-ins and tokens."""
    from app.store.people import accounts

    with _account(email) as (database, user):
        accounts.set_password(database, user, _new_password())
    typer.echo(f"Set the password of {user.email}.")


@commands.command()
def disable(email: Email) -> None:
    """Shut an account out. Its history and signatures stay."""
    _set_disabled(email, True)


@commands.command()
def enable(email: Email) -> None:
    """Let a disabled account in again."""
    _set_disabled(email, False)


@commands.command()
def facilitate(email: Email, project: Annotated[str, typer.Argument(help="Its id or name.")]) -> None:
    """Make someone a facilitator of a project, such as when its only one has left."""
    from app.store import projects
    from app.store.history.trail import COMMAND_LINE
    from app.store.people import team
    from app.store.people.members import Role

    with _account(email) as (database, user):
        with database.reading() as connection:
            project_id = projects.find(connection, project)
        team.set_role(database, project_id, COMMAND_LINE, user.id, Role.FACILITATOR)
    typer.echo(f"{user.name} is a facilitator of {project}.")


@commands.command("list")
def list_accounts() -> None:
    """List the accounts."""
    from app.store.people import accounts

    with read_database() as database, database.reading() as connection:
        for user in accounts.everyone(connection):
            marks = {"administrator": user.is_administrator, "disabled": user.disabled}
            typer.echo("  ".join([str(user.email), user.name, *(mark for mark, is_set in marks.items() if is_set)]))


def _set_disabled(email: str, disabled: bool) -> None:
    from app.store.people import accounts

    with _account(email) as (database, user):
        accounts.set_standing(database, user, disabled=disabled, is_administrator=user.is_administrator)
    typer.echo(f"{'Disabled' if disabled else 'Enabled'} {user.email}.")


@contextmanager
def _account(email: str) -> Iterator[tuple["Database", "User"]]:
    from app.store.people import accounts

    with open_database() as database:
        with database.reading() as connection:
            user = accounts.find(connection, email)
        yield database, user


def _new_password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
    return sys.stdin.readline().rstrip("\r\n")
