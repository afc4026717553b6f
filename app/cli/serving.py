"""`silroom serve`."""

import gc
import ipaddress
import logging
import signal
import socket
from contextlib import suppress

import typer

from app.exchange.examples import EXAMPLES, example_project
from app.model.problems import invalid
from app.settings import Settings
from app.store import first_account, projects
from app.store.database import Database
from app.store.trail import COMMAND_LINE
from app.web.application import create_app
from app.web.server import Server, listen

_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve(database: Database, settings: Settings, host: str, port: int, *, demo: bool) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    try:
        listener = listen(host, port)
    except OSError as error:
        raise invalid(f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port.") from None
    if demo:
        _add_examples(database)
    bound, port = listener.getsockname()[:2]
    address = _url(_EVERY_ADDRESS.get(host, host), port)
    shared = settings.public_url
    if not shared and not ipaddress.ip_address(bound).is_loopback:
        shared = _url(_network_name() if host in _EVERY_ADDRESS else host, port)
    typer.echo(f"Silroom is at {address} (Ctrl+C stops it)")
    typer.echo(f"Data: {database.address}")
    if shared:
        typer.echo(f"The address to share is {shared}. Guests join by a link or QR code from Project › Team.")
    else:
        typer.echo("Only this computer can reach it. To let the room in, start it with --host 0.0.0.0.")
    if shared.startswith("http:"):
        typer.echo("That is plain HTTP, so use it only on a network that you trust.")
    if token := first_account.issue_token(database):
        links = [f"  {one}/setup/{token}\n" for one in dict.fromkeys([address, settings.public_url]) if one]
        typer.echo("\nCreate the first account with this one-time link:\n" + "or, from elsewhere:\n".join(links))
    app = create_app(
        database, offline=settings.offline, public_url=shared, hosts=[*settings.hosts, host], font_dir=settings.font_dir
    )
    # uvicorn raises the signal again once it has stopped. These would then kill before the database is closed.
    for name in signal.Signals.__members__.keys() & {"SIGTERM", "SIGBREAK"}:
        signal.signal(signal.Signals[name], signal.default_int_handler)
    # What has been loaded stays for good, so no collection need look at it again.
    gc.freeze()
    with suppress(KeyboardInterrupt):
        Server(app, settings.trusted_proxies, owns_process=True).run([listener])


def _url(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}"


def _network_name() -> str:
    """This computer's address as others see it, or else its name."""
    name = socket.gethostname()
    with suppress(OSError):
        return next((one for one in socket.gethostbyname_ex(name)[2] if not one.startswith("127.")), name)
    return name


def _add_examples(database: Database) -> None:
    with database.alone() as connection:
        if projects.headings(connection):
            return
        # The list shows the newest first.
        for key in reversed(EXAMPLES):
            projects.create(database, COMMAND_LINE, example_project(key), "an example")
