"""The first account, signing in and signing out."""

import re
from typing import Annotated

from fastapi import APIRouter, Form, Request, Response
from fastapi.responses import RedirectResponse

from app.model.problems import InvalidInputError, validated
from app.store import accounts
from app.store.errors import NotFoundError
from app.web.access import COOKIE
from app.web.rendering import render
from app.web.services import services

router = APIRouter()

Typed = Annotated[str, Form()]


@router.get("/setup/{token}")
def setup_form(request: Request, token: str) -> Response:
    _require_live_link(request, token)
    return render(request, "setup.html", typed={}, problems={})


@router.post("/setup/{token}")
def setup(request: Request, token: str, name: Typed = "", email: Typed = "", password: Typed = "") -> Response:
    _require_live_link(request, token)
    typed = {"name": name, "email": email}
    try:
        account = validated(accounts.NewAccount, typed | {"password": password})
    except InvalidInputError as error:
        problems = {place[0]: cause for place, cause in error.problems}
        return render(request, "setup.html", 422, typed=typed, problems=problems)
    return _signed_in(request, accounts.create_first(services(request).database, token, account).id, "/")


@router.get("/sign-in")
def sign_in_form(request: Request) -> Response:
    with services(request).database.reading() as connection:
        return render(request, "sign_in.html", typed={}, problems={}, any_accounts=accounts.any_exist(connection))


@router.post("/sign-in")
def sign_in(request: Request, email: Typed = "", password: Typed = "") -> Response:
    if user_id := accounts.check_password(services(request).database, email, password):
        return _signed_in(request, user_id, request.query_params.get("next", "/"))
    problems = {"password": "The email address or the password is wrong."}
    return render(request, "sign_in.html", 422, typed={"email": email}, problems=problems, any_accounts=True)


@router.post("/sign-out")
def sign_out(request: Request) -> Response:
    accounts.sign_out(services(request).database, request.cookies.get(COOKIE, ""))
    response = RedirectResponse("/sign-in", 303)
    response.delete_cookie(COOKIE)
    return response


def _require_live_link(request: Request, token: str) -> None:
    with services(request).database.reading() as connection:
        if not accounts.setup_token_is_live(connection, token):
            raise NotFoundError(accounts.LINK_SPENT)


def _signed_in(request: Request, user_id: str, destination: str) -> Response:
    is_ours = re.fullmatch(r"/(?:[a-z][^\\\s]*)?", destination)
    response = RedirectResponse(destination if is_ours else "/", 303)
    response.set_cookie(
        COOKIE,
        accounts.sign_in(services(request).database, user_id),
        max_age=int(accounts.SIGN_IN_LIFETIME.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https",
    )
    return response
