"""The changes that lead from a study to another state of it. They know nothing of any item's fields."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from app.model.option import Change
from app.model.parts import Path
from app.store.canonical import Document
from app.store.history.patches import key_of
from app.store.options.outline import UNORDERED, comparable, free_address, row_hash


def changes_between(before: Document, after: Document, addresses: Mapping[str, str]) -> list[Change]:
    """Of two outlines. `addresses` has those of the rows of `before`, by id."""
    return list(_changes((), before, after, addresses))


def merged(fresh: Sequence[Change], earlier: Sequence[Change], left_out: Iterable[Change]) -> list[Change]:
    """A change that is still there keeps its id. One that was `left_out` stays until another takes its place."""
    ids = {(change.action, *change.path): change.id for change in earlier if not _adds_row(change)}
    changes = [
        change
        if _adds_row(change)
        else change.model_copy(update={"id": ids.get((change.action, *change.path), change.id)})
        for change in fresh
    ]
    taken = {(change.action, *change.path) for change in fresh}
    return changes + [change for change in left_out if (change.action, *change.path) not in taken]


def _adds_row(change: Change) -> bool:
    return change.action == "add" and not isinstance(change.now, str)


def _changes(path: Path, before: Any, after: Any, addresses: Mapping[str, str]) -> Iterator[Change]:
    if before == after:
        return
    if isinstance(before, dict | None) and isinstance(after, dict | None):
        before, after = before or {}, after or {}
        for name in dict.fromkeys([*before, *after]):
            yield from _changes((*path, name), before.get(name), after.get(name), addresses)
    elif _is_keyed(before) and _is_keyed(after):
        yield from _list_changes(path, before or [], after or [], addresses)
    elif comparable(before) != comparable(after) or (isinstance(before, str) and isinstance(after, str)):
        yield Change(action="set", path=list(path), was=before, now=after)


def _is_keyed(members: object) -> bool:
    if not isinstance(members, list):
        return members is None
    keys = [key_of(member) for member in members]
    return all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys)


def _list_changes(path: Path, before: list[Any], after: list[Any], addresses: Mapping[str, str]) -> Iterator[Change]:
    old, new = ({key_of(member): member for member in members} for members in (before, after))
    names = {key: addresses[key] if isinstance(member, dict) else key for key, member in old.items()}
    for key, member in old.items():
        if key not in new:
            was = row_hash(member) if isinstance(member, dict) else None
            yield Change(action="remove", path=[*path, names[key]], was=was)
    was_order: list[Any] = [names[key] for key in old if key in new]
    order: list[Any] = [names[key] for key in new if key in old]
    if order != was_order and path[-1] not in UNORDERED:
        yield Change(action="order", path=list(path), was=was_order, now=order)
    taken, passed = set(names.values()), 0
    for key, member in new.items():
        following = order[passed] if passed < len(order) and path[-1] not in UNORDERED else ""
        if key in old:
            passed += 1
            yield from _changes((*path, names[key]), old[key], member, addresses)
        elif isinstance(member, dict):
            taken.add(address := free_address(member, taken))
            own = _without_lists(member)
            fields = {name: value for name, value in own.items() if name != "id"}
            yield Change(id=key, action="add", path=[*path, address], now=fields, before=following)
            yield from _changes((*path, address), own, member, addresses)
        else:
            yield Change(action="add", path=[*path, key], now=key, before=following)


def _without_lists(row: Document) -> Document:
    """Each member of a list is a change of its own."""
    return {
        name: _without_lists(value) if isinstance(value, dict) else value
        for name, value in row.items()
        if not isinstance(value, list)
    }
