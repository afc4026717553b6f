"""A recommendation: a proposed layer, and the action that is to build it."""

from collections.abc import Collection, Mapping

from app.model.minutes import Minute
from app.model.parts import Kind, Path
from app.model.places import place_in_words
from app.model.prevention import Layer
from app.model.problems import invalid
from app.store.changes import Effect
from app.store.edits.draft import Draft
from app.store.edits.note_edits import Jot
from app.store.history.trail import Author
from app.store.items import Key


def recommend(draft: Draft, author: Author, hazard: Key, row: Path, tag: str, known: Collection[Key]) -> Effect:
    """Of a layer that has just been listed on a row. `known` is what the draft had changed before that."""
    key = draft.key_for(Kind.LAYER, tag)
    layer, place = draft.find(key) if key else None, place_in_words(draft.get(hazard), row)
    assert key
    assert isinstance(layer, Layer)
    if layer.status != "proposed" and (draft.stored.find(key) or key in known):
        raise invalid(f"{tag} is in the register already, and is not proposed. Give the new layer its own tag.", "name")
    draft.put(key, layer.model_copy(update={"status": "proposed"}))
    if action := _open_action(draft, key):
        return Effect(summary=[f"Proposed {tag} for {place} too, under {action.tag}."])
    text = f"{_asking_for(layer)}, against {place}."
    made = Key(Kind.NOTE, Jot(type="action", text=text, about=("hazard", hazard.id)).apply(draft, author).created or "")
    assessed = (draft.get(user) for user in draft.stored.dependents(hazard) if user.kind is Kind.ASSESSMENT)
    sifs = {str(getattr(assessment, "sif", "")) for assessment in assessed}
    draft.put(made, draft.get(made).model_copy(update={"layer": tag, "sif": sifs.pop() if len(sifs) == 1 else ""}))
    return Effect(summary=[f"Proposed {tag} for {place}, as action {draft.get(made).label}."])


def recommend_copy(draft: Draft, author: Author, original: Key, copy: Key, tags: Mapping[tuple[Kind, str], str]) -> str:
    """Give the copy of a recommended layer an action of its own, and return its tag. `tags` has each copy's tag."""
    layer, action = draft.get(copy), _open_action(draft, original)
    if not (isinstance(layer, Layer) and layer.status == "proposed" and action):
        return ""
    text = f"{_asking_for(layer)}, as {action.tag} asks for {action.layer}."
    jot = Jot(type="action", text=text, owner=action.owner, priority=action.priority)
    made = Key(Kind.NOTE, jot.apply(draft, author).created or "")
    about = {"hazard": tags.get((Kind.HAZARD, action.hazard), ""), "sif": tags.get((Kind.SIF, action.sif), "")}
    draft.put(made, draft.get(made).model_copy(update={"layer": layer.tag, **about}))
    return draft.get(made).label


def _open_action(draft: Draft, layer: Key) -> Minute | None:
    notes = (draft.find(user) for user in draft.stored.dependents(layer))
    return next((note for note in notes if isinstance(note, Minute) and note.status == "open"), None)


def _asking_for(layer: Layer) -> str:
    pfd = f", with a PFD of {layer.pfd.text} or better" if layer.pfd.filled else ""
    return f"Provide {f'{layer.tag} {layer.name}'.strip()}{pfd}"
