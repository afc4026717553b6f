"""Turns a path of ids into words, from the model's own field titles and row labels."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args, get_origin

from app.model.parts import Item, Part, Path, Row
from app.model.prevention import Cause, Factor
from app.model.quantities import Quantity

_LONGEST_NAME = 40
"""A cause with a longer one goes by its number."""


class Step(NamedTuple):
    kind: Literal["field", "row", "key"]
    label: str
    words: str


def steps(item: Item, path: Path) -> Iterator[Step]:
    node: object = item
    shape: object = None
    for within, key in zip(("", *path), path, strict=False):
        if isinstance(node, Part) and key in type(node).model_fields:
            yield Step("field", key, type(node).model_fields[key].title or key.replace("_", " "))
            shape = type(node).model_fields[key].annotation
            node = getattr(node, key, None)
        elif isinstance(node, list) and (found := _find_row(node, key)):
            number, node = found
            noun = within.removesuffix("s") if isinstance(node, Factor) else node.noun
            is_long = len(node.label) > _LONGEST_NAME and isinstance(node, Cause)
            label = "" if is_long else node.label
            yield Step("row", label or f"number {number}", f"{noun} {label or number}")
        else:
            yield Step("key", key, key)
            shape = get_args(shape)[1] if get_origin(shape) is dict else None
            node = node.get(key, _blank(shape)) if isinstance(node, dict) else None


def _blank(shape: object) -> object:
    """Stands in for an entry that is not there yet, so that its fields still have their titles."""
    if isinstance(shape, type) and issubclass(shape, Part) and not issubclass(shape, Quantity):
        return shape.model_construct()
    return {} if get_origin(shape) is dict else None


def _find_row(rows: list[object], row_id: str) -> tuple[int, Row] | None:
    return next(((at, row) for at, row in enumerate(rows, 1) if isinstance(row, Row) and row.id == row_id), None)


def labelled_path(item: Item, path: Path) -> Path:
    """The path as a reader of the project file finds it."""
    return tuple(step.label for step in steps(item, path))


def item_in_words(item: Item) -> str:
    return item.label if item.label.startswith(f"{item.noun}-") else f"{item.noun} {item.label}".strip()


def place_in_words(item: Item, path: Path) -> str:
    """Such as "the PFD of subsystem LHD in H-1", or "rule 2 in H-1"."""
    rows: list[str] = []
    fields: list[str] = []
    for step in steps(item, path):
        if step.kind == "row":
            rows, fields = [step.words, *rows], []
        elif step.kind == "key" and step.label not in Quantity.model_fields:
            fields[0] += f" for {step.words}"
        elif step.words not in ("value", "mitigation", "grounds"):
            fields.insert(0, step.words)
    owner = " in ".join([*rows, item.label or item.noun]) if rows else item_in_words(item)
    return " of ".join([*(f"the {field}" for field in fields), owner])
