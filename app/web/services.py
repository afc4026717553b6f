"""What one running application shares between requests."""

from dataclasses import dataclass

from starlette.requests import HTTPConnection

from app.store.database import Database
from app.web.hub import Hub
from app.web.page_cache import PageCache
from app.worker.results import Results


@dataclass(frozen=True)
class Services:
    database: Database
    results: Results
    hub: Hub
    pages: PageCache
    offline: bool


def services(request: HTTPConnection) -> Services:
    found: Services = request.app.state.services
    return found
