"""A part as a project file spells it: no ids, no blanks, and bare numbers where there is no source."""

from typing import Any

from app.model.parts import Item, Part
from app.model.quantities import Quantity

STORE_ONLY = frozenset({"id", "position", "archived"})


def portable(value: object) -> Any:
    if isinstance(value, Part):
        # A method's own row may have a `position` that is an input.
        left_out = STORE_ONLY if isinstance(value, Item) else {"id", *value.copied_fields}
        fields = {
            name: portable(getattr(value, name))
            for name, field in type(value).model_fields.items()
            if name not in left_out and getattr(value, name) != field.default
        }
        return fields["value"] if isinstance(value, Quantity) and list(fields) == ["value"] else fields
    if isinstance(value, dict):
        return {key: portable(member) for key, member in sorted(value.items())}
    if isinstance(value, list):
        return [portable(member) for member in value]
    return value
