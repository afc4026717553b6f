"""`silroom serve`."""

import logging
from contextlib import suppress

import typer

from app.exchange.examples import EXAMPLES, example_project
from app.model.problems import invalid
from app.store import accounts, projects
from app.store.database import Database
from app.web.application import create_app
from app.web.server import Server, listen


def serve(database: Database, host: str, port: int, *, demo: bool, offline: bool) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    try:
        listener = listen(host, port)
    except OSError as error:
        raise invalid(f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port.") from None
    if demo:
        _add_examples(database)
    shown_host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    address = f"http://{f'[{shown_host}]' if ':' in shown_host else shown_host}:{listener.getsockname()[1]}"
    typer.echo(f"Silroom is at {address} (Ctrl+C stops it)")
    typer.echo(f"Data: {database.engine.url.render_as_string(hide_password=True)}")
    if token := accounts.issue_setup_token(database):
        typer.echo(f"\nCreate the first account with this one-time link:\n  {address}/setup/{token}\n")
    with suppress(KeyboardInterrupt):
        Server(create_app(database, offline=offline)).run([listener])


def _add_examples(database: Database) -> None:
    with database.reading() as connection:
        if projects.headings(connection):
            return
    # The list shows the newest first.
    for key in reversed(EXAMPLES):
        projects.create(database, projects.COMMAND_LINE, example_project(key), "an example")
