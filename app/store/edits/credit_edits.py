"""The edits that credit a layer or a factor to a cause or a consequence. `app.model.credit_rules` has their rules."""

from typing import Literal

from pydantic import JsonValue

from app.model import credit_rules
from app.model.hazard import Hazard
from app.model.parts import Kind
from app.model.places import place_in_words
from app.model.prevention import Layer
from app.model.problems import invalid, validated
from app.model.quantities import Pfd
from app.model.text import fold, spelling
from app.store.changes import Effect
from app.store.database.tables import layers
from app.store.edits import registers, twin_checks
from app.store.edits.draft import GONE, Draft, node_at
from app.store.edits.path_edits import Add, AtPath, Set, Tick
from app.store.errors import NotFoundError
from app.store.history.trail import Author
from app.store.items import Key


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
        credit_rules.refuse_twice(tag, node_at(draft.open(self.key), (*self.inside(draft), "layers")))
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
        uses = credit_rules.times_named(hazard, path[-1])
        is_shared = uses > 1 or any(user != self.key for user in draft.stored.dependents(old))
        named = _layer_meant(draft, self.key, validated(Layer, {"tag": self.value}).tag, from_library=False)
        is_sif = bool(draft.stored.links_of([draft.stored.get(Layer, old.id)]) or _sif_meant(draft, self.value))
        if credit_rules.is_rename(
            means_itself=named == old, means_a_layer=bool(named), is_shared=is_shared, is_sif=is_sif
        ):
            Set(path=[*old, "tag"], value=self.value).apply(draft, author)
            return
        tag = _layer_to_credit(draft, self.key, self.value, "", "", from_library=False)
        if tag == path[-1]:
            return
        credit_rules.refuse_twice(tag, tags)
        tags[tags.index(path[-1])] = tag
        for row in data["consequences"]:
            row["without"] = credit_rules.no_help_after_swap(row["without"], path[-1], tag)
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
        row["causes"] = credit_rules.causes_leading(hazard, row["causes"], self.cause, self.on)
        draft.put(self.key, data)
        verb = "leads" if self.on else "does not lead"
        return Effect(summary=[f"Set that “{changed['name']}” {verb} to {place_in_words(hazard, path)}."])


def _sif_meant(draft: Draft, typed: str) -> str:
    return credit_rules.sif_meant(typed, (sif.tag for sif in draft.stored.sifs_spelt([spelling(typed)])))


def _layer_meant(draft: Draft, hazard: Key, typed: str, from_library: bool) -> Key | None:
    """By its tag, or else its name."""
    if key := twin_checks.key_like(draft, Kind.LAYER, typed):
        return key
    if sif := _sif_meant(draft, typed):
        return draft.key_for(Kind.LAYER, sif)
    item = draft.get(hazard)
    own = item.layer_tags if isinstance(item, Hazard) else []
    candidates = draft.stored.all(Layer, layers.c.search_text.contains(fold(typed), autoescape=True))
    named = credit_rules.layer_named(typed, candidates, own, from_library)
    return Key(Kind.LAYER, named.id) if named else None


def _layer_to_credit(draft: Draft, hazard: Key, name: str, kind: str, pfd: object, from_library: bool) -> str:
    """The tag of the layer that is meant, adding it if it is new. Crediting a twin would count one layer twice."""
    tag = validated(Layer, {"tag": name}).tag
    if not (key := _layer_meant(draft, hazard, tag, from_library)):
        credit_rules.refuse_value_as_tag(tag)
        values = {"name" if from_library else "tag": tag, "kind": kind or None, "pfd": pfd}
        if sif := _sif_meant(draft, tag):
            values = {"tag": sif, "kind": "sif", "sif": sif, "pfd": pfd}
        return draft.get(registers.add(draft, Kind.LAYER, values)).label
    layer = draft.get(key)
    if isinstance(layer, Layer) and not (from_library and isinstance(pfd, dict)):
        typed = validated(Pfd, pfd)
        credit_rules.refuse_other_pfd(layer, typed)
        if (sources := credit_rules.sources_with(layer, typed)) != layer.pfd.source:
            draft.put(key, (data := draft.open(key)) | {"pfd": (data["pfd"] or {}) | {"source": sources}})
    return layer.label
