"""Puts the web application together."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from urllib.parse import urlsplit

from fastapi import FastAPI, HTTPException, Request
from fastapi.staticfiles import StaticFiles

from app import __version__
from app.resources import STATIC
from app.store.database import Database
from app.store.database.health import Health
from app.web import actions, api, attachments, errors, stream
from app.web.access_cache import AccessCache
from app.web.body_limits import BodyLimits
from app.web.guard import Guard
from app.web.guest_addresses import GuestAddresses
from app.web.hub import Hub
from app.web.page_cache import PageCache
from app.web.pages import (
    accounts,
    budgets,
    close_out,
    copy_train,
    criteria,
    day,
    documents,
    exchange,
    findings,
    go_to,
    history,
    minutes,
    nodes,
    options,
    overview,
    projects,
    proof,
    questions,
    registers,
    reports,
    revisions,
    sign_in,
    states,
    team,
    worksheets,
)
from app.web.past import Past
from app.web.services import Services, services
from app.worker.jobs import Jobs
from app.worker.recompute import Worker
from app.worker.results import Results

# Some Windows registries call .js plain text, and browsers then refuse the modules.
mimetypes.add_type("text/javascript", ".js")

# Routes are tried in order, so those of a busy workshop come first.
_FEATURES = (
    *(worksheets, actions, stream, states, questions, overview, registers, criteria, findings, proof, minutes, history),
    close_out,
    *(budgets, copy_train, day, go_to, options, revisions, reports, exchange, team, projects, accounts, sign_in),
    *(nodes, documents, attachments),
)


def create_app(
    database: Database,
    *,
    offline: bool,
    public_url: str = "",
    hosts: Sequence[str] = (),
    font_dir: Path | None = None,
    guest_addresses: GuestAddresses | None = None,
) -> FastAPI:
    results = Results()
    shared = Services(
        database,
        results,
        Hub(database),
        AccessCache(database),
        PageCache(),
        Past(results),
        Jobs(database),
        font_dir,
        offline,
        public_url,
        Health(database),
        guest_addresses,
    )

    @asynccontextmanager
    async def lifespan(_app: FastAPI) -> AsyncIterator[None]:
        worker, watching = Worker(database, shared.results), asyncio.create_task(shared.hub.run())
        worker.start()
        yield
        shared.hub.close()
        worker.stop()
        shared.jobs.stop()
        await watching

    app = FastAPI(title="Silroom", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None)
    app.state.services = shared
    app.add_middleware(BodyLimits)
    app.add_middleware(Guard, offline=offline, hosts=[*hosts, urlsplit(public_url).hostname or ""])
    if guest_addresses:
        app.add_middleware(guest_addresses.noting_arrivals)
    errors.install(app)
    # Any hash is answered, since a page may come from a process of another version.
    app.mount("/static/v-{fingerprint}", StaticFiles(directory=STATIC))
    app.mount("/static", StaticFiles(directory=STATIC))
    app.add_api_route("/healthz", _health)
    for feature in _FEATURES:
        app.include_router(feature.router, include_in_schema=False)
    app.include_router(api.router)
    return app


def _health(request: Request) -> dict[str, str]:
    if problem := services(request).health.problem():
        raise HTTPException(503, problem)
    return {"status": "ok"}
