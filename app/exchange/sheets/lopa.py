"""Turns a worksheet's scenarios into bow-ties, where every cause leads to every consequence.

Where a sheet says something that a bow-tie cannot, the reading that gives the higher target is taken, and said.
"""

import re
from collections.abc import Hashable
from dataclasses import replace

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.cells import says_nothing
from app.exchange.sheets.crediting import Credit, Slot, slots
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.lopa_rows import Scenario, SheetCause, SheetEffect, SheetHazard, read_hazards
from app.exchange.sheets.naming import layer_for, severity_for, short
from app.exchange.sheets.roles import IGNORE, NOTES
from app.exchange.sheets.table import Table
from app.exchange.sheets.vocabulary import multiplies_a_frequency
from app.model.parts import Kind
from app.model.portable import portable
from app.model.quantities import Hours, Probability
from app.model.text import fold, listed


def read_lopa(table: Table, assembly: Assembly) -> None:
    for column in table.having(NOTES, IGNORE):
        place = Place(None, column.index, column.heading)
        if column.is_numeric and multiplies_a_frequency(column.heading):
            cause = "The frequencies are not multiplied by this. If they should be, the targets will be too low."
            table.ledger.say("warning", place, cause)
        elif column.is_numeric and column.role == NOTES:
            table.ledger.say("warning", place, "These numbers are kept as notes, and take no part in the sums.")
    hazards = read_hazards(table)
    per_cause = _given_per_cause(hazards)
    reserved = frozenset(fold(hazard.tag) for hazard in hazards)
    seen: dict[tuple[str, str], str] = {}
    for hazard in hazards:
        first = hazard.lines[0]
        tag = hazard.tag = hazard.tag or _tag_by_name(assembly, hazard) or assembly.free_tag(Kind.HAZARD, "H", reserved)
        for sif in sorted(hazard.sifs) or [""]:
            twin = seen.setdefault((fold(sif), "" if sif else fold(hazard.name)), tag)
            if twin != tag and (sif or hazard.name):
                cause = f"{tag} has the same {'SIF' if sif else 'name'} as {twin}, but their causes are not summed."
                advice = "If they lead to one event, give them one hazard tag, or the target will be too low."
                table.ledger.say("warning", first.at("sif" if sif else "tag"), f"{cause} {advice}")
        _carry_modifiers(assembly, hazard.scenarios, per_cause)
        _add_hazard(assembly, hazard)


def _tag_by_name(assembly: Assembly, hazard: SheetHazard) -> str:
    """So that a sheet without tags, imported again, meets its own hazards."""
    sif = fold(hazard.lines[0].text("sif"))
    assessed = {one.hazard for one in assembly.before.assessments if sif in ("", fold(one.sif))}
    alike = (one.tag for one in assembly.before.hazards if hazard.name and one.name == hazard.name)
    return next((tag for tag in alike if tag in assessed), "")


def _add_hazard(assembly: Assembly, hazard: SheetHazard) -> None:
    first = hazard.lines[0]
    # What a hazard that is not imported would have brought with it must not stay behind.
    layers = dict(assembly.items[Kind.LAYER])
    categories = [
        one | {"severities": list(one.get("severities", []))} for one in assembly.criteria.get("categories", [])
    ]
    notes = [f"Row {line.row + 1}. {'; '.join(found)}" for line in hazard.lines if (found := line.notes())]
    bow_tie = _bow_tie(assembly, hazard)
    data = {"tag": hazard.tag, "name": hazard.name, "notes": "\n".join(notes), **bow_tie}
    old = assembly.find(Kind.HAZARD, hazard.tag)
    if old and assembly.existing == "update" and (lost := _lost(old, bow_tie)):
        assembly.ledger.say("warning", first.place(), f"{old['tag']} loses {listed(lost)}, which the sheet lacks.")
    if not (kept := assembly.offer(Kind.HAZARD, data, first.place())):
        assembly.items[Kind.LAYER], assembly.criteria["categories"] = layers, categories
        for line in hazard.lines:
            line.settle(f"{hazard.tag} is in the project already", imported=False)
        return
    for line in hazard.lines:
        line.settle(f"{kept['tag']}: {line.text('cause') or line.text('severity') or 'more about it'}")
    named = {fold(line.text("sif")): line for line in reversed(hazard.lines) if line.text("sif")}
    assessed = [one.sif for one in assembly.before.assessments if (one.hazard, one.method) == (kept["tag"], "lopa")]
    if len(named) > 1:
        assembly.ledger.say("warning", first.at("sif"), "Several SIFs are named. Each gets the hazard's whole target.")
    for line in sorted(named.values(), key=lambda line: line.row) or ([] if assessed else [first]):
        tag = short(line.text("sif") or f"SIF for {kept['tag']}")
        if not named:
            assembly.ledger.say("note", line.at("sif"), f"No SIF is named, so the target goes to “{tag}”.")
        interval = line.number(line.table.column("proof_test_hours"), Hours)
        sif = {"tag": tag, "name": line.text("sif_name"), "proof_test_hours": portable(interval)}
        held = assembly.offer(Kind.SIF, sif, line.at("sif")) or assembly.find(Kind.SIF, tag) or sif
        assembly.assess("lopa", kept["tag"], held["tag"], line.place())


