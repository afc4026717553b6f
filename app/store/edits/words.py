"""Says what a change did, as the history shows it."""

from collections.abc import Iterator
from typing import Any

from app.model.criteria import LIMIT_BASES
from app.model.minutes import CLOSURE_FIELDS
from app.model.parts import Item, Kind
from app.model.places import item_in_words, place_in_words
from app.model.prevention import CAUSE_KINDS, LAYER_KINDS
from app.model.quantities import as_typed
from app.model.text import listed
from app.store.edits.draft import Draft, node_at
from app.store.errors import NotFoundError
from app.store.history.patches import Patch
from app.store.items import Key

_MOST_LINES = 12
_LONGEST_QUOTE = 300


def describe(draft: Draft, patches: list[Patch]) -> list[str]:
    # The entry itself says who closed a note, and when.
    patches = [patch for patch in patches if not (patch.path and patch.path[0] in CLOSURE_FIELDS)] or patches
    keyed = [(Key(patch.kind, patch.item), patch) for patch in patches[:_MOST_LINES]]
    lines = list(dict.fromkeys(sentence(draft.stored.find(key), draft.find(key), patch) for key, patch in keyed))
    return lines + ([f"And {len(patches) - _MOST_LINES:,} more."] if len(patches) > _MOST_LINES else [])


def sentence(before: Item | None, after: Item | None, patch: Patch) -> str:
    item = (after if patch.after is not None else before) or after or before
    assert item is not None
    verb = "Removed" if patch.after is None else "Added"
    if not patch.path:
        particulars = _particulars(patch.before or patch.after, ("name", "text", "hazard", "sif"))
        return f"{verb} {item_in_words(item)}{particulars}."
    if patch.path == ("position",):
        return f"Moved {item_in_words(item)} {'up' if (patch.after or 0) < (patch.before or 0) else 'down'}."
    if patch.path == ("archived",):
        return "Archived the project." if patch.after else "Brought the project back from the archive."
    if patch.path == ("logo",):
        return "Changed the logo." if patch.after else "Removed the logo."
    if patch.shape == "order":
        return _move(item, patch)
    member = patch.before or patch.after
    if patch.shape == "member" and isinstance(member, dict):
        return f"{verb} {place_in_words(item, patch.path)}{_particulars(_in_words(member, patch), tuple(member))}."
    if patch.shape == "member":
        return f"{verb} {member} {'to' if patch.after else 'from'} {place_in_words(item, patch.path[:-1])}."
    place = place_in_words(before or item, patch.path)
    field = patch.path[-1]
    was, now = (_quoted(_in_words({field: _shown(side, patch)}, patch)[field]) for side in (before, after))
    if not was:
        return f"Set {place} to {now}."
    return f"Changed {place} from {was} to {now}." if now else f"Cleared {place}, which was {was}."


def _in_words(fields: dict[str, Any], patch: Patch) -> dict[str, Any]:
    """A kind as the page names it."""
    kinds = CAUSE_KINDS if patch.path[0] == "causes" else LAYER_KINDS if patch.kind is Kind.LAYER else {}
    if patch.path == ("limit_basis",) and fields["limit_basis"]:
        return {"limit_basis": LIMIT_BASES[fields["limit_basis"]][0].replace("Each", "each")}
    return fields | ({"kind": kinds[fields["kind"]]} if str(fields.get("kind")) in kinds else {})


def _move(item: Item, patch: Patch) -> str:
    shifts = {key: at - patch.before.index(key) for at, key in enumerate(patch.after)}
    furthest = max(shifts, key=lambda key: abs(shifts[key]))
    place = place_in_words(item, (*patch.path, furthest))
    return f"Moved {place} from place {patch.before.index(furthest) + 1} to {patch.after.index(furthest) + 1}."


def _shown(item: Item | None, patch: Patch) -> Any:
    """The value with its default spelt out, which the patch leaves as absent."""
    try:
        return node_at(item.model_dump(mode="json"), patch.path) if item else None
    except NotFoundError:
        return None


def _quoted(value: Any) -> str:
    text = listed(map(as_typed, value)) if isinstance(value, list) else as_typed(value)
    text = " ".join(text.split())
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "…"
    return f"“{text}”" if " " in text else text


def _particulars(row: dict[str, Any], fields: tuple[str, ...]) -> str:
    def each() -> Iterator[str]:
        for field in fields:
            value = row.get(field)
            value = value.get("value") if isinstance(value, dict) else value
            is_label = field in ("id", "tag") or (field == "name" and "tag" not in row)
            if not is_label and isinstance(value, str | int | float):
                yield f"{field.upper() if field in ('pfd', 'sif') else field.replace('_', ' ')} {_quoted(value)}"

    found = list(each())
    return f" ({', '.join(found)})" if found else ""
