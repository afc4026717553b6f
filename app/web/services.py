"""What one running application shares between requests."""

import threading
from dataclasses import dataclass, field
from pathlib import Path

from starlette.requests import HTTPConnection

from app.store.database import Database
from app.store.database.health import Health
from app.web.access_cache import AccessCache
from app.web.guest_addresses import GuestAddresses
from app.web.hub import Hub
from app.web.page_cache import PageCache
from app.web.past import Past
from app.worker.jobs import Jobs
from app.worker.results import Results


@dataclass(frozen=True)
class Services:
    database: Database
    results: Results
    hub: Hub
    access_cache: AccessCache
    pages: PageCache
    past: Past
    jobs: Jobs
    font_dir: Path | None
    offline: bool
    public_url: str
    """The address that others reach this server by, if it is known."""
    health: Health
    guest_addresses: GuestAddresses | None
    """None if there is a public URL, or if only this computer can reach the server."""
    importing: threading.Lock = field(default_factory=threading.Lock)
    """Held while an upload is parsed, so that several at once take no more memory than one."""


def services(request: HTTPConnection) -> Services:
    found: Services = request.app.state.services
    return found