def _lost(old: Data, new: Data) -> list[str]:
    """The causes and consequences that taking the sheet's would remove. Either may be what sets the target."""

    def labels(hazard: Data) -> list[str]:
        causes = [f"“{row['name']}”" if row.get("name") else "an unnamed cause" for row in hazard.get("causes", [])]
        rated = [row for row in hazard.get("consequences", []) if row.get("category") and row.get("severity")]
        return causes + [f"{row['category']}: {row['severity']}" for row in rated]

    given = set(map(fold, labels(new)))
    return [label for label in labels(old) if fold(label) not in given]


def _bow_tie(assembly: Assembly, hazard: SheetHazard) -> Data:
    scenarios = _merged(assembly, hazard.scenarios)
    causes = {one.cause: _cause(assembly, hazard, one.cause) for one in scenarios if one.cause}
    effects: dict[SheetEffect, Data] = {}
    for effect in dict.fromkeys(one.effect for one in scenarios):
        place = effect.line.at("tolerable" if effect.line.table.having("tolerable") else "severity")
        category, severity = severity_for(assembly, effect.category, effect.severity, effect.limit, place)
        effects[effect] = {"category": category, "severity": severity, "description": effect.description}
        own = {one.cause for one in scenarios if one.effect is effect}
        if None not in own and len(own) < len(causes):
            cause = f"Every cause of {hazard.tag} will count toward this consequence. To keep them apart, use two tags."
            assembly.ledger.say("warning", place, cause)
    for slot in dict.fromkeys(slot for one in scenarios for slot in one.modifiers):
        _place_modifier(assembly, slot, scenarios, causes, effects)
    return {"causes": list(causes.values()), "consequences": list(effects.values())}


def _given_per_cause(hazards: list[SheetHazard]) -> set[Slot]:
    """The modifiers that this sheet gives to single causes, so that a blank does not mean "as above"."""
    if not hazards:
        return set()
    table = hazards[0].lines[0].table
    further = [one.line for hazard in hazards for one in hazard.scenarios if one.continues]
    effects, causes = table.having("severity", "tolerable", "consequence"), table.having("cause", "frequency")

    def stands_with_causes(slot: Slot) -> bool:
        spans = [sorted((slot.start, effect.index)) for effect in effects]
        return all(any(left < cause.index < right for cause in causes) for left, right in spans)

    def is_given(slot: Slot) -> bool:
        columns = [column for column in (slot.name, slot.value) if column]
        return any(line.cell(one) and one.index not in line.carried for line in further for one in columns)

    return {slot for slot in slots(table, "modifier") if stands_with_causes(slot) or is_given(slot)}


def _carry_modifiers(assembly: Assembly, scenarios: list[Scenario], per_cause: set[Slot]) -> None:
    """A blank modifier means "as above" only where the rows under a consequence all leave it blank."""
    blocks: list[list[Scenario]] = []
    for scenario in scenarios:
        if scenario.continues and blocks:
            blocks[-1].append(scenario)
        else:
            blocks.append([scenario])
    for head, *rest in blocks:
        for slot, credit in head.modifiers.items():
            if slot not in per_cause and not any(one.line.cell(slot.value) or one.line.cell(slot.name) for one in rest):
                for one in rest:
                    one.modifiers[slot] = credit
                    place = credit.place._replace(row=one.line.row)
                    assembly.ledger.say("note", place, "This is blank, and takes the number above it.")
        for scenario in (head, *rest):
            _report_blank_modifiers(assembly, scenario, head)


