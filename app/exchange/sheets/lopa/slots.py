"""Which columns belong together as one layer, enabler or modifier."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from app.exchange.sheets.columns import Column
from app.exchange.sheets.lopa.headings import ordinal_of, subject_of
from app.exchange.sheets.lopa.phrases import layer_kind
from app.exchange.sheets.roles import IGNORE, LAYER_VALUES, NOTES

UNKNOWN = ""
"""The role of a column while nothing explains it."""
QUALIFIERS = ("layer_counts", "layer_barred", "layer_status")
NAMES = {"layer": ("layer_name", "safeguard", "proposed"), "enabler": ("enabler_name",), "modifier": ("modifier_name",)}
VALUES = {"layer": (*LAYER_VALUES, "uncredited_pfd"), "enabler": ("enabler",), "modifier": ("modifier",)}


@dataclass(eq=False)
class Slot:
    family: str
    name: Column | None
    value: Column | None
    qualifiers: list[Column] = field(default_factory=list)
    """The columns that say whether a layer counts."""
    shared: list[Column] = field(default_factory=list)
    """Those of them that do not say which of several layers they are about."""

    @property
    def columns(self) -> list[Column]:
        return [column for column in (self.name, self.value) if column]

    @property
    def start(self) -> int:
        return min(column.index for column in self.columns)

    @property
    def heading(self) -> str:
        return self.columns[0].heading

    @property
    def category(self) -> str:
        return self.columns[-1].category


def slots_of(columns: Sequence[Column], family: str) -> list[Slot]:
    slots = [Slot(family, name_of(value, columns, family), value) for value in columns if value.role in VALUES[family]]
    named = {slot.name.index for slot in slots if slot.name}
    slots += [Slot(family, name, None) for name in columns if name.role in NAMES[family] and name.index not in named]
    slots.sort(key=lambda slot: slot.start)
    if family == "layer":
        _attach_qualifiers([column for column in columns if column.role in QUALIFIERS], slots)
    return slots


def name_of(value: Column, columns: Sequence[Column], family: str) -> Column | None:
    """A number belongs to the name with the same ordinal in its heading, or else to the name on its left."""
    ordinal, subject = ordinal_of(value.heading), subject_of(value.heading)
    alike = [name for name in columns if name.role in NAMES[family] and ordinal and ordinal_of(name.heading) == ordinal]
    if alike:
        return min(alike, key=lambda name: (abs(name.index - value.index), name.index))
    for column in reversed(columns[: value.index]):
        if column.role in NAMES[family]:
            is_other_kind = layer_kind(value.own) not in ("", layer_kind(column.heading))
            return None if is_other_kind or (ordinal and ordinal_of(column.heading)) else column
        is_twin = column.role in VALUES[family] and value.category and subject_of(column.heading) == subject
        if column.role not in (*QUALIFIERS, NOTES, IGNORE, UNKNOWN) and not is_twin:
            break
    # Where the columns run the other way, the headings must show it.
    after = columns[value.index + 1 : value.index + 2]
    return next(
        (name for name in after if name.role in NAMES[family] and subject and subject_of(name.heading) == subject), None
    )


def _attach_qualifiers(qualifiers: list[Column], slots: list[Slot]) -> None:
    slots = [slot for slot in slots if slot.value or slot.columns[0].role == "layer_name"]
    for column in qualifiers if slots else ():
        ordinal, kind = ordinal_of(column.heading), layer_kind(column.heading)
        owners = [slot for slot in slots if ordinal and ordinal_of(slot.heading) == ordinal]
        owners = owners or [slot for slot in slots if kind and layer_kind(slot.heading) == kind]
        if not owners:
            series = [other for other in qualifiers if _stem(other) == _stem(column)]
            starts = sorted({slot.start for slot in slots})
            if len(series) == 1 and len(starts) > 1 and not starts[0] < column.index < starts[-1]:
                owners = slots
                for slot in slots:
                    slot.shared.append(column)
            else:
                # If the first of them stands before the first layer, each stands before its own.
                before, after = [at for at in starts if at < column.index], [at for at in starts if at > column.index]
                start = after[0] if after and series[0].index < starts[0] else (before or after)[-1]
                owners = [slot for slot in slots if slot.start == start]
        for slot in owners:
            slot.qualifiers.append(column)


def _stem(column: Column) -> str:
    return re.sub(r"[\W\d]", "", column.own.casefold())
