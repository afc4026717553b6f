"""The edits that credit a layer or a factor to a cause or a consequence. `app.model.credit_rules` has their rules."""

from typing import Literal, NamedTuple

from pydantic import JsonValue

from app.model import credit_rules
from app.model.hazard import Hazard
from app.model.parts import Kind, Path
from app.model.places import place_in_words
from app.model.portable import portable
from app.model.prevention import Layer
from app.model.problems import invalid, validated
from app.model.quantities import Pfd
from app.model.shared_value import SharedValue
from app.model.text import counted, fold, shortened, spelling
from app.store.changes import Effect
from app.store.database.tables import layers
from app.store.edits import registers, twin_checks
from app.store.edits.draft import GONE, Draft, node_at
from app.store.edits.path_edits import Add, AtPath, Set, Tick
from app.store.edits.recommendations import recommend
from app.store.errors import AmbiguousError, NotFoundError, Reading
from app.store.history.trail import Author
from app.store.items import Key

_LISTS = ("layers", "uncredited")


class Credit(AtPath):
    """Add a layer, an enabler or a modifier to the cause or consequence at the path.

    A `credit` of `no` only writes a layer down. One of `proposed` makes it a recommendation, with its action.
    """

    op: Literal["credit"] = "credit"
    values: dict[str, JsonValue]

    def apply(self, draft: Draft, author: Author) -> Effect | None:
        name, kind, chance, credit = (self.values.get(key) or "" for key in ("name", "kind", "probability", "credit"))
        if credit not in ("", "no", "proposed"):
            raise invalid("This must be blank, no or proposed.", "credit")
        value = _shared_meant(draft, str(name), str(kind))
        if value or kind in ("enablers", "modifiers"):
            if credit:
                raise invalid("Only a layer can be proposed or not credited.", "credit")
            values: dict[str, JsonValue] = {"name": value or name, "probability": chance, "shared": value}
            Add(path=[*self.path, str(kind or "modifiers")], values=values).apply(draft, author)
            return None
        known = set(draft.changed)
        tag = _layer_to_credit(draft, self.key, str(name), str(kind), chance, bool(self.values.get("typical")))
        credit_rules.refuse_twice(tag, node_at(draft.open(self.key), self.inside(draft)))
        Tick(path=[*self.path, "uncredited" if credit == "no" else "layers", tag], on=True).apply(draft, author)
        if credit != "proposed":
            return None
        return recommend(draft, author, self.key, self.inside(draft), tag, known)


class Judge(AtPath):
    """Say whether the layer that ends the path earns credit on this one cause or consequence."""

    op: Literal["judge"] = "judge"
    on: bool

    def apply(self, draft: Draft, author: Author) -> Effect:
        hazard, row, tag = _listed_layer(self, draft)
        data = draft.open(self.key)
        holder, (source, target) = node_at(data, row), _LISTS[:: -1 if self.on else 1]
        if tag in holder[source]:
            holder[source].remove(tag)
            holder[target].append(tag)
            draft.put(self.key, data)
        verb = "Credited" if self.on else "Took no credit for"
        return Effect(summary=[f"{verb} {tag} on {place_in_words(hazard, row)}."])


class Recredit(AtPath):
    """Credit the layer with this tag or name in place of the one that ends the path. No other scenario changes.

    A new tag renames a layer that is credited only here, and otherwise makes a new layer.
    """

    op: Literal["recredit"] = "recredit"
    value: str
    copy_layer: bool = False
    """A new layer starts as a copy of the old one."""
    remove_old: bool = False

    def apply(self, draft: Draft, author: Author) -> None:
        retyping = _Retyping.of(self, draft, self.value)
        old, tag = retyping.layer, retyping.layer.tag
        if retyping.is_rename:
            Set(path=[Kind.LAYER, old.id, "tag"], value=self.value).apply(draft, author)
            return
        if self.copy_layer and not retyping.named:
            credit_rules.refuse_value_as_tag(self.value)
            registers.add(draft, Kind.LAYER, portable(old) | {"tag": self.value})
        new, data = _layer_to_credit(draft, self.key, self.value, "", "", from_library=False), draft.open(self.key)
        if new == tag:
            return
        if old.status == "proposed" and not retyping.named and (made := draft.key_for(Kind.LAYER, new)):
            # What takes the place of a recommendation is not built either.
            draft.put(made, draft.open(made) | {"status": "proposed"})
        holder = node_at(data, retyping.row)
        credit_rules.refuse_twice(new, holder)
        for field in _LISTS:
            holder[field] = [new if listed == tag else listed for listed in holder[field]]
        if (self.copy_layer or self.remove_old) and tag in holder["judgements"]:
            holder["judgements"][new] = holder["judgements"][tag]
        for row in data["consequences"]:
            row["without"] = credit_rules.no_help_after_swap(row["without"], tag, new)
        draft.put(self.key, data)
        if self.remove_old:
            draft.put(Key(Kind.LAYER, old.id), None)


