"""A cause leads to every consequence unless someone said otherwise, also where the study and an option each did half.

An option may add a cause while the study limits a consequence to some causes, or the other way round.
"""

from collections.abc import Iterable

from app.model.hazard import Hazard
from app.model.option import Option
from app.model.parts import Item
from app.store.items import Key
from app.store.options.outline import Contents
from app.store.options.overlay import Overlay, overlay
from app.store.options.recording import recorded

CausePath = tuple[str, str]
"""The ids of a cause and of a consequence."""


def paths_differ(before: Item | None, after: Item | None) -> bool:
    return _paths(before) != _paths(after)


def with_paths_kept(earlier: Overlay, study: Contents, option: Option, edited: Iterable[Key]) -> Option:
    """`earlier` is the option over the study as it was before these items were `edited`."""
    laid, mended = overlay(study, option), dict[Key, Item | None]()
    for key in edited:
        if not isinstance(hazard := laid.contents.get(key), Hazard):
            continue
        cut_by_option = _cut(earlier.contents.get(key)) - _cut(earlier.base.get(key))
        if unasked := _cut(hazard) - _cut(study.get(key)) - cut_by_option:
            rows = []
            for row in hazard.consequences:
                names = [cause.name for cause in hazard.causes if (cause.id, row.id) in unasked]
                rows.append(row.model_copy(update={"causes": list(dict.fromkeys(row.causes + names))}))
            mended[key] = hazard.model_copy(update={"consequences": rows})
    return recorded(laid, mended) if mended else option


def _paths(item: Item | None) -> dict[CausePath, bool]:
    """Whether each cause leads to each consequence."""
    if not isinstance(item, Hazard):
        return {}
    return {
        (cause.id, row.id): row.follows_from(cause) for cause in item.causes if cause.name for row in item.consequences
    }


def _cut(item: Item | None) -> set[CausePath]:
    return {path for path, leads in _paths(item).items() if not leads}
