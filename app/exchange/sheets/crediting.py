"""Reads the layers, enablers and modifiers that a row of a LOPA worksheet takes credit for."""

import re
from contextlib import suppress
from typing import NamedTuple

from app.exchange.sheets.cells import is_number, is_total_label, one_line, says_nothing, tick
from app.exchange.sheets.columns import Column
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.roles import LAYER_VALUES
from app.exchange.sheets.table import Line, Table
from app.exchange.sheets.vocabulary import describes_a_layer, factor_kind, plain
from app.model.quantities import Pfd, Quantity
from app.model.text import fold
from app.model.typed_numbers import read_pfd

VALUES = {"layer": LAYER_VALUES, "enabler": ("enabler",), "modifier": ("modifier",)}
_DENIED = re.compile(r"\b(not (credited|claimed|independent|an ipl)|no credit|proposed|nicht angerechnet)\b")


class Slot(NamedTuple):
    """The columns of one layer or factor."""

    name: Column | None
    value: Column | None
    verdicts: tuple[Column, ...] = ()

    @property
    def start(self) -> int:
        return min(column.index for column in (self.name, self.value) if column)


class Credit(NamedTuple):
    name: str
    """Blank if the column's heading is all that names it."""
    heading: str
    value: Quantity
    place: Place


def _count(column: Column | None) -> list[str]:
    return re.findall(r"\d+", column.heading)[:1] if column else []


def _left_of(table: Table, value: Column) -> int:
    """Past the columns that only describe a layer."""
    others = (one for one in reversed(table.layout.columns[: value.index]) if one.role != "layer_counts")
    return next((one.index for one in others if one.role.endswith("_name") or not describes_a_layer(one.heading)), -1)


def slots(table: Table, what: str) -> list[Slot]:
    """A number belongs to the name with the same count in its heading, or else to the name on its left."""
    names, found = list(table.having(f"{what}_name")), []
    for value in table.having(*VALUES[what]):
        place, before = Place(None, value.index, value.heading), _left_of(table, value)
        alike = [name for name in names if _count(name) and _count(name) == _count(value)]
        left = [name for name in names if name.index == before and not (_count(name) and _count(value))]
        twin = next((one for one in table.having(*VALUES[what]) if one.index == value.index - 1), None)
        if twin and twin.role != value.role and not (alike or left) and value.label in ("", twin.label):
            cause = f"This may be the layer of “{twin.heading}” again, which would count twice. Keep one as notes."
            table.ledger.say("error", place, cause)
        if left and value.role == "layer_rrf" and not value.label:
            cause = f"This is credited as the RRF of “{left[0].heading}”. If it is the SIF's, keep it as notes."
            table.ledger.say("warning", place, cause)
        name = next(iter(alike + left), None)
        names = [other for other in names if other is not name]
        found.append(Slot(name, value))
    found = sorted(found + [Slot(name, None) for name in names], key=lambda slot: slot.start)
    for verdict in table.having("layer_counts") if what == "layer" and found else ():
        numbered = [at for at, slot in enumerate(found) if _count(verdict) == (_count(slot.name or slot.value) or None)]
        at = max(numbered or [at for at, slot in enumerate(found) if slot.start < verdict.index] or [0])
        found[at] = found[at]._replace(verdicts=(*found[at].verdicts, verdict))
    return found


def credits_of(line: Line, offered: list[Slot], shape: type[Quantity], sifs: set[str]) -> dict[Slot, Credit]:
    """`sifs` are the tags that the hazard's target is for."""
    found = {slot: credit for slot in offered if (credit := _credit(line, slot, shape, sifs))}
    kinds: dict[str, Credit] = {}
    for credit in found.values() if shape is not Pfd else ():
        kind = factor_kind(credit.name or credit.heading) if credit.value.exact != 1 else ""
        if kind and (first := kinds.setdefault(kind, credit)) is not credit:
            cause = f"“{first.name or first.heading}” is about {kind} too, and the two would be multiplied."
            line.table.ledger.say("error", credit.place, f"{cause} Give one figure, or keep one as notes.")
    return found


def _name_and_number(name: str) -> tuple[str, str]:
    """Of a cell such as LAH-1 (0.1)."""
    both = re.fullmatch(r"(.+?) ?[(\[](?:pfd ?[=:]? ?)?([^()]+)[)\]]", name, re.I)
    return (both[1], both[2]) if both and is_number(both[2]) and not both[2].isdecimal() else (name, "")


def _contradicts(name: str, value: Quantity) -> bool:
    with suppress(ValueError):
        own = read_pfd(_name_and_number(name)[1])
        return isinstance(value, Pfd) and own < 1 and own != value.exact
    return False


def _why_not(line: Line, slot: Slot, name: str, sifs: set[str]) -> str:
    if verdict := next((one for one in slot.verdicts if not tick(line.cell(one))), None):
        return f"“{verdict.heading}” does not say yes"
    if says_nothing(name) or _DENIED.search(plain(name)):
        return "the cell beside it says there is no credit"
    if is_total_label(name):
        return "it is one of the sheet's own results"
    # A short tag, such as 1, is part of too many names.
    if any(fold(name) == fold(sif) or (len(sif) > 3 and f" {plain(sif)} " in f" {plain(name)} ") for sif in sifs):
        return "it is the SIF whose target is being set"
    return ""


def _credit(line: Line, slot: Slot, shape: type[Quantity], sifs: set[str]) -> Credit | None:
    given, text, column = one_line(line.cell(slot.name)), line.cell(slot.value), slot.value or slot.name
    assert column
    name, place, say = (
        "" if says_nothing(given) or is_error(given) else given,
        line.place(column),
        line.table.ledger.say,
    )
    if not slot.value and (is_error(given) or is_number(name)):
        name, text = "", given
    elif not slot.value:
        name, text = _name_and_number(name)
    if name.casefold() in ("yes", "y", "ja", "x", "✓") and text:
        name = ""
    if says_nothing(text) or not (name or text):
        return None
    if why_not := _why_not(line, slot, given, sifs):
        claims_nothing = text == "0" if column.role == "layer_credits" else tick(text)
        if not claims_nothing:
            say("warning", place, f"{text or name} is not credited, since {why_not}.")
        return None
    value = line.number(column, shape, text)
    if value.exact == 0:
        say("unreadable", place, "A zero here would remove the risk altogether. For no credit, type 1.")
        value = shape(rationale="The spreadsheet had 0.")
    elif slot.value and value.filled and _contradicts(name, value):
        say("unreadable", place, f"“{name}” gives another PFD. If this is the SIF's figure, keep the column as notes.")
        value = shape(rationale=f"The spreadsheet had {text}.")
    elif shape is Pfd and value.exact == 1 and not name:
        return None
    elif not text:
        say("warning", place, f"{name} has no number, so the result will be incomplete.")
    elif shape is Pfd and slot.name and not given and value.filled:
        # That is how a product of the layers above, or the SIF's own figure, looks.
        is_doubtful = not line.own("frequency") or (column.role == "layer_rrf" and not column.label)
        say("warning", place, f"This number has no layer beside it, and is {'not ' * is_doubtful}credited.")
        if is_doubtful:
            return None
    return Credit(name, (slot.name or column).heading, value, place)
