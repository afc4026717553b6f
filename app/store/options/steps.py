"""Makes an option's changes in an outline, one by one, and says why any of them does not fit."""

from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from app.model.option import Change
from app.model.parts import Path
from app.model.quantities import as_typed
from app.store.canonical import Document
from app.store.history.patches import key_of
from app.store.options.outline import addresses_in, by_address, comparable, lists_in, row_hash


@dataclass(frozen=True)
class Fit:
    """How one change fits the study as it is now."""

    change: Change
    place: Path = ()
    """Its path with ids for the rows, as far as they were found."""
    problem: str = ""
    """Why it is left out. An option with a problem cannot be applied."""
    is_in_study: bool = False
    """The study has come to the same value, so there is nothing to change."""
    new_start: str | None = None
    """What the change's `was` must be for it to fit again, if that is all that is wrong."""

    @property
    def is_made(self) -> bool:
        return not (self.problem or self.is_in_study)


class Steps:
    """Rows go by what the study calls them, even after an earlier step has renamed them."""

    def __init__(self, tree: Document) -> None:
        self.tree, self._ids = tree, set(addresses_in(tree))
        self._lists = {id(members): (members, by_address(members)) for members in lists_in(tree)}

    def take(self, change: Change) -> Fit:
        is_of_list = change.action != "set"
        way = change.path if change.action == "order" else change.path[:-1]
        node: Any = self.tree
        place: Path = ()
        for number, step in enumerate(way, 1):
            if isinstance(node, list) and isinstance(node := self._members(node).get(step), dict) and "id" in node:
                place += (node["id"],)
            elif isinstance(node, dict):
                node, place = node.setdefault(step, [] if is_of_list and number == len(way) else {}), (*place, step)
            else:
                return Fit(change, place, _gone(step))
        if not isinstance(node, list if is_of_list else dict) or (change.path[-1] == "id" and not is_of_list):
            return Fit(change, place, "The study has no such input.")
        action = {"set": self._set, "add": self._add, "remove": self._remove, "order": self._order}[change.action]
        return action(change, node, place)

    def _members(self, members: list[Any]) -> dict[str, Any]:
        if id(members) not in self._lists:
            self._lists[id(members)] = members, by_address(members)
        return self._lists[id(members)][1]

    def _set(self, change: Change, fields: Any, place: Path) -> Fit:
        name = change.path[-1]
        held, place = fields.get(name), (*place, name)
        if comparable(held) == comparable(change.was):
            fields[name] = deepcopy(change.now)
            return Fit(change, place)
        if comparable(held) == comparable(change.now):
            return Fit(change, place, is_in_study=True)
        shown = "" if isinstance(held, dict) else as_typed(held)
        problem = f"The study has {f'changed this to “{shown[:300]}”' if shown else 'cleared this'} since."
        return Fit(change, place, problem, new_start=None if isinstance(held, list | dict) else shown)

    def _add(self, change: Change, members: Any, place: Path) -> Fit:
        address, known, is_tag = change.path[-1], self._members(members), isinstance(change.now, str)
        member: Any = change.now if is_tag else deepcopy(change.now or {})
        place += (member if is_tag else change.id,)
        if is_tag and member in members:
            return Fit(change, place, is_in_study=True)
        if not is_tag and (address in known or change.id in self._ids):
            return Fit(change, place, f"The study now has its own {address}.")
        following = _index(members, known.get(change.before)) if change.before else None
        # The place of a row can matter: the first rule that holds wins.
        if change.before and following is None and not is_tag:
            return Fit(change, place, f"It goes before {change.before}, which the study no longer has.")
        known[address] = member if is_tag else member | {"id": change.id}
        self._ids.add(change.id)
        members.insert(len(members) if following is None else following, known[address])
        return Fit(change, place)

    def _remove(self, change: Change, members: Any, place: Path) -> Fit:
        if (at := _index(members, member := self._members(members).get(change.path[-1]))) is None:
            return Fit(change, place, _gone(change.path[-1]))
        place += (str(key_of(member)),)
        if isinstance(member, dict) and change.was not in (None, row_hash(member)):
            return Fit(change, place, f"The study has changed {change.path[-1]} since.", new_start=row_hash(member))
        del members[at]
        return Fit(change, place)

    def _order(self, change: Change, members: Any, place: Path) -> Fit:
        assert isinstance(change.was, list)
        assert isinstance(change.now, list)
        known, places = self._members(members), dict[Any, int]()
        for address in map(str, change.was):
            if (at := _index(members, known.get(address))) is None:
                return Fit(change, place, _gone(address))
            places[address] = at
        if (held := sorted(places, key=places.__getitem__)) == change.now:
            return Fit(change, place, is_in_study=True)
        if held != change.was:
            return Fit(change, place, "The study has put these in another order since.")
        for at, wanted in zip(sorted(places.values()), change.now, strict=True):
            members[at] = known[str(wanted)]
        return Fit(change, place)


def _index(members: list[Any], member: object) -> int | None:
    return members.index(member) if member in members else None


def _gone(address: str) -> str:
    return f"The study no longer has {address}."
