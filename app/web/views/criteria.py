"""For the pages of the risk criteria."""

from collections.abc import Iterable

from app.model.library import Typical
from app.model.portable import portable
from app.model.prevention import CAUSE_KINDS, LAYER_KINDS


def kinds_of(typical: Typical) -> dict[str, str]:
    return dict(CAUSE_KINDS if typical.use == "cause" else LAYER_KINDS)


def library_edits(generic: Iterable[Typical]) -> list[dict[str, object]]:
    """They copy the generic library into the project."""
    return [{"op": "add", "path": ["criteria", "criteria", "library"], "values": portable(row)} for row in generic]
