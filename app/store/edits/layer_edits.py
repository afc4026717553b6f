"""Tidying the register of layers: merging two, and turning one into a modifier."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from app.model.hazard import Hazard
from app.model.parts import Kind, new_id
from app.model.portable import portable
from app.model.prevention import Layer
from app.model.problems import invalid
from app.model.text import counted
from app.store.changes import Effect
from app.store.edits import registers, twin_checks
from app.store.edits.draft import Draft
from app.store.edits.redirection import redirect
from app.store.history.trail import Author
from app.store.items import Key


class MergeLayers(BaseModel):
    """Use the layer with the tag `into` wherever the layer with this id is used, and remove that one."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["merge-layers"] = "merge-layers"
    layer: str
    into: str

    def apply(self, draft: Draft, author: Author) -> Effect:
        old, key = _layer(draft, self.layer), twin_checks.key_like(draft, Kind.LAYER, " ".join(self.into.split()))
        if not key or key.id == old.id:
            raise invalid("Type the tag of another layer in the register.", "into")
        kept = _layer(draft, key.id)
        links = draft.stored.links_of([old, kept])
        if links.get(old.tag) != links.get(kept.tag):
            raise invalid("One of these is a SIF that the other is not, so they are not the same layer.", "into")
        if old.status != kept.status:
            # The one status would give or take credit in every scenario of the other layer.
            states = " and ".join(f"{layer.tag} is {layer.status.replace('-', ' ')}" for layer in (old, kept))
            raise invalid(f"{states}. If they are the same layer, give them the same status first.", "into")
        more = {
            "name": kept.name or old.name,
            "equipment": list(dict.fromkeys(kept.equipment + old.equipment)),
            "notes": "\n".join(dict.fromkeys(filter(None, [kept.notes, old.notes]))),
        }
        draft.put(key, draft.open(key) | more)
        redirect(draft, Key(Kind.LAYER, old.id), kept)
        draft.put(Key(Kind.LAYER, old.id), None)
        pfds = f"{kept.pfd.text or 'blank'} in place of {old.pfd.text or 'blank'}"
        changed = f" Its users now have a PFD of {pfds}." if kept.pfd.exact != old.pfd.exact else ""
        return Effect(summary=[f"Merged the layer {old.tag} into {kept.tag}.{changed}"])


class MakeModifier(BaseModel):
    """Turn a layer into a shared value, which is a modifier wherever the layer was credited."""

    model_config = ConfigDict(extra="forbid")

    op: Literal["make-modifier"] = "make-modifier"
    layer: str

    def apply(self, draft: Draft, author: Author) -> Effect:
        layer, key = _layer(draft, self.layer), Key(Kind.LAYER, self.layer)
        if draft.stored.links_of([layer]) or not layer.earns_credit:
            raise invalid("Only an existing layer that is not a SIF can become a modifier.")
        if draft.key_for(Kind.VALUE, layer.tag):
            raise invalid(f"There is a shared value {layer.tag} already. Rename one of them first.")
        value = {"tag": layer.tag, "name": layer.name, "probability": portable(layer.pfd), "notes": layer.notes}
        registers.add(draft, Kind.VALUE, value)
        users = [user for user in draft.stored.dependents(key) if user.kind is Kind.HAZARD]
        for user in users:
            _refuse_partial_credit(draft.stored.get(Hazard, user.id), layer.tag)
            data = draft.open(user)
            for row in (row for row in data["causes"] + data["consequences"] if layer.tag in row["layers"]):
                row["layers"].remove(layer.tag)
                row["modifiers"].append({"id": new_id(), "name": layer.name or layer.tag, "shared": layer.tag})
            draft.put(user, data)
        draft.put(key, None)
        return Effect(summary=[f"Turned the layer {layer.tag} into a modifier, in {counted(len(users), 'scenario')}."])


def _layer(draft: Draft, layer_id: str) -> Layer:
    layer = draft.get(Key(Kind.LAYER, layer_id))
    assert isinstance(layer, Layer)
    return layer


def _refuse_partial_credit(hazard: Hazard, tag: str) -> None:
    """A modifier counts on every path through its row, and as often as it is listed."""
    on_causes, on_consequences = (
        any(tag in row.layers for row in rows) for rows in (hazard.causes, hazard.consequences)
    )
    if on_causes and on_consequences:
        raise invalid(f"{hazard.tag} lists {tag} on both a cause and a consequence, where it would count twice.")
    barred = [
        *(row.uncredited for row in hazard.causes),
        *(row.uncredited + row.without for row in hazard.consequences),
    ]
    if any(tag in tags for tags in barred):
        raise invalid(f"{hazard.tag} takes no credit for {tag} on some paths, which a modifier cannot say.")
