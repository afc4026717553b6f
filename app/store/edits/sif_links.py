"""Keeps a layer the SIF that it is, when the tag or name that linked them changes."""

from app.model.parts import Kind
from app.model.prevention import Layer
from app.model.sif import Sif
from app.store.edits.draft import Draft
from app.store.items import Key


def keep_links(draft: Draft, key: Key) -> None:
    """Call it after editing an item. Without it, a renamed SIF would be credited against itself."""
    stored, before, after = draft.stored, draft.stored.find(key), draft.find(key)
    if isinstance(before, Sif) and isinstance(after, Sif) and before.tag != after.tag:
        layers = [stored.get(Layer, user.id) for user in stored.dependents(key) if user.kind is Kind.LAYER]
        links = stored.links_of(layers)
        for layer in (layer for layer in layers if not layer.sif and links.get(layer.tag) == (before.tag,)):
            _link(draft, Key(Kind.LAYER, layer.id), after.tag)
    elif (
        isinstance(before, Layer) and isinstance(after, Layer) and (before.tag, before.name) != (after.tag, after.name)
    ):
        was = stored.links_of([before]).get(before.tag, ())
        by_text = stored.links_of([after.model_copy(update={"sif": ""})]).get(after.tag, ())
        if len(by_text) == 1 and after.sif and before.tag != after.tag and stored.links_of([_tag_only(after)]):
            _link(draft, key, by_text[0])
        elif len(was) == 1 and not (after.sif or by_text):
            _link(draft, key, was[0])
    elif isinstance(before, Layer) and isinstance(after, Layer) and after.sif and after.sif != before.sif:
        # It was typed, perhaps in another spelling.
        typed = stored.links_of([Layer.model_construct(tag=after.sif)]).get(after.sif, ())
        if len(typed) == 1:
            draft.put(key, draft.open(key) | {"sif": typed[0], "kind": "sif"})


def _tag_only(layer: Layer) -> Layer:
    return layer.model_copy(update={"sif": "", "name": ""})


def _link(draft: Draft, key: Key, sif: str) -> None:
    if draft.find(key):
        draft.put(key, draft.open(key) | {"sif": sif})
