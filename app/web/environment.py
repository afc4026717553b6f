"""The Jinja environment, and the names and filters that templates may use."""

from collections.abc import Iterable, Sequence

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from app import __version__, charts
from app.methods.lopa.chains import links
from app.methods.registry import METHODS
from app.methods.risk_matrix.grid import grid_of
from app.model import criteria, figures, library, machinery, minutes, prevention, risk_graph, sif, text
from app.model.parts import Row
from app.model.portable import portable
from app.model.quantities import as_typed
from app.model.sil import Sil, band_limits
from app.resources import TEMPLATES
from app.store.edits.accept_edit import NEVER_ACCEPTED
from app.study.sif_status import FLAGS
from app.study.targets import budgets_in_words
from app.web import glossary, guard, import_marks, static_files, views
from app.web.row_cache import kept_row
from app.worker.results import FAILED


def _element_id(path: Iterable[str | list[str]]) -> str:
    """The same for a field in every rendering, which is how a morph keeps its focus and text."""
    steps = (step if isinstance(step, str) else step[-1] for step in path)
    return "-".join(
        step if step.isascii() and step.replace("_", "").isalnum() else step.encode().hex() for step in steps
    )


def _shown(rows: Sequence[Row], row_id: str | None) -> Row | None:
    """The row that the address asks for, or else the first."""
    return next((row for row in rows if row.id == row_id), rows[0] if rows else None)


def _and_more(rows: Sequence[object], shown: int) -> str:
    """What follows a list of which only the first few are shown."""
    return f" and {len(rows) - shown} more" if len(rows) > shown else ""


def _true_or_false(value: object) -> str:
    """As an ARIA attribute spells it."""
    return "true" if value else "false"


templates = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
templates.filters.update(
    figure=figures.figure,
    at_most=figures.at_most,
    at_least=figures.at_least,
    figure_beside=figures.figure_beside,
    against_limit=figures.against_limit,
    how_often=figures.how_often,
    percent=figures.percent,
    part_of=figures.part_of,
    capitalised=text.capitalised,
    typed=as_typed,
    listed=text.listed,
    counted=text.counted,
    portable=portable,
    element_id=_element_id,
    shown=_shown,
    and_more=_and_more,
    true_or_false=_true_or_false,
    explained=glossary.explained,
    unbroken=glossary.unbroken,
)
templates.tests.update(imported=import_marks.is_imported)
templates.globals.update(
    release=__version__,
    methods=METHODS,
    guard=guard,
    static=static_files.PREFIX,
    glossary=glossary,
    kept_row=kept_row,
    charts=charts,
    views=views,
    links=links,
    grid_of=grid_of,
    budgets_in_words=budgets_in_words,
    band_limits=band_limits,
    SILS=list(Sil),
    MODES=sif.MODES,
    FLAGS=FLAGS,
    NEVER_ACCEPTED=NEVER_ACCEPTED,
    PRIORITIES=minutes.PRIORITIES,
    NOTE_TYPES=minutes.NOTE_TYPES,
    LAYER_KINDS=prevention.LAYER_KINDS,
    LAYER_STATUSES=prevention.LAYER_STATUSES,
    LIMIT_BASES=criteria.LIMIT_BASES,
    FAILED=FAILED,
    CAUSE_KINDS=prevention.CAUSE_KINDS,
    PARAMETERS=risk_graph.PARAMETERS,
    OUTCOMES=risk_graph.OUTCOMES,
    machinery=machinery,
    LIBRARY_USES=library.USES,
    USUAL_THRESHOLDS=criteria.USUAL_THRESHOLDS,
)
