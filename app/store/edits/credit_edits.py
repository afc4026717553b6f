"""The edits that credit a layer or a factor to a cause or a consequence."""

import re
from typing import Literal

from pydantic import JsonValue

from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.places import place_in_words
from app.model.prevention import Layer, by_spelling
from app.model.problems import invalid, validated
from app.model.quantities import Pfd
from app.model.text import fold, listed, spelling
from app.store.changes import Effect
from app.store.database.tables import layers
from app.store.edits import registers, twin_checks
from app.store.edits.draft import GONE, Draft, node_at
from app.store.edits.path_edits import Add, AtPath, Set, Tick
from app.store.errors import NotFoundError
from app.store.history.trail import Author
from app.store.items import Key

_NUMBER = re.compile(r"\d*[.,]\d+|[\d.,]+([eE]-\d+|%)")


class Credit(AtPath):
    """Add a layer, an enabler or a modifier to the cause or consequence at the path."""

    op: Literal["credit"] = "credit"
    values: dict[str, JsonValue]

    def apply(self, draft: Draft, author: Author) -> None:
        name, kind, chance = (self.values.get(field) or "" for field in ("name", "kind", "probability"))
        if kind in ("enablers", "modifiers"):
            Add(path=[*self.path, str(kind)], values={"name": name, "probability": chance}).apply(draft, author)
            return
        tag = _layer_to_credit(draft, self.key, str(name), str(kind), chance, bool(self.values.get("typical")))
        _refuse_twice(tag, node_at(draft.open(self.key), (*self.inside(draft), "layers")))
        Tick(path=[*self.path, "layers", tag], on=True).apply(draft, author)


class Recredit(AtPath):
    """Credit the layer with this tag or name in place of the one that ends the path. No other scenario changes.

    A new tag renames a layer that is credited only here, and otherwise makes a new layer.
    """

    op: Literal["recredit"] = "recredit"
    value: str

    def apply(self, draft: Draft, author: Author) -> None:
        path, hazard = self.inside(draft), draft.get(self.key)
        if not (isinstance(hazard, Hazard) and len(path) == 4 and path[2] == "layers"):
            raise invalid("This is not a credited layer.")
        old, data = draft.key_for(Kind.LAYER, path[-1]), draft.open(self.key)
        tags = node_at(data, path[:-1])
        if not old or path[-1] not in tags:
            raise NotFoundError(GONE)
        uses = sum(
            reference.name.text == path[-1] and reference.name.owner is Kind.LAYER for reference in hazard.references()
        )
        is_shared = uses > 1 or any(user != self.key for user in draft.stored.dependents(old))
        named = _layer_meant(draft, self.key, validated(Layer, {"tag": self.value}).tag, from_library=False)
        # Renaming a layer that is a SIF would hand its claim to another, and so would taking a SIF's tag.
        is_sif = bool(draft.stored.links_of([draft.stored.get(Layer, old.id)]) or _sif_meant(draft, self.value))
        if (named == old and not is_sif) or not (named or is_shared or is_sif):
            Set(path=[*old, "tag"], value=self.value).apply(draft, author)
            return
        tag = _layer_to_credit(draft, self.key, self.value, "", "", from_library=False)
        if tag == path[-1]:
            return
        _refuse_twice(tag, tags)
        tags[tags.index(path[-1])] = tag
        # What was no help against a consequence is still none after the swap.
        for row in (row for row in data["consequences"] if path[-1] in row["without"] and tag not in row["without"]):
            row["without"].append(tag)
        draft.put(self.key, data)


class Lead(AtPath):
    """Say whether a cause, by its id, leads to the consequence at the path."""

    op: Literal["lead"] = "lead"
    cause: str
    on: bool

    def apply(self, draft: Draft, author: Author) -> Effect:
        path, hazard, data = self.inside(draft), draft.get(self.key), draft.open(self.key)
        if not (isinstance(hazard, Hazard) and len(path) == 2 and path[0] == "consequences"):
            raise invalid("This is not a consequence.")
        row, changed = node_at(data, path), node_at(data, ("causes", self.cause))
        if not all(cause.name for cause in hazard.causes):
            raise invalid("Give every cause a name first.")
        names = [
            cause.name
            for cause in hazard.causes
            if (self.on if cause.id == self.cause else not row["causes"] or cause.name in row["causes"])
        ]
        if not names:
            raise invalid("At least one cause must lead to it. If none does, remove the consequence.")
        row["causes"] = names if len(names) < len(hazard.causes) else []
        draft.put(self.key, data)
        verb = "leads" if self.on else "does not lead"
        return Effect(summary=[f"Set that “{changed['name']}” {verb} to {place_in_words(hazard, path)}."])


def _refuse_twice(tag: str, credited: object) -> None:
    if isinstance(credited, list) and tag in credited:
        raise invalid(f"{tag} is credited here already, and a layer counts once.", "name")


def _sif_meant(draft: Draft, typed: str) -> str:
    meant = Layer.model_construct(tag=typed).meant(
        by_spelling(sif.tag for sif in draft.stored.sifs_spelt([spelling(typed)]))
    )
    if len(meant) > 1:
        raise invalid(f"This could be any of the SIFs {listed(meant)}. Type its tag exactly.", "name")
    return meant[0] if meant else ""


def _layer_meant(draft: Draft, hazard: Key, typed: str, from_library: bool) -> Key | None:
    """By its tag, or else its name. A library name is generic, so it means an existing layer only within one hazard."""
    if key := twin_checks.key_like(draft, Kind.LAYER, typed):
        return key
    if sif := _sif_meant(draft, typed):
        return draft.key_for(Kind.LAYER, sif)
    item = draft.get(hazard)
    own = item.layer_tags if isinstance(item, Hazard) else []
    named = [
        layer
        for layer in draft.stored.all(Layer, layers.c.search_text.contains(fold(typed), autoescape=True))
        if fold(layer.name) == fold(typed)
    ]
    named = [layer for layer in named if layer.tag in own] or ([] if from_library else named)
    if len(named) > 1:
        raise invalid(f"Several layers have this name. Type the tag: {listed(layer.tag for layer in named)}.", "name")
    return Key(Kind.LAYER, named[0].id) if named else None


def _layer_to_credit(draft: Draft, hazard: Key, name: str, kind: str, pfd: object, from_library: bool) -> str:
    """The tag of the layer that is meant, adding it if it is new. Crediting a twin would count one layer twice."""
    tag = validated(Layer, {"tag": name}).tag
    if not (key := _layer_meant(draft, hazard, tag, from_library)):
        if _NUMBER.fullmatch(tag):
            raise invalid(f"“{tag}” looks like a value. Type the layer's tag or name first.", "name")
        values = {"name" if from_library else "tag": tag, "kind": kind or None, "pfd": pfd}
        if sif := _sif_meant(draft, tag):
            values = {"tag": sif, "kind": "sif", "sif": sif, "pfd": pfd}
        return draft.get(registers.add(draft, Kind.LAYER, values)).label
    layer = draft.get(key)
    if isinstance(layer, Layer) and not (from_library and isinstance(pfd, dict)):
        typed = validated(Pfd, pfd)
        if typed.exact not in (None, layer.pfd.exact):
            held = layer.pfd.text or "blank"
            cause = f"{layer.tag} is in the register with a PFD of {held}. Leave this blank to use it."
            raise invalid(cause, "probability")
        if typed.source and typed.source not in layer.pfd.source:
            sources = "; ".join(filter(None, [layer.pfd.source, typed.source]))
            draft.put(key, (data := draft.open(key)) | {"pfd": (data["pfd"] or {}) | {"source": sources}})
    return layer.label
