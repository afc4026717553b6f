"""Refuses a typed name that looks like another, and finds those that a project holds already."""

from app.methods.registry import SHAPES
from app.model import twins
from app.model.appearance import appearances
from app.model.criteria import Criteria
from app.model.hazard import Hazard
from app.model.parts import Kind, Name
from app.model.problems import invalid
from app.model.sif import Sif
from app.model.text import duplicate_message, spelling
from app.store.database.tables import REGISTERS, hazards
from app.store.edits.draft import Draft
from app.store.items import Items, Key


def refuse_new(draft: Draft) -> None:
    """Twins that are there already do not hold up other edits."""
    names: dict[Name, bool] = {}
    registers: set[Kind] = set()
    for key, item in draft.changed.items():
        before = draft.stored.find(key)
        held = before.declares() if before else {}
        for row, name in item.declares().items() if item else ():
            # A row's name is not new just because the name of what holds it is.
            names[name] = is_new = row not in held or held[row].text != name.text
            if is_new and row == key.id:
                registers.add(key.kind)
    if not any(names.values()):
        return
    for kind in registers:
        names |= {
            name: False for key, name in _tags(draft.stored, kind) if key not in draft.changed and name not in names
        }
    for first, second in twins.pairs(sorted(names, key=names.__getitem__)):
        if names[second]:
            raise invalid(f"{duplicate_message(first.text, first.noun)} This one looks the same.", "tag")
    for key, item in draft.changed.items():
        before = draft.stored.find(key)
        is_typed = isinstance(item, Sif) and not (before and before.label == item.tag)
        if item and is_typed and (twin := sif_spelt_like(draft, item.label, key)):
            why = "Layers name a SIF apart from case, spaces, hyphens and dots, so they could not tell these two apart."
            raise invalid(f"{duplicate_message(twin, Sif.noun)} {why}", "tag")


def sif_spelt_like(draft: Draft, tag: str, own: Key | None = None) -> str:
    """The tag of another SIF that a layer could not tell from this tag, or blank."""
    if not (text := spelling(tag)):
        return ""
    sifs = {Key(Kind.SIF, sif.id): sif for sif in draft.stored.sifs_spelt([text])} | draft.changed
    others = (sif.tag for key, sif in sifs.items() if key != own and isinstance(sif, Sif))
    return next((other for other in others if spelling(other) == text), "")


def key_like(draft: Draft, kind: Kind, typed: str) -> Key | None:
    """The item that a typed tag means: the one with that tag, or else one whose tag looks the same."""
    if key := draft.key_for(kind, typed):
        return key
    looks = appearances(typed)
    alike = (name.text for _, name in _tags(draft.stored, kind) if looks & appearances(name.text))
    return next(filter(None, (draft.key_for(kind, tag) for tag in alike)), None)


def warnings(items: Items) -> list[str]:
    # Only text outside ASCII makes a twin, and stored JSON escapes it. That saves reading most hazards.
    odd = items.all(Hazard, hazards.c.data.contains('"subsystems"'), hazards.c.data.regexp_match(r'"tag":"[^"]*\\'))
    tags = (name for kind in REGISTERS for _, name in _tags(items, kind))
    return twins.warnings(dict.fromkeys([*tags, *twins.declared_by([items.get(Criteria), *odd])]))


def _tags(items: Items, kind: Kind) -> list[tuple[Key, Name]]:
    rows = sorted(map(tuple, items.connection.execute(items.select(kind, "position", "id", "tag"))))
    return [(Key(kind, item_id), Name(SHAPES[kind].noun, tag, kind)) for _, item_id, tag in rows]
