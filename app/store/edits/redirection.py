"""Points everything that refers to one item at another of its kind."""

from contextlib import suppress

from app.model.parts import Item, Name
from app.store.edits.draft import Draft, node_at
from app.store.edits.name_changes import folded, rewrite
from app.store.errors import NotFoundError
from app.store.items import Key


def redirect(draft: Draft, old: Key, new: Item) -> None:
    """A list that names both keeps one. A layer that was not credited on a row stays so."""
    gone = draft.get(old)
    name = folded(Name(gone.noun, gone.label, gone.item_kind))
    for key in draft.stored.dependents(old):
        item = draft.find(key)
        if not (item and (uses := [use for use in item.references() if folded(use.name) == name])):
            continue
        data = draft.open(key)
        rewrite(data, uses, {name: new.label})
        for use in uses:
            with suppress(NotFoundError):
                if isinstance(tags := node_at(data, use.path[:-1]), list):
                    tags[:] = dict.fromkeys(tags)
                    if isinstance(row := node_at(data, use.path[:-2]), dict) and "uncredited" in row:
                        row["layers"] = [tag for tag in row["layers"] if tag not in row["uncredited"]]
        draft.put(key, data)
