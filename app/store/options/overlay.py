"""A study with an option laid over it. It is always a sound study: a change that would break it is left out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from app.methods.registry import parse_item
from app.model.option import NEVER_CHANGED, REGISTERS, Change, Option
from app.model.parts import Item, Kind, Name, Path, Reference
from app.model.places import place_in_words
from app.model.portable import portable
from app.model.problems import InvalidInputError, invalid
from app.model.project import MAX_ITEMS, Project
from app.model.text import duplicate_message, fold
from app.store.canonical import Document, digest, document
from app.store.edits.draft import node_at
from app.store.edits.name_changes import folded, renames_between, rewrite
from app.store.items import CRITERIA, Key
from app.store.options.outline import Contents, as_project, outline, split_place, without_blanks
from app.store.options.steps import Fit, Steps


@dataclass(frozen=True)
class Overlay:
    option: Option
    base: Contents
    contents: Contents
    fits: Sequence[Fit]

    @cached_property
    def project(self) -> Project:
        return as_project(self.contents)

    @property
    def problems(self) -> list[Fit]:
        return [fit for fit in self.fits if fit.problem]

    @property
    def left_out(self) -> list[Change]:
        return [fit.change for fit in self.fits if not fit.is_made]

    @property
    def edited(self) -> set[Key]:
        """The items that its changes are made to. Others may differ too, by a rename that was carried into them."""
        return {split_place(fit.place)[0] for fit in self.fits if fit.is_made}

    @property
    def basis(self) -> str:
        """A hash of its changes, so that what is applied is what was seen."""
        return digest(portable(self.option.changes))


class _MisfitError(Exception):
    def __init__(self, problem: str, *suspects: Sequence[Fit]) -> None:
        """The first of `suspects` that holds any is to blame."""
        self.problem, self.culprits = problem, next(filter(None, suspects))


def overlay(base: Contents, option: Option) -> Overlay:
    named = {tuple(change.path[:2]) for change in option.changes}
    opened = {key for key, item in base.items() if (key.kind.plural, item.label) in named}
    opened |= {CRITERIA for part, _ in named if part == Kind.CRITERIA}
    refused: dict[int, Fit] = {}
    while True:
        steps = Steps(outline(base, opened))
        fits = [refused.get(id(change)) or steps.take(change) for change in option.changes]
        made = [fit for fit in fits if fit.is_made]
        try:
            contents = _parsed(base, steps.tree, made)
            return Overlay(option, base, _with_true_references(base, contents, made), fits)
        except _MisfitError as misfit:
            refused |= {id(fit.change): replace(fit, problem=misfit.problem) for fit in misfit.culprits}


def differing(before: Contents, after: Contents) -> list[Key]:
    return [key for key in {**before, **after} if before.get(key) is not after.get(key)]


def _parsed(base: Contents, tree: Document, made: list[Fit]) -> dict[Key, Item]:
    rows = {Key(kind, row["id"]): row for name, kind in REGISTERS.items() for row in tree[name]}
    rows[CRITERIA] = tree[Kind.CRITERIA]
    contents, last = dict(base), max(item.position for item in base.values())
    for number, key in enumerate(dict.fromkeys(split_place(fit.place)[0] for fit in made), 1):
        if key not in rows:
            contents.pop(key, None)
            continue
        old = document(base[key]) if key in base else {"position": last + number}
        try:
            contents[key] = parse_item(key.kind, without_blanks(rows[key]) | _never_changed(old))
            if getattr(base.get(key), "method", None) not in (None, getattr(contents[key], "method", None)):
                raise invalid("The method of an assessment cannot be changed.", "method")
        except InvalidInputError as error:
            where, cause = error.problems[0]
            own, skipped = _of_item(made, key), 1 if key == CRITERIA else 2
            near = [fit for fit in own if _overlap(tuple(fit.change.path[skipped:]), where)]
            raise _MisfitError(cause, [fit for fit in near if fit.change.action != "remove"][-1:], own) from None
    _check_registers(contents, made)
    return contents


def _never_changed(data: Document) -> Document:
    return {name: data[name] for name in NEVER_CHANGED if name in data}


def _check_registers(contents: Contents, made: list[Fit]) -> None:
    for kind in REGISTERS.values():
        holders: dict[str, Key] = {}
        for key, item in ((key, item) for key, item in contents.items() if key.kind is kind):
            if (first := holders.setdefault(fold(item.label), key)) != key:
                both = _of_item(made, key) + _of_item(made, first)
                naming = [fit for fit in both if split_place(fit.place)[1] in ((), ("tag",))]
                raise _MisfitError(duplicate_message(item.label, f"{item.noun} tag"), naming, made)
            if len(holders) > MAX_ITEMS[kind]:
                problem = f"A project can hold at most {MAX_ITEMS[kind]:,} of these."
                raise _MisfitError(problem, _of_item(made, key), made)


def _with_true_references(base: Contents, contents: dict[Key, Item], made: list[Fit]) -> dict[Key, Item]:
    """What the option renames is renamed also where the study has used it since, and in adopted budgets."""
    touched = differing(base, contents)
    sides = [[side[key] for key in touched if key in side] for side in (base, contents)]
    old, new = ({name for item in items for name in item.declares().values()} for items in sides)
    renames = renames_between(*sides)
    # A name that has passed to another row now means that row.
    for name in old & new:
        renames.pop(folded(name), None)
    declared = {name for item in contents.values() for name in item.declares().values()}
    for key in list(contents) if old - new else [key for key in touched if key in contents]:
        lost = [use for use in contents[key].references() if use.name not in declared]
        if lost and renames and rewrite(data := document(contents[key]), lost, renames):
            try:
                contents[key] = parse_item(key.kind, data)
            except InvalidInputError as error:
                raise _MisfitError(error.problems[0].cause, _of_item(made, key), made) from None
        while lost and (use := next(_dangling(contents[key], declared), None)):
            if use.path[0] not in NEVER_CHANGED:
                raise _blamed(base, key, contents[key], use, made)
            data = document(contents[key])
            node_at(data, use.path[:-2]).remove(node_at(data, use.path[:-1]))
            contents[key] = parse_item(key.kind, data)
    return contents


def _dangling(item: Item, declared: set[Name]) -> Iterator[Reference]:
    # A rule that names something unknown cannot be read, and its result says so.
    return (use for use in item.references() if use.held_as != "word" and use.name not in declared)


def _blamed(base: Mapping[Key, Item], key: Key, item: Item, use: Reference, made: list[Fit]) -> _MisfitError:
    rows = {row for other in base.values() for row, name in other.declares().items() if name == use.name}
    removals = [fit for fit in made if fit.change.action == "remove" and rows.intersection(fit.place[-1:])]
    own = _of_item(made, key)
    near = [fit for fit in own if fit.change.action in ("add", "set") and _overlap(split_place(fit.place)[1], use.path)]
    if removals:
        where = place_in_words(item, use.path[:-1] if use.path[-1] == use.name.text else use.path)
        return _MisfitError(f"The study now uses {use.name.noun} {use.name.text} in {where}.", removals)
    deepest = sorted(near, key=lambda fit: len(fit.place))[-1:]
    return _MisfitError(f"The study has no {use.name.noun} {use.name.text}.", deepest, own, made)


def _of_item(fits: list[Fit], key: Key) -> list[Fit]:
    return [fit for fit in fits if split_place(fit.place)[0] == key]


def _overlap(first: Path, second: Path) -> bool:
    return first[: len(second)] == second[: len(first)]
