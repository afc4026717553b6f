"""The difference between two documents, as small reversible steps.

Rows are matched by id and tags by themselves, so a patch still fits after other rows have changed.
"""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, Literal, NamedTuple

from app.model.parts import Kind, Path
from app.store.canonical import Document


class Patch(NamedTuple):
    """None stands for absent. An empty path is the whole item."""

    kind: Kind
    item: str
    path: Path
    before: Any
    after: Any
    shape: Literal["value", "member", "order"] = "value"
    at: int = 0
    """Where a member sits in its list."""

    def reversed(self) -> "Patch":
        return self._replace(before=self.after, after=self.before)


class StalePatchError(Exception):
    """The document does not hold what the patch starts from."""


def key_of(member: Any) -> Any:
    return member.get("id") if isinstance(member, dict) else member


def index_of(members: list[Any], key: str) -> int | None:
    return next((index for index, member in enumerate(members) if key_of(member) == key), None)


def difference(kind: Kind, item: str, before: Document | None, after: Document | None) -> list[Patch]:
    whole = Patch(kind, item, (), before, after)
    if before is None or after is None:
        return [] if before is after else [whole]
    return list(_split(whole))


def _split(patch: Patch) -> Iterator[Patch]:
    before, after = patch.before, patch.after
    if before == after:
        return
    if isinstance(before, dict | None) and isinstance(after, dict | None) and (before or after):
        before, after = before or {}, after or {}
        for key in dict.fromkeys([*before, *after]):
            yield from _split(patch._replace(path=(*patch.path, key), before=before.get(key), after=after.get(key)))
    elif _is_keyed(before) and _is_keyed(after):
        yield from _split_list(patch, before or [], after or [])
    else:
        yield patch


def _is_keyed(value: Any) -> bool:
    if not isinstance(value, list):
        return value is None
    keys = [key_of(member) for member in value]
    return all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys)


def _split_list(patch: Patch, before: list[Any], after: list[Any]) -> Iterator[Patch]:
    old, new = ({key_of(member): member for member in members} for members in (before, after))

    def of_member(key: str) -> Patch:
        return patch._replace(path=(*patch.path, key), before=old.get(key), after=new.get(key))

    # Removals run from the end and insertions from the start, so the indexes hold in reverse too.
    for at, key in reversed(list(enumerate(old))):
        if key not in new:
            yield of_member(key)._replace(shape="member", at=at)
    kept_before, kept_after = [key for key in old if key in new], [key for key in new if key in old]
    if kept_before != kept_after:
        yield patch._replace(before=kept_before, after=kept_after, shape="order")
    for at, key in enumerate(new):
        yield from _split(of_member(key)) if key in old else [of_member(key)._replace(shape="member", at=at)]


def patched(document: Document | None, patch: Patch) -> Document | None:
    """Apply a patch, in place where it can."""
    if not patch.path:
        _expect(document == patch.before)
        whole: Document | None = deepcopy(patch.after)
        return whole
    _expect(document is not None)
    _apply(document, patch.path, patch)
    return document


def _expect(condition: bool) -> None:
    if not condition:
        raise StalePatchError


def _apply(node: Any, path: Path, patch: Patch) -> None:
    key, rest = path[0], path[1:]
    if isinstance(node, list):
        index = index_of(node, key)
        if rest:
            _expect(index is not None)
            _apply(node[index or 0], rest, patch)
            return
        _expect(patch.before == (None if index is None else node.pop(index)))
        if patch.after is not None:
            node.insert(patch.at, deepcopy(patch.after))
        return
    if rest:
        _apply(node.setdefault(key, [] if len(rest) == 1 and patch.shape == "member" else {}), rest, patch)
    elif patch.shape == "order":
        _reorder(node.setdefault(key, []), patch)
    else:
        _expect(node.get(key) == patch.before)
        node[key] = deepcopy(patch.after)
    if node[key] in (None, [], {}):
        del node[key]


def _reorder(members: list[Any], patch: Patch) -> None:
    """Rows that the patch does not know keep their places."""
    known = {key_of(member): member for member in members if key_of(member) in patch.before}
    _expect(list(known) == [key for key in patch.before if key in known])
    ordered = (known[key] for key in patch.after if key in known)
    members[:] = [next(ordered) if key_of(member) in known else member for member in members]
