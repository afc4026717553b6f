"""Rewrites the references in an item when what they name is called something else."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from app.model.parts import Item, Name, Reference
from app.model.rule_words import renamed
from app.model.text import fold
from app.store.canonical import Document
from app.store.edits.draft import node_at
from app.store.errors import NotFoundError

Renames = Mapping[Name, str]
"""Old names, folded, with their new text."""


def folded(name: Name) -> Name:
    return name._replace(text=fold(name.text))


def renames_between(before: Iterable[Item], after: Iterable[Item]) -> dict[Name, str]:
    now = {(item.id, row): name.text for item in after for row, name in item.declares().items()}
    return {
        folded(name): now[item.id, row]
        for item in before
        for row, name in item.declares().items()
        if now.get((item.id, row), name.text) != name.text
    }


def rewrite(data: Document, uses: Iterable[Reference], renames: Renames) -> bool:
    """Says whether any of `uses` was renamed. It goes by way of stand-ins, since two names may have swapped."""
    moved = [(use, f"\ue000{number}") for number, use in enumerate(uses) if folded(use.name) in renames]
    for use, stand_in in moved:
        _replace(data, use, use.name.text, stand_in)
    for use, stand_in in reversed(moved):
        _replace(data, use, stand_in, renames[folded(use.name)])
    return bool(moved)


def _replace(data: Document, use: Reference, old: str, new: str) -> None:
    # An undo has already put back the references that it knew of.
    with suppress(NotFoundError):
        holder, field = node_at(data, use.path[:-1]), use.path[-1]
        if isinstance(holder, list):
            holder[:] = [new if member == old else member for member in holder]
        elif use.held_as == "word":
            holder[field] = renamed(holder[field], old, new)
        elif use.held_as == "key" and old in holder:
            holder[new] = holder.pop(old)
        elif use.held_as == "value" and holder[field] == old:
            holder[field] = new
