"""Reads the rows of a LOPA worksheet as scenarios, grouped by hazard."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from app.exchange.sheets.cells import is_number, looks_like_tag, one_line, says_nothing
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.guessing import Column
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.table import Line, Table
from app.model.quantities import Frequency, Pfd, Probability, Quantity, TolerableFrequency
from app.model.text import fold

_VALUES = {"layer": ("layer", "layer_rrf", "layer_credits"), "enabler": ("enabler",), "modifier": ("modifier",)}


class Slot(NamedTuple):
    """The columns of one layer or factor."""

    name: Column | None
    value: Column | None


class Credit(NamedTuple):
    name: str
    """Blank if the column's heading is all that names it."""
    heading: str
    value: Quantity
    place: Place


@dataclass(eq=False)
class SheetCause:
    line: Line
    name: str
    frequency: Quantity
    enablers: list[Credit]
    layers: list[Credit]


@dataclass(eq=False)
class SheetEffect:
    line: Line
    category: str
    severity: str
    limit: Quantity
    description: str


@dataclass
class Scenario:
    line: Line
    cause: SheetCause | None
    effect: SheetEffect
    modifiers: dict[Slot, Credit]
    continues: bool
    """Whether its consequence is only implied by the row above."""


@dataclass
class SheetHazard:
    tag: str
    name: str
    lines: list[Line] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)


def slots(table: Table, what: str) -> list[Slot]:
    """A number belongs to the name with the same count in its heading, or else to the name on its left."""

    def count(column: Column) -> list[str]:
        return re.findall(r"\d+", column.heading)[:1]

    names, found = list(table.having(f"{what}_name")), []
    for value in table.having(*_VALUES[what]):
        alike = [name for name in names if count(name) and count(name) == count(value)]
        left = [name for name in names if name.index == value.index - 1 and not (count(name) and count(value))]
        twin = next((one for one in table.having(*_VALUES[what]) if one.index == value.index - 1), None)
        if twin and twin.role != value.role and not (alike or left) and count(twin) == count(value):
            cause = f"This may be the layer of “{twin.heading}” again, which would count twice. Keep one as notes."
            table.ledger.say("error", Place(None, value.index, value.heading), cause)
        name = next(iter(alike + left), None)
        names = [other for other in names if other is not name]
        found.append(Slot(name, value))
    found += [Slot(name, None) for name in names]
    return sorted(found, key=lambda slot: min(column.index for column in slot if column))


def _credit(line: Line, slot: Slot, shape: type[Quantity]) -> Credit | None:
    name, text, column = one_line(line.cell(slot.name)), line.cell(slot.value), slot.value or slot.name
    assert column
    is_denied, name = says_nothing(name), "" if says_nothing(name) or is_error(name) else name
    if not slot.value and is_error(line.cell(slot.name)):
        text = line.cell(slot.name)
    elif not slot.value and is_number(name):
        name, text = "", name
    elif not slot.value and (both := re.fullmatch(r"(.+?) ?[(\[](?:pfd ?[=:]? ?)?([^()]+)[)\]]", name, re.I)):
        name, text = (both[1], both[2]) if is_number(both[2]) and not both[2].isdecimal() else (name, "")
    if name.casefold() in ("yes", "y", "ja", "x", "✓") and text:
        name = ""
    if says_nothing(text) or not (name or text):
        return None
    value, say = line.number(column, shape, text), line.table.ledger.say
    if value.exact == 0:
        say("unreadable", line.place(column), "A zero here would remove the risk altogether. For no credit, type 1.")
        value = shape(rationale="The spreadsheet had 0.")
    elif shape is Pfd and value.exact == 1 and not name:
        return None
    elif is_denied and value.exact != 1:
        say("warning", line.place(column), f"{text} is not credited, since the cell beside it says there is none.")
        return None
    elif not text:
        say("warning", line.place(column), f"{name} has no number, so the result will be incomplete.")
    return Credit(name, (slot.name or column).heading, value, line.place(column))


