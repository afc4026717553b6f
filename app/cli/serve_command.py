"""`silroom serve`."""

import gc
import ipaddress
import logging
import signal
from collections.abc import Iterator
from contextlib import suppress

import typer

from app.exchange.examples import EXAMPLES, example_project
from app.model.problems import invalid
from app.settings import Settings
from app.store import projects
from app.store.database import Database
from app.store.history.trail import COMMAND_LINE
from app.store.people import first_account
from app.web.application import create_app
from app.web.guest_addresses import EVERY_ADDRESS, GuestAddresses, firewall_advice, http_url
from app.web.server import Server, listen


def serve(database: Database, settings: Settings, host: str, port: int, *, demo: bool) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    try:
        listener = listen(host, port)
    except OSError as error:
        raise invalid(f"Cannot listen on {host}, port {port}: {error.strerror}. Try another --port.") from None
    if demo:
        _add_examples(database)
    bound, port = listener.getsockname()[:2]
    address = http_url(EVERY_ADDRESS.get(host, host), port)
    is_private = ipaddress.ip_address(bound).is_loopback
    room = (
        None if settings.public_url or is_private else GuestAddresses(bound if bound in EVERY_ADDRESS else host, port)
    )
    typer.echo(f"Silroom is at {address} (Ctrl+C stops it)")
    typer.echo(f"Data: {database.place}")
    typer.echo("\n".join(_how_to_share(settings.public_url, room)))
    if token := first_account.issue_token(database):
        links = [f"  {name}/setup/{token}\n" for name in dict.fromkeys([address, settings.public_url]) if name]
        typer.echo("\nCreate the first account with this one-time link:\n" + "or, from elsewhere:\n".join(links))
        typer.echo("If you had an account already, this is not your earlier database. See Upgrade in docs/deploy.md.")
    app = create_app(
        database,
        offline=settings.offline,
        public_url=settings.public_url,
        hosts=[*settings.hosts, host],
        font_dir=settings.font_dir,
        guest_addresses=room,
    )
    # uvicorn raises the signal again once it has stopped. These would then kill before the database is closed.
    for name in signal.Signals.__members__.keys() & {"SIGTERM", "SIGBREAK"}:
        signal.signal(signal.Signals[name], signal.default_int_handler)
    # What has been loaded stays for good, so no collection need look at it again.
    gc.freeze()
    with suppress(KeyboardInterrupt):
        Server(app, settings.trusted_proxies, owns_process=True).run([listener])


def _how_to_share(public_url: str, room: GuestAddresses | None) -> Iterator[str]:
    choices = room.choices() if room else []
    if not (shared := choices[0].url if choices else public_url):
        yield "Only this computer can reach it. To let the room in, start it with --host 0.0.0.0."
        return
    yield f"The address to share is {shared}. Guests join by a link or QR code from Project › Team."
    if len(choices) > 1:
        yield "This computer has several addresses. Choose the room's network on that page:"
        yield from (f"  {choice.url}  {choice.description}" for choice in choices)
    if room:
        yield firewall_advice(room.port)
    if shared.startswith("http:"):
        yield "That is plain HTTP, so use it only on a network that you trust."


def _add_examples(database: Database) -> None:
    with database.alone() as connection:
        if projects.headings(connection):
            return
        # The list shows the newest first.
        for key in reversed(EXAMPLES):
            projects.create(database, COMMAND_LINE, example_project(key), "an example")
