"""An option's changes as sentences."""

from collections.abc import Iterator
from typing import Any

from app.model.parts import Part, Path, Row
from app.model.places import place_in_words
from app.model.quantities import as_typed
from app.model.text import TAG_LENGTH, listed
from app.store.options.outline import split_place
from app.store.options.overlay import Overlay
from app.store.options.steps import Fit

_LONGEST_QUOTE = 300


def sentence(laid: Overlay, fit: Fit) -> str:
    change = fit.change
    key, inside = split_place(fit.place) if len(fit.place) == len(change.path) else (None, ())
    before, after = (laid.base.get(key), laid.contents.get(key)) if key else (None, None)
    is_new = change.action == "add" or not before or _at(before, inside[:-1]) is None
    item = after if is_new else before
    is_found = item is not None and (fit.is_made or change.action != "add" or isinstance(change.now, str))
    is_found = is_found and (fit.is_made or _has_fields(item, inside))
    place = place_in_words(item, inside) if item and is_found else change.label
    place = _shortened(place, change.path)
    if change.action == "order":
        return f"Put {place} in the order {_quoted(change.now)}."
    if change.action == "set":
        # A default is not stored, but it has a name: a layer's status is "existing".
        was = _quoted(change.was or (_at(before, inside) if fit.is_made else None))
        now = _quoted(change.now or (_at(after, inside) if fit.is_made else None))
        if not was:
            return f"Set {place} to {now or 'its usual value'}."
        return f"Change {place} from {was} to {now}." if now else f"Clear {place}, which is {was}."
    verb, towards = ("Add", "to") if change.action == "add" else ("Remove", "from")
    if item and is_found and inside and not isinstance(_at(item, inside), Row):
        return f"{verb} {change.path[-1]} {towards} {_shortened(place_in_words(item, inside[:-1]), change.path)}."
    own = ", ".join(_particulars(change.now, change.path[-1])) if isinstance(change.now, dict) else ""
    return f"{verb} {place}{f' ({own})' if own else ''}."


def _shortened(place: str, names: list[str]) -> str:
    """A cause's name can be a paragraph."""
    for name in (name for name in names if len(name) > TAG_LENGTH):
        place = place.replace(name, f"“{name[:TAG_LENGTH].rsplit(' ', 1)[0]}…”")
    return place


def _has_fields(item: Any, path: Path) -> bool:
    """A file may name a field that does not exist."""
    holders = (_at(item, path[:at]) for at in range(len(path)))
    return all(
        step in type(holder).model_fields if isinstance(holder, Part) else holder is not None
        for holder, step in zip(holders, path, strict=True)
    )


def _at(node: Any, path: Path) -> Any:
    for step in path:
        if isinstance(node, list):
            node = next((row for row in node if isinstance(row, Row) and row.id == step), None)
        else:
            node = (
                node.get(step)
                if isinstance(node, dict)
                else getattr(node, step, None)
                if isinstance(node, Part)
                else None
            )
    return node


def _quoted(value: Any) -> str:
    if isinstance(value, list):
        return listed(map(_quoted, value), most=20)
    text = ", ".join(_particulars(value)) if isinstance(value, dict) else " ".join(as_typed(value).split())
    text = text[:_LONGEST_QUOTE] + ("…" if text[_LONGEST_QUOTE:] else "")
    return f"“{text}”" if " " in text else text


def _particulars(fields: dict[str, Any], address: str = "", lead: str = "") -> Iterator[str]:
    # Stored fields are in the order of the alphabet, and the name tells most.
    for name, value in sorted(fields.items(), key=lambda pair: pair[0] not in ("name", "value")):
        words = name.upper() if name in ("pfd", "sif") else name.replace("_", " ")
        words = lead if name == "value" else f"{lead} {words}".strip()
        if isinstance(value, dict):
            yield from _particulars(value, lead=words)
        elif not (name in ("tag", "name") and value == address):
            yield f"{words} {_quoted(value)}".strip()
