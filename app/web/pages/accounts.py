"""One's own account, and an administrator's list of all of them."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from app.model.problems import InvalidInputError, validated
from app.store.people import accounts, credentials, first_account, password_changes, password_links
from app.store.people.accounts import User
from app.web.access import account_holder, administrator, client_address, signed_in
from app.web.pages.sign_in import Typed, signed_in_as
from app.web.rendering import problems_of, render
from app.web.services import services

router = APIRouter()


@router.get("/account")
def account(request: Request) -> Response:
    return _account_page(request, {})


@router.post("/account/password")
def change_password(request: Request, current: Typed = "", password: Typed = "") -> Response:
    user, database = account_holder(request), services(request).database
    if not accounts.check_password(database, user.email or "", current, client_address(request)):
        return _account_page(request, {"current": "This password is wrong."})
    try:
        accounts.set_password(database, user, password, reset_by=None)
    except InvalidInputError as error:
        return _account_page(request, problems_of(error))
    return signed_in_as(request, user.id, "/account?done=password")


@router.post("/account/tokens")
def make_token(request: Request, label: Typed = "") -> Response:
    token = credentials.issue(services(request).database, account_holder(request).id, "api", label or "Unnamed")
    return _account_page(request, {}, token)


@router.post("/account/revoke")
def revoke(request: Request, credential: Typed = "") -> Response:
    credentials.revoke(services(request).database, account_holder(request).id, credential)
    return RedirectResponse("/account", 303)


@router.get("/accounts")
def everyone(request: Request) -> Response:
    return _accounts_page(request, {}, {})


@router.post("/accounts")
def add(request: Request, name: Typed = "", email: Typed = "", password: Typed = "") -> Response:
    """The page sends no password. A program written for release 0.1.0 does."""
    administrator(request)
    typed = {"name": name, "email": email}
    try:
        if not password:
            link = password_links.invite(services(request).database, validated(accounts.Holder, typed))
            return _accounts_page(request, {}, {}, link)
        with services(request).database.writing() as connection:
            first_account.add(connection, validated(accounts.NewAccount, typed | {"password": password}), False)
    except InvalidInputError as error:
        return _accounts_page(request, typed, problems_of(error))
    return RedirectResponse("/accounts", 303)


@router.post("/accounts/{user_id}")
def change(
    request: Request,
    user_id: str,
    step: Annotated[Literal["reset", "disable", "enable", "promote", "demote"], Form()],
    password: Typed = "",
) -> Response:
    """The page sends no password. A program written for release 0.1.0 does, and that is recorded as a reset too."""
    asker, database = administrator(request), services(request).database
    with database.reading() as connection:
        user = accounts.find(connection, user_id)
    if step == "reset" and not password:
        return _accounts_page(request, {}, {}, (user, password_links.reset(database, user, asker)))
    if step == "reset":
        try:
            accounts.set_password(database, user, password, reset_by=asker.author)
        except InvalidInputError as error:
            return _accounts_page(request, {}, {user.id: error.problems[0].cause})
    else:
        disabled = {"disable": True, "enable": False}.get(step, user.disabled)
        is_administrator = {"promote": True, "demote": False}.get(step, user.is_administrator)
        accounts.set_standing(database, user, disabled=disabled, is_administrator=is_administrator)
    return RedirectResponse(f"/accounts?{step}={user.id}", 303)


def _account_page(request: Request, problems: dict[str, str], token: str = "") -> Response:
    user = account_holder(request)
    with services(request).database.reading() as connection:
        held, reset = credentials.held_by(connection, user.id), password_changes.latest_reset(connection, user.id)
    context = {"user": user, "held": held, "own": signed_in(request)[1], "token": token, "problems": problems}
    return render(
        request, "people/account.html", 422 if problems else 200, reset=reset, query=request.query_params, **context
    )


def _accounts_page(
    request: Request, typed: dict[str, str], problems: dict[str, str], link: tuple[User, str] | None = None
) -> Response:
    """`link` is an account, and the token of the link that was just made for it."""
    user, base = administrator(request), services(request).public_url or str(request.base_url).rstrip("/")
    with services(request).database.reading() as connection:
        context = {"user": user, "users": accounts.everyone(connection), "typed": typed, "problems": problems}
    context |= {"link": link and (link[0], f"{base}/password/{link[1]}"), "link_days": password_links.LIFETIME.days}
    context["link_is_local"] = base.startswith(("http://127.0.0.1", "http://localhost", "http://[::1]"))
    return render(request, "people/accounts.html", 422 if problems else 200, query=request.query_params, **context)
