"""Reads the rows of a LOPA worksheet as scenarios, grouped by hazard."""

from dataclasses import dataclass, field

from app.exchange.sheets.cells import looks_like_tag
from app.exchange.sheets.crediting import VALUES, Credit, Slot, credits_of, slots
from app.exchange.sheets.table import Line, Table
from app.model.quantities import Frequency, Pfd, Probability, Quantity, TolerableFrequency
from app.model.text import fold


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
    sifs: set[str] = field(default_factory=set)
    lines: list[Line] = field(default_factory=list)
    scenarios: list[Scenario] = field(default_factory=list)


def read_hazards(table: Table) -> list[SheetHazard]:
    layers, enablers, modifiers = (slots(table, what) for what in VALUES)
    key_role = next(role for role in ("tag", "name", "consequence", "sif") if table.having(role))
    hazards: dict[str, SheetHazard] = {}
    hazard, category = None, ""
    for line in table.lines():
        key, name = line.text(key_role), line.text("name") or line.text("consequence")
        if line.is_lone and not _is_part_of_table(line, key_role):
            line.leave_as_remark()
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
        hazard.sifs |= {line.text("sif")} - {""}
        if category and len(hazard.lines) == 1 and not (line.text("category") or line.text("tolerable")):
            table.ledger.say("warning", line.at("category"), f"This is blank, and is read as {category}, as above.")
        category = line.text("category") or category
        _add_scenario(
            hazard,
            line,
            category,
            list(credits_of(line, enablers, Probability, set()).values()),
            list(credits_of(line, layers, Pfd, hazard.sifs).values()),
            credits_of(line, modifiers, Probability, set()),
        )
    return list(hazards.values())


def _is_part_of_table(line: Line, key_role: str) -> bool:
    column = next(one for one in line.table.layout.columns if line.cell(one))
    if column.role == key_role:
        text = line.cell(column)
        is_title = ":" in text or text.casefold().startswith(("node ", "section ", "unit ", "knoten "))
        return looks_like_tag(text) and any(map(str.isdigit, text)) and not is_title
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
    if (
        line.own("cause")
        or line.own("frequency")
        or line.repeats("frequency")
        or (not named_above and line.text("cause"))
    ):
        frequency = line.number(table.column("frequency"), Frequency)
        if not frequency.filled and not frequency.rationale:
            table.ledger.say(
                "warning", line.at("frequency"), "The frequency is blank, so the result will be incomplete."
            )
        elif frequency.exact == 0:
            # A formula that was never calculated is often stored as 0.
            words = "A zero here would remove this cause altogether. Give its frequency, or delete its row."
            table.ledger.say("unreadable", line.at("frequency"), words)
            frequency = Frequency(rationale="The spreadsheet had 0.")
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