class Retag(AtPath):
    """As `recredit`, but where the new tag could mean several things it asks which."""

    op: Literal["retag"] = "retag"
    value: str

    def apply(self, draft: Draft, author: Author) -> None:
        retyping, swap = _Retyping.of(self, draft, self.value), Recredit(path=self.path, value=self.value)
        if retyping.is_rename or retyping.is_sif or (retyping.named and retyping.is_shared):
            swap.apply(draft, author)
            return
        old, new = retyping.layer, draft.get(retyping.named).label if retyping.named else self.value.strip()

        def reading(words: str, **more: bool) -> Reading:
            return Reading(words, swap.model_copy(update=more).model_dump(mode="json"))

        if retyping.named:
            credit_rules.refuse_twice(new, node_at(draft.open(self.key), retyping.row))
            question = f"{new} is in the register, and {old.tag} is used nowhere else."
            readings = [reading(f"Swap, and remove {old.tag}", remove_old=True), reading("Swap, and keep both")]
            raise AmbiguousError(question, readings)
        credit_rules.refuse_value_as_tag(new)
        users = {
            self.key,
            *(key for key in draft.stored.dependents(Key(Kind.LAYER, old.id)) if key.kind is Kind.HAZARD),
        }
        rename = Set(path=[Kind.LAYER, old.id, "tag"], value=new).model_dump(mode="json")
        raise AmbiguousError(
            f"{old.tag} is used in {counted(len(users), 'scenario') if len(users) > 1 else 'several places here'}.",
            [
                Reading(f"Rename it to {new} everywhere", rename),
                reading(f"Copy it as {new}, here only", copy_layer=True),
                reading("Swap it for a new, empty layer, here only"),
            ],
        )


class _Retyping(NamedTuple):
    """A tag typed over a layer on a cause or a consequence."""

    row: Path
    layer: Layer
    named: Key | None
    """The layer in the register that the new tag means."""
    is_shared: bool
    is_sif: bool

    @classmethod
    def of(cls, edit: AtPath, draft: Draft, typed: str) -> "_Retyping":
        hazard, row, tag = _listed_layer(edit, draft)
        if not (old := draft.key_for(Kind.LAYER, tag)):
            raise NotFoundError(GONE)
        layer = draft.stored.get(Layer, old.id)
        users = [user for user in draft.stored.dependents(old) if user.kind is not Kind.NOTE]
        is_shared = credit_rules.times_named(hazard, tag) > 1 or any(user != edit.key for user in users)
        named = _layer_meant(draft, edit.key, validated(Layer, {"tag": typed}).tag, from_library=False)
        return cls(row, layer, named, is_shared, bool(draft.stored.links_of([layer]) or _sif_meant(draft, typed)))

    @property
    def is_rename(self) -> bool:
        return credit_rules.is_rename(
            means_itself=self.named == Key(Kind.LAYER, self.layer.id),
            means_a_layer=bool(self.named),
            is_shared=self.is_shared,
            is_sif=self.is_sif,
        )


def _listed_layer(edit: AtPath, draft: Draft) -> tuple[Hazard, Path, str]:
    """The hazard, the path of the row and the tag. The layer may have moved between the row's two lists."""
    path, hazard = edit.inside(draft), draft.get(edit.key)
    if not (isinstance(hazard, Hazard) and len(path) == 4 and path[2] in _LISTS):
        raise invalid("This is not a credited layer.")
    holder = node_at(draft.open(edit.key), path[:2])
    if not any(path[-1] in holder[field] for field in _LISTS):
        raise NotFoundError(GONE)
    return hazard, path[:2], path[-1]


def _shared_meant(draft: Draft, typed: str, kind: str) -> str:
    """The tag of a shared probability, unless a layer is meant."""
    if kind not in ("", "enablers", "modifiers") or (not kind and draft.key_for(Kind.LAYER, typed.strip())):
        return ""
    value = draft.find(key) if (key := draft.key_for(Kind.VALUE, " ".join(typed.split()))) else None
    return value.tag if isinstance(value, SharedValue) and value.use == "probability" else ""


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
        return Effect(summary=[f"Set that “{shortened(changed['name'])}” {verb} to {place_in_words(hazard, path)}."])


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