def read_hazards(table: Table) -> list[SheetHazard]:
    layers, enablers, modifiers = (slots(table, what) for what in _VALUES)
    key_role = next(role for role in ("tag", "name", "consequence", "sif") if table.having(role))
    hazards: dict[str, SheetHazard] = {}
    hazard, category = None, ""
    for line in table.lines():
        key, name = line.text(key_role), line.text("name") or line.text("consequence")
        if line.is_lone and not _is_part_of_table(line, key_role):
            line.settle("A remark, outside the table", imported=False)
            table.ledger.say("warning", line.place(), "This row is a lone remark, and is left out.")
            continue
        if not key and hazard and line.text("name") and fold(line.text("name")) != fold(hazard.name or name):
            cause = f"This row has no tag but names something new. It is read as part of {hazard.tag}."
            table.ledger.say("warning", line.at(key_role), cause)
        if key:
            # Without tags, one description under two SIFs is two hazards.
            sif = "" if key_role == "tag" else line.text("sif")
            is_same = hazard and not sif and key_role != "tag" and fold(hazard.lines[0].text(key_role)) == fold(key)
            fresh = SheetHazard(key if key_role == "tag" else "", name)
            hazard = hazard if is_same else hazards.setdefault(fold(f"{key}\n{sif}"), fresh)
        if not hazard:
            line.settle("No hazard above it", imported=False)
            table.ledger.say("error", line.at(key_role), "This row names no hazard, and there is none above it.")
            continue
        hazard.name = hazard.name or name
        hazard.lines.append(line)
        category = line.text("category") or category
        _add_scenario(
            hazard,
            line,
            category,
            [credit for slot in enablers if (credit := _credit(line, slot, Probability))],
            [credit for slot in layers if (credit := _credit(line, slot, Pfd))],
            {slot: credit for slot in modifiers if (credit := _credit(line, slot, Probability))},
        )
    return list(hazards.values())


def _is_part_of_table(line: Line, key_role: str) -> bool:
    column = next(one for one in line.table.layout.columns if line.cell(one))
    if column.role == key_role:
        return looks_like_tag(line.cell(column)) and any(map(str.isdigit, line.cell(column)))
    return column.index > 0 or column.role not in ("notes", "ignore")


def _add_scenario(
    hazard: SheetHazard,
    line: Line,
    category: str,
    enablers: list[Credit],
    layers: list[Credit],
    modifiers: dict[Slot, Credit],
) -> None:
    table, last = line.table, hazard.scenarios[-1] if hazard.scenarios else None
    limit = line.number(table.column("tolerable"), TolerableFrequency)
    effect = SheetEffect(line, category, line.text("severity"), limit, line.text("consequence"))
    is_stated = bool(effect.severity or line.cell(table.column("tolerable")))
    is_other = bool(last and line.text("category") and fold(category) != fold(last.effect.category))
    if last and not is_other:
        same_name = not effect.severity or fold(effect.severity) == fold(last.effect.severity)
        same_limit = limit == TolerableFrequency() or limit.exact == last.effect.limit.exact
        if same_name and same_limit:
            effect = last.effect
        elif not effect.severity:
            effect.severity = last.effect.severity
    continues = bool(
        last and effect is last.effect and not (is_stated and (line.own("severity") or line.own("tolerable")))
    )

    cause = None
    named_above = last.cause if last else None
    if line.own("cause") or line.own("frequency") or (not named_above and line.text("cause")):
        frequency = line.number(table.column("frequency"), Frequency)
        if not frequency.filled and not frequency.rationale:
            table.ledger.say(
                "warning", line.at("frequency"), "The frequency is blank, so the result will be incomplete."
            )
        elif frequency.exact == 0:
            table.ledger.say("warning", line.at("frequency"), "With a frequency of 0, this cause adds no risk.")
        frequency = frequency.model_copy(update={"source": line.text("source")})
        cause = SheetCause(line, line.text("cause"), frequency, enablers, layers)
    elif last and named_above and effect is last.effect:
        # A further layer or enabler of the cause above, on a row of its own.
        cause = named_above
        cause.layers += [one for one in layers if one.place.column not in line.carried]
        cause.enablers += [one for one in enablers if one.place.column not in line.carried]
        if any(one.place.column not in line.carried for one in layers + enablers):
            table.ledger.say(
                "warning", line.place(), f"This row has no cause, so it adds to that of row {cause.line.row + 1}."
            )
        for slot in modifiers.keys() & last.modifiers.keys():
            if modifiers[slot][:3] != last.modifiers[slot][:3]:
                words = "This row has no cause, and the row above has another number here. Name its cause."
                table.ledger.say("error", modifiers[slot].place, words)
        modifiers = last.modifiers | modifiers
        hazard.scenarios.pop()
        continues = last.continues
    elif any(one.place.column not in line.carried for one in layers + enablers):
        table.ledger.say("warning", line.place(), "This row has no cause, so its layers and enablers are not credited.")
    if cause or is_stated or is_other or modifiers:
        hazard.scenarios.append(Scenario(line, cause, effect, modifiers, continues))
