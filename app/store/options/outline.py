"""A study as one tree, shaped like the project file, in which an option finds each row by its tag or name."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import count
from typing import Any

from app.model.criteria import Criteria
from app.model.option import CITED, NEVER_CHANGED, REGISTERS
from app.model.parts import Item, Kind, Path
from app.model.project import Details, Project
from app.model.quantities import as_typed
from app.store.canonical import Document, digest, document
from app.store.items import CRITERIA, DETAILS, Items, Key

Contents = Mapping[Key, Item]
"""A study's details, criteria and registers, in their order, without options and minutes."""

HELD = (*REGISTERS.values(), *CITED)

UNORDERED = ("needs",)
"""Lists that are ticks in a matrix. Their order means nothing, and a workbook does not keep it."""


def contents_of(project: Project) -> dict[Key, Item]:
    rows = {Key(item.item_kind, item.id): item for item in project.items() if item.item_kind in HELD}
    return {DETAILS: project.details, CRITERIA: project.criteria, **rows}


def as_project(contents: Contents) -> Project:
    """In their own order, since the items of a project file have no positions."""
    details, criteria = contents[DETAILS], contents[CRITERIA]
    assert isinstance(details, Details)
    assert isinstance(criteria, Criteria)
    registers = {kind: [item for key, item in contents.items() if key.kind is kind] for kind in HELD}
    return Project.of_registers(details, criteria, registers)


def stored_contents(items: Items) -> dict[Key, Item]:
    keys = [DETAILS, CRITERIA, *(key for kind in HELD for key in items.keys(kind))]
    return {key: item for key in keys if (item := items.find(key))}


def outline(contents: Contents, opened: Collection[Key]) -> Document:
    """Only the `opened` items have their fields. The others have just an id and a tag."""
    tree: Document = {name: [] for name in REGISTERS}
    tree[Kind.CRITERIA] = inputs_of(contents[CRITERIA]) if CRITERIA in opened else {}
    for key, item in contents.items():
        if key.kind.plural in REGISTERS:
            tree[key.kind.plural].append({"id": key.id} | (inputs_of(item) if key in opened else {"tag": item.label}))
    return tree


def inputs_of(item: Item) -> Document:
    data = _with_empty_lists(document(item), item.model_dump(mode="json"))
    return {name: value for name, value in data.items() if name not in NEVER_CHANGED}


def _with_empty_lists(stored: Any, whole: Any) -> Any:
    """So that a path into a list that has lost its last row is not taken for a path into fields."""
    if isinstance(whole, list):
        return [_with_empty_lists(*pair) for pair in zip(stored or [], whole, strict=False)]
    if isinstance(whole, dict):
        stored = stored or {}
        kept = (name for name, value in whole.items() if name in stored or isinstance(value, list | dict))
        return {name: _with_empty_lists(stored.get(name), whole[name]) for name in kept}
    return stored


def without_blanks(node: Any) -> Any:
    if isinstance(node, dict):
        fields = {name: without_blanks(value) for name, value in node.items()}
        return {name: value for name, value in fields.items() if value not in (None, [], {})}
    return [without_blanks(member) for member in node] if isinstance(node, list) else node


def split_place(place: Path) -> tuple[Key, Path]:
    """A path of ids through the tree, as an item and the path inside it."""
    return (CRITERIA, place[1:]) if place[0] == Kind.CRITERIA else (Key(REGISTERS[place[0]], place[1]), place[2:])


def free_address(row: Document, taken: Collection[str]) -> str:
    """A row with no name, such as a rule, goes by its severity. Rows that are called alike are counted: Major #2."""
    harm = ": ".join(str(row[name]) for name in ("category", "severity") if row.get(name))
    label = " ".join(str(row.get("tag") or row.get("name") or harm).split())
    tries = (label if label and number == 1 else f"{label} #{number}".strip() for number in count(1))
    return next(address for address in tries if address not in taken)


def by_address(members: Iterable[Any]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for member in members:
        found[free_address(member, found) if isinstance(member, dict) else as_typed(member)] = member
    return found


def lists_in(node: Any) -> Iterator[list[Any]]:
    if isinstance(node, list):
        yield node
    for member in node if isinstance(node, list) else node.values() if isinstance(node, dict) else ():
        yield from lists_in(member)


def addresses_in(node: Any) -> dict[str, str]:
    """Of every row, by its id."""
    rows = (pair for members in lists_in(node) for pair in by_address(members).items())
    return {row["id"]: address for address, row in rows if isinstance(row, dict) and "id" in row}


def comparable(node: Any) -> Any:
    """Without what a project file or a workbook may change: ids, blanks, and whether a number is text."""
    if isinstance(node, dict):
        fields = {name: kept for name, value in node.items() if name != "id" and (kept := comparable(value))}
        return fields | {name: sorted(fields[name]) for name in UNORDERED if isinstance(fields.get(name), list)}
    return [comparable(member) for member in node] or "" if isinstance(node, list) else " ".join(as_typed(node).split())


def row_hash(row: Document) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return "h" + digest(comparable(row))[:15]
