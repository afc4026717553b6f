"""Getting in: the first account, choosing a password, signing in and out, and joining by a guest link."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from app.model.problems import InvalidInputError, validated
from app.store import projects
from app.store.errors import ThrottledError
from app.store.people import accounts, credentials, first_account, password_links, team
from app.web.access import COOKIE, client_address, identify
from app.web.rendering import problems_of, render
from app.web.services import services

router = APIRouter()

Typed = Annotated[str, Form()]


@router.get("/setup/{token}")
def setup_form(request: Request, token: str) -> Response:
    with services(request).database.reading() as connection:
        first_account.require_live(connection, token)
    return render(request, "people/setup.html", typed={}, problems={})


@router.post("/setup/{token}")
def setup(request: Request, token: str, name: Typed = "", email: Typed = "", password: Typed = "") -> Response:
    setup_form(request, token)
    typed = {"name": name, "email": email}
    try:
        account = validated(accounts.NewAccount, typed | {"password": password})
    except InvalidInputError as error:
        return render(request, "people/setup.html", 422, typed=typed, problems=problems_of(error))
    return signed_in_as(request, first_account.create(services(request).database, token, account).id, "/")


@router.get("/password/{token}")
def password_form(request: Request, token: str) -> Response:
    return _password_page(request, token, {})


@router.post("/password/{token}")
def choose_password(request: Request, token: str, password: Typed = "") -> Response:
    try:
        user = password_links.use(services(request).database, token, password)
        return signed_in_as(request, user.id, request.query_params.get("next", "/"))
    except InvalidInputError as error:
        return _password_page(request, token, problems_of(error))


def _password_page(request: Request, token: str, problems: dict[str, str]) -> Response:
    with services(request).database.reading() as connection:
        holder = password_links.holder(connection, token)
    return render(request, "people/password.html", 422 if problems else 200, holder=holder, problems=problems)


@router.get("/sign-in")
def sign_in_form(request: Request) -> Response:
    with services(request).database.reading() as connection:
        return render(
            request, "people/sign_in.html", typed={}, problems={}, any_accounts=first_account.exists(connection)
        )


@router.post("/sign-in")
def sign_in(request: Request, email: Typed = "", password: Typed = "") -> Response:
    status, problem = 422, "The email address or the password is wrong."
    try:
        if user := accounts.check_password(services(request).database, email, password, client_address(request)):
            return signed_in_as(request, user.id, request.query_params.get("next", "/"))
    except ThrottledError as error:
        status, problem = 429, str(error)
    return render(
        request,
        "people/sign_in.html",
        status,
        typed={"email": email},
        problems={"password": problem},
        any_accounts=True,
    )


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    with services(request).database.reading() as connection:
        found = identify(request, connection)
    if found:
        credentials.revoke(services(request).database, found[0].id, found[1])
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE)
    return response


@router.get("/join/{token}")
def join_form(request: Request, token: str) -> Response:
    return _join_page(request, token, {}, {})


@router.post("/join/{token}")
def join(request: Request, token: str, name: Typed = "") -> Response:
    with services(request).database.reading() as connection:
        user, _ = identify(request, connection) or (None, "")
    try:
        project_id, user_id = team.join(services(request).database, token, user, name)
    except InvalidInputError as error:
        return _join_page(request, token, {"name": name}, problems_of(error))
    if user and user.id == user_id:
        return RedirectResponse(f"/projects/{project_id}", 303)
    return signed_in_as(request, user_id, f"/projects/{project_id}")


def _join_page(request: Request, token: str, typed: dict[str, str], problems: dict[str, str]) -> Response:
    with services(request).database.reading() as connection:
        project = projects.heading(connection, team.invitation(connection, token).project_id)
        user, _ = identify(request, connection) or (None, "")
    context = {"project": project, "user": user, "typed": typed, "problems": problems}
    return render(request, "people/join.html", 422 if problems else 200, **context)


def signed_in_as(request: Request, user_id: str, destination: str) -> Response:
    is_ours = re.fullmatch(r"/(?:[a-z][^\\\s]*)?", destination)
    response = RedirectResponse(destination if is_ours else "/", 303)
    label = f"{client_address(request)} {request.headers.get('user-agent', '')}"
    response.set_cookie(
        COOKIE,
        credentials.issue(services(request).database, user_id, "sign-in", label),
        max_age=int(credentials.LIFETIMES["sign-in"].total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https" or services(request).public_url.startswith("https:"),
    )
    return response
