"""A recommendation: a proposed layer, and the action that is to build it."""

from collections.abc import Collection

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
    notes = (draft.find(user) for user in draft.stored.dependents(key))
    if action := next((note for note in notes if isinstance(note, Minute) and note.status == "open"), None):
        return Effect(summary=[f"Proposed {tag} for {place} too, under {action.tag}."])
    pfd = f", with a PFD of {layer.pfd.text} or better" if layer.pfd.filled else ""
    text = f"Provide {f'{tag} {layer.name}'.strip()}{pfd}, against {place}."
    made = Key(Kind.NOTE, Jot(type="action", text=text, about=("hazard", hazard.id)).apply(draft, author).created or "")
    assessed = (draft.get(user) for user in draft.stored.dependents(hazard) if user.kind is Kind.ASSESSMENT)
    sifs = {str(getattr(assessment, "sif", "")) for assessment in assessed}
    draft.put(made, draft.get(made).model_copy(update={"layer": tag, "sif": sifs.pop() if len(sifs) == 1 else ""}))
    return Effect(summary=[f"Proposed {tag} for {place}, as action {draft.get(made).label}."])