def _report_blank_modifiers(assembly: Assembly, scenario: Scenario, head: Scenario) -> None:
    """A blank is the sheet's way to say "no credit" only if it has no other way. Otherwise a number is missing."""
    line = scenario.line
    for slot in slots(line.table, "modifier"):
        column = slot.value
        if slot.name and slot in head.modifiers and slot not in scenario.modifiers:
            assembly.ledger.say("warning", line.place(slot.name), "This cause gets no credit for the modifier above.")
        if slot.name or not (column and column.filled) or line.cell(column) or slot in scenario.modifiers:
            continue
        if says_nothing(head.line.cell(column)):
            continue
        if any(says_nothing(text) or re.fullmatch(r"1([.,]0+)?|100 ?%", text) for text in column.samples):
            scenario.modifiers[slot] = Credit("", column.heading, Probability(), line.place(column))
            assembly.ledger.say("warning", line.place(column), "This is blank, so the result will be incomplete.")
        else:
            assembly.ledger.say("warning", line.place(column), "This is blank, so nothing is credited for it.")


def _merged(assembly: Assembly, scenarios: list[Scenario]) -> list[Scenario]:
    """A cause that is listed again under another consequence is one cause. Under the same one, it counts again."""
    effects: dict[Hashable, SheetEffect] = {}
    merged: list[Scenario] = []
    for one in scenarios:
        key = (fold(one.effect.category), fold(one.effect.severity), one.effect.limit.exact)
        effect, cause = effects.setdefault(key, one.effect), one.cause
        taken = {other.cause for other in merged if other.effect is effect}
        twins = [other.cause for other in merged if cause and other.cause and _is_alike(other.cause, cause)]
        if cause and (twin := next((other for other in twins if other not in taken), None)):
            for what in ("layers", "enablers"):
                mine, theirs = ({_key(credit) for credit in getattr(side, what)} for side in (cause, twin))
                if mine != theirs:
                    words = f"Row {twin.line.row + 1} has other {what} for this cause. Only those in both are credited."
                    assembly.ledger.say("warning", one.line.at("cause"), words)
                    setattr(twin, what, [credit for credit in getattr(twin, what) if _key(credit) in mine])
            cause = twin
        elif twins and cause and cause.name:
            words = f"Row {twins[0].line.row + 1} has this cause too, and both are counted."
            assembly.ledger.say("warning", one.line.at("cause"), words)
        merged.append(replace(one, cause=cause, effect=effect))
    return merged


def _is_alike(one: SheetCause, other: SheetCause) -> bool:
    return bool(one.name) and (fold(one.name), one.frequency.exact) == (fold(other.name), other.frequency.exact)


def _key(credit: Credit | None) -> Hashable:
    return credit and (fold(credit.name or credit.heading), credit.value.exact)


def _factor(credit: Credit) -> Data:
    return {"name": credit.name or credit.heading, "probability": portable(credit.value)}


def _cause(assembly: Assembly, hazard: SheetHazard, cause: SheetCause) -> Data:
    tags: list[str] = []
    names: set[str] = set()
    for credit in cause.layers:
        name = credit.name or f"{credit.heading} in {hazard.tag}"
        if fold(name) in names:
            assembly.ledger.say("warning", credit.place, f"{name} is listed twice for this cause, and credited once.")
        else:
            tags.append(layer_for(assembly, name, credit.heading, credit.value, credit.place))
        names.add(fold(name))
    enablers = [_factor(credit) for credit in cause.enablers]
    return {"name": cause.name, "frequency": portable(cause.frequency), "enablers": enablers, "layers": tags}


def _place_modifier(
    assembly: Assembly,
    slot: Slot,
    scenarios: list[Scenario],
    causes: dict[SheetCause, Data],
    effects: dict[SheetEffect, Data],
) -> None:
    """On the consequences if it varies only with them, or else on the causes."""
    by_effect = [(data, [one for one in scenarios if one.effect is key]) for key, data in effects.items()]
    by_cause = [(data, [one for one in scenarios if one.cause in (key, None)]) for key, data in causes.items()]
    for groups in (by_effect, by_cause):
        if groups and all(len({_key(one.modifiers.get(slot)) for one in group}) == 1 for _, group in groups):
            for data, group in groups:
                if credit := group[0].modifiers.get(slot):
                    data.setdefault("modifiers", []).append(_factor(credit))
            return
    place = next(one.modifiers[slot].place for one in scenarios if slot in one.modifiers)
    assembly.ledger.say("error", place, "This varies by both cause and consequence. Give each consequence its own tag.")
