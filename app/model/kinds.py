"""The type of each kind of item. Tables, the project file, the workbook and the edits all follow from these."""

from importlib import import_module

from app.model.parts import Item, Kind, Register

_MODULES = {Kind.PROJECT: "details", Kind.LAYER: "prevention", Kind.NOTE: "minutes", Kind.MEETING: "minutes"}
"""Any other kind's type is in `app/model/<kind>.py`."""


def _shape_of(kind: Kind) -> type[Item]:
    module = import_module(f"app.model.{_MODULES.get(kind, kind)}")
    shapes = (value for value in vars(module).values() if isinstance(value, type) and issubclass(value, Item))
    return next(shape for shape in shapes if vars(shape).get("item_kind") is kind)


SHAPES: dict[Kind, type[Item]] = {kind: _shape_of(kind) for kind in Kind}
KEPT_IN: dict[Kind, Register] = {kind: shape.kept_in for kind, shape in SHAPES.items() if shape.kept_in}
"""The kinds of which a project has many."""
