"""What differs between two versions: the targets, the inputs in words, and the F matrices."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from app.methods.registry import parse_item
from app.methods.result import Target
from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.minutes import Minute
from app.model.mitigation import Mitigation
from app.model.parts import Item, Kind
from app.model.places import item_in_words
from app.model.problems import InvalidInputError
from app.model.sif import Sif
from app.model.text import capitalised
from app.store.canonical import document
from app.store.edits import name_changes, words
from app.store.history.patches import difference
from app.store.history.snapshots import Snapshot
from app.store.items import Key


@dataclass(frozen=True)
class Move:
    label: str
    before: Target | None
    after: Target | None


@dataclass(frozen=True)
class Marked:
    """A text as it was and as it is. None is absent."""

    before: str | None
    after: str | None


@dataclass(frozen=True)
class MarkedRow:
    tag: Marked
    pfd: Marked
    cells: list[tuple[bool, bool]]


@dataclass(frozen=True)
class MarkedMatrix:
    functions: list[Marked]
    rows: list[MarkedRow]


@dataclass(frozen=True)
class Changed:
    key: Key
    title: str
    lines: list[str]
    existed: bool
    matrix: MarkedMatrix | None


@dataclass(frozen=True)
class Comparison:
    moves: list[Move]
    changes: list[Changed]


def compare(old: Snapshot, new: Snapshot, was: Mapping[str, Target], now: Mapping[str, Target]) -> Comparison:
    """`was` and `now` are the targets of assessments and SIFs, by id."""
    renames = name_changes.renames_between(old.items.values(), new.items.values())
    everything = sorted(
        {**old.items, **new.items}.items(), key=lambda pair: (list(Kind).index(pair[0].kind), pair[1].position)
    )
    changes = []
    for key, item in everything:
        before, after = old.items.get(key), new.items.get(key)
        if before == after or key.kind is Kind.MEETING or (isinstance(item, Minute) and item.type == "comment"):
            continue
        start = _with_renames(before, renames) if before else None
        patches = difference(*key, document(start) if start else None, document(after) if after else None)
        # The adopted target is told among the moves.
        lines = [words.sentence(start, after, patch) for patch in patches if patch.path[:1] != ("adopted",)]
        if lines:
            title = capitalised(item_in_words(item))
            changes.append(Changed(key, title, lines, bool(before), _matrix(before, after)))
    return Comparison(list(_moves(old, new, everything, was, now)), changes)


def _with_renames(item: Item, renames: name_changes.Renames) -> Item:
    """So that a rename is told once, and not again at each reference."""
    data = document(item)
    try:
        return parse_item(item.item_kind, data) if name_changes.rewrite(data, item.references(), renames) else item
    except InvalidInputError:
        return item


def _moves(
    old: Snapshot,
    new: Snapshot,
    everything: list[tuple[Key, Item]],
    was: Mapping[str, Target],
    now: Mapping[str, Target],
) -> Iterator[Move]:
    for key, item in everything:
        moves = []
        if isinstance(item, Sif):
            moves.append(
                Move(f"{item.tag}, adopted target", _adopted(old.items.get(key)), _adopted(new.items.get(key)))
            )
            moves.append(Move(f"{item.tag}, the study's target", was.get(key.id), now.get(key.id)))
        elif isinstance(item, Assessment):
            moves.append(Move(f"{item.tag} ({item.sif} for {item.hazard})", was.get(key.id), now.get(key.id)))
        yield from (move for move in moves if (move.before and move.before.words) != (move.after and move.after.words))


def _adopted(sif: Item | None) -> Target | None:
    return Target.adopted_for(sif) if isinstance(sif, Sif) else None


def _matrix(before: Item | None, after: Item | None) -> MarkedMatrix | None:
    if not (isinstance(before, Hazard) and isinstance(after, Hazard)):
        return None
    sides = (before.mitigation, after.mitigation)
    functions = [{row.id: row.tag for row in side.functions} for side in sides]
    tags = [{row.id: row.tag for row in side.subsystems} for side in sides]
    pfds = [{row.id: row.pfd.text for row in side.subsystems} for side in sides]
    ticks = [_ticks(side) for side in sides]
    if all(pair[0] == pair[1] for pair in (functions, tags, pfds, ticks)):
        return None

    def marked(pair: list[dict[str, str]], row: str) -> Marked:
        return Marked(pair[0].get(row), pair[1].get(row))

    columns = list(functions[1] | functions[0])
    rows = [
        MarkedRow(
            marked(tags, row),
            marked(pfds, row),
            [((column, row) in ticks[0], (column, row) in ticks[1]) for column in columns],
        )
        for row in tags[1] | tags[0]
    ]
    return MarkedMatrix([marked(functions, column) for column in columns], rows)


def _ticks(mitigation: Mitigation) -> set[tuple[str, str]]:
    ids = {row.tag: row.id for row in mitigation.subsystems}
    return {(function.id, ids[tag]) for function in mitigation.functions for tag in function.needs if tag in ids}
