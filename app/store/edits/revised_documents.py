"""Marks the SIFs to look at again when a document gets another revision."""

from app.model.document import Document
from app.model.parts import Kind
from app.model.sif import Sif
from app.model.text import listed
from app.store.edits.draft import Draft
from app.store.items import Key
from app.store.queries.citations import sifs_resting_on


def mark_sifs(draft: Draft) -> list[str]:
    """Gives lines for the history. Filling in a blank revision marks none, so clearing one must."""
    lines = []
    for key in [key for key in draft.changed if key.kind is Kind.DOCUMENT]:
        before, after = draft.stored.find(key), draft.find(key)
        if not (isinstance(before, Document) and isinstance(after, Document)):
            continue
        if before.revision in ("", after.revision):
            continue
        tags = []
        for resting in sifs_resting_on(draft.stored, before):
            if isinstance(sif := draft.find(sif_key := Key(Kind.SIF, resting.id)), Sif):
                tags.append(sif.tag)
                if after.tag not in sif.look_again:
                    draft.put(sif_key, sif.model_copy(update={"look_again": [*sif.look_again, after.tag]}))
        lines += [f"Look again at {listed(tags)}, because of {after.citation}."] if tags else []
    return lines
