"""The ordinary pages, shown over the study as an option would leave it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from app.model.option import Option
from app.store import projects
from app.store.history import snapshots
from app.store.items import Items
from app.store.options.copies import copy_of
from app.store.options.outline import as_project, stored_contents
from app.store.options.overlay import overlay
from app.study.side_by_side import target_lines
from app.web import study_results
from app.web.access import PageRequest
from app.web.views.open_option import OpenOption

PREFIX = "/in/{option_id}"


@contextmanager
def opened(page_request: PageRequest) -> Iterator[PageRequest]:
    """Notes are still read from the project itself."""
    option = page_request.items.get(Option, page_request.param("option_id"))
    laid, project_id = overlay(stored_contents(page_request.items), option), page_request.project.id
    studies, _ = study_results.studies_if_ready(page_request, [as_project(laid.base), laid.project])
    targets, sifs = (studies[1].recorded, studies[1].solved) if studies else ({}, {})
    moves = [line for line in target_lines(studies) if line.differs] if studies else None
    with copy_of(project_id, laid) as connection:
        snapshots.put_results(connection, project_id, page_request.project.version, targets, sifs)
        project, items = projects.heading(connection, project_id), Items(connection, project_id)
        yield replace(page_request, project=project, items=items, option=OpenOption(laid, moves))
