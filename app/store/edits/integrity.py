"""Keeps references true: carries renames through, and refuses to leave a name dangling."""

from collections.abc import Iterator
from contextlib import suppress

from app.model.parts import Item, Kind, Name, Reference
from app.model.places import place_in_words
from app.model.problems import invalid, unknown_name
from app.model.text import duplicate_message, fold
from app.store.database.tables import REGISTERS
from app.store.edits import shared_values
from app.store.edits.draft import Draft, node_at
from app.store.edits.name_changes import folded, rewrite
from app.store.edits.shadowed_needs import lost_needs
from app.store.errors import InUseError, NotFoundError
from app.store.history.patches import key_of
from app.store.items import Key


def settle(draft: Draft, clear_uses: bool) -> None:
    """With `clear_uses`, what used a removed thing lets go of it, where otherwise InUseError is raised."""
    _check_tags(draft)
    renames, removals, users = _changed_names(draft)
    for key in users:
        _carry_renames(draft, key, renames)
    uses = list(_dangling(draft, users, removals))
    for key in (key for key in draft.changed if key not in draft.verbatim):
        uses += [(key, use) for use in lost_needs(draft.stored.find(key), draft.find(key))]
    # What else goes with a whole assessment needs no mention.
    doomed = {key for key, use in uses if use.needed and len(use.path) == 1}
    uses = [(key, use) for key, use in uses if key not in doomed or (use.needed and len(use.path) == 1)]
    if uses and not clear_uses:
        names = [f"{name.noun} {name.text}" for name in dict.fromkeys(use.name for _, use in uses)]
        raise InUseError(names, list(dict.fromkeys(_use_in_words(draft.get(key), use) for key, use in uses)))
    for key, use in uses:
        let_go(draft, key, use)
    # An assessment that went with its hazard may have had notes of its own.
    orphans = [note for key in doomed for note in draft.stored.dependents(key)]
    for key, use in list(_dangling(draft, orphans, set())):
        let_go(draft, key, use)
    shared_values.carry(draft)


def _check_tags(draft: Draft) -> None:
    taken: set[tuple[Kind, str]] = set()
    for key, item in draft.changed.items():
        if item and key.kind in REGISTERS:
            holder = draft.stored.key_for(key.kind, item.label)
            if (key.kind, fold(item.label)) in taken or (holder and holder not in draft.changed):
                raise invalid(duplicate_message(item.label, f"{item.noun} tag"), "tag")
            taken.add((key.kind, fold(item.label)))


def _changed_names(draft: Draft) -> tuple[dict[Name, str], set[Name], list[Key]]:
    """Old names with their new text, names that are gone, and the items to check because of either."""
    renames, removals, users = {}, set(), list(draft.changed)
    for key, item in draft.changed.items():
        before, after = draft.stored.find(key), item.declares() if item else {}
        lost = {row: name for row, name in (before.declares() if before else {}).items() if after.get(row) != name}
        for row, name in lost.items():
            if row not in after:
                removals.add(folded(name))
            elif after[row].text != name.text:
                renames[folded(name)] = after[row].text
        users += draft.stored.dependents(key) if lost else []
    return renames, removals, list(dict.fromkeys(users))


def _carry_renames(draft: Draft, key: Key, renames: dict[Name, str]) -> None:
    before = draft.stored.find(key)
    if before and renames and draft.find(key) and key not in draft.verbatim:
        data = draft.open(key)
        if rewrite(data, before.references(), renames):
            draft.put(key, data)


def _dangling(draft: Draft, users: list[Key], removals: set[Name]) -> Iterator[tuple[Key, Reference]]:
    """Older references that this change leaves without a target. A new one like that is simply wrong."""
    declared: dict[tuple[Kind, str], set[Name]] = {}

    def known(name: Name) -> set[Name]:
        scope = (name.owner, "" if name.owner is Kind.CRITERIA else name.within or name.text)
        if scope not in declared:
            owner = draft.owner(name)
            declared[scope] = set(draft.get(owner).declares().values()) if owner else set()
        return declared[scope]

    for key in users:
        item, before = draft.find(key), draft.stored.find(key)
        for use in item.references() if item else ():
            if use.held_as == "word":
                if folded(use.name) in removals and key not in draft.verbatim:
                    yield key, use
            elif use.name not in known(use.name):
                if not _held_before(before, use):
                    raise invalid(unknown_name(use.name, known(use.name)))
                yield key, use


def _held_before(before: Item | None, use: Reference) -> bool:
    older = before.references() if before else ()
    return any((old.path, old.name.text) == (use.path, use.name.text) for old in older)


def _use_in_words(item: Item, use: Reference) -> str:
    if use.needed:
        return f"{place_in_words(item, use.path[:-1])}, which would be removed"
    if use.held_as == "word":
        return f"{place_in_words(item, use.path)}, which would need rewriting"
    is_member = use.held_as == "value" and use.path[-1] == use.name.text
    return place_in_words(item, use.path[:-1] if is_member else use.path)


def let_go(draft: Draft, key: Key, use: Reference) -> None:
    # A rule stays as typed. It then cannot be read, so the result is incomplete until someone mends it.
    if draft.find(key) is None or use.held_as == "word":
        return
    path = use.path[:-1] if use.needed else use.path
    if not path:
        draft.put(key, None)
        return
    data = draft.open(key)
    # It may have gone already, with a row that held it.
    with suppress(NotFoundError):
        holder = node_at(data, path[:-1])
        if isinstance(holder, list):
            holder[:] = [member for member in holder if key_of(member) != path[-1]]
        else:
            holder.pop(path[-1], None)
        draft.put(key, data)
