"""Puts what was read into the project: hazards, with their SIFs, nodes, documents, actions and notes."""

import re

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.cells import looks_like_tag, one_line, says_nothing
from app.exchange.sheets.lopa.bow_ties import bow_tie
from app.exchange.sheets.lopa.credits import footnotes_of
from app.exchange.sheets.lopa.grouping import SheetHazard
from app.exchange.sheets.lopa.phrases import tags_in
from app.exchange.sheets.lopa.reading import Reading
from app.exchange.sheets.lopa.scenarios import Scenario
from app.exchange.sheets.lopa.slots import QUALIFIERS
from app.exchange.sheets.naming import short
from app.exchange.sheets.roles import CREDITS, OWN_RESULTS
from app.exchange.sheets.table import Line
from app.model.parts import Kind
from app.model.portable import portable
from app.model.quantities import Hours
from app.model.text import fold, listed


def add_to_project(reading: Reading, assembly: Assembly) -> None:
    reserved = frozenset(fold(hazard.tag) for hazard, _ in reading.hazards)
    seen: dict[tuple[str, str], str] = {}
    for hazard, scenarios in reading.hazards:
        tag = hazard.tag = hazard.tag or _tag_by_name(assembly, hazard) or assembly.free_tag(Kind.HAZARD, "H", reserved)
        for sif in sorted(hazard.sifs) or [""]:
            twin = seen.setdefault((fold(sif), "" if sif else fold(hazard.name)), tag)
            if twin != tag and (sif or hazard.name):
                cause = f"{tag} has the same {'SIF' if sif else 'name'} as {twin}, but their causes are not summed."
                advice = "If they lead to one event, give them one hazard tag, or the target will be too low."
                assembly.ledger.say("warning", hazard.lines[0].at("sif" if sif else "tag"), f"{cause} {advice}")
        _add_hazard(assembly, hazard, scenarios, _notes(hazard, scenarios, reading.remarks))


def _tag_by_name(assembly: Assembly, hazard: SheetHazard) -> str:
    """So that a sheet without tags, imported again, meets its own hazards."""
    sif = fold(hazard.lines[0].text("sif"))
    assessed = {row.hazard for row in assembly.before.assessments if sif in ("", fold(row.sif))}
    alike = (held.tag for held in assembly.before.hazards if hazard.name and held.name == hazard.name)
    return next((tag for tag in alike if tag in assessed), "")


def _add_hazard(assembly: Assembly, hazard: SheetHazard, scenarios: list[Scenario], notes: str) -> None:
    first = hazard.lines[0]
    # What a hazard that is not imported would have brought with it must not stay behind.
    held = {kind: dict(assembly.items[kind]) for kind in (Kind.LAYER, Kind.NODE, Kind.DOCUMENT)}
    categories = [
        row | {"severities": list(row.get("severities", []))} for row in assembly.criteria.get("categories", [])
    ]
    own_sif = short(next(iter(hazard.sifs))) if len(hazard.sifs) == 1 else ""
    parts = bow_tie(assembly, hazard.tag, (assembly.find(Kind.SIF, own_sif) or {"tag": own_sif})["tag"], scenarios)
    data = {"tag": hazard.tag, "name": hazard.name, "notes": notes, **parts}
    data |= {"node": _node(assembly, hazard), "documents": _documents(assembly, hazard)}
    data["hazop_reference"] = ", ".join(_texts(hazard, "hazop_reference"))
    old = assembly.find(Kind.HAZARD, hazard.tag)
    if old and assembly.existing == "update" and (lost := _lost(old, parts)):
        assembly.ledger.say("warning", first.place(), f"{old['tag']} loses {listed(lost)}, which the sheet lacks.")
    if not (kept := assembly.offer(Kind.HAZARD, data, first.place())):
        assembly.items |= held
        assembly.criteria["categories"] = categories
        for line in hazard.lines:
            line.settle(f"{hazard.tag} is in the project already", imported=False)
        return
    for line in hazard.lines:
        line.settle(f"{kept['tag']}: {line.text('cause') or line.text('severity') or 'more about it'}")
    sifs = _add_sifs(assembly, hazard, kept["tag"])
    layers = [assembly.find(Kind.LAYER, tag) for cause in parts["causes"] for tag in cause.get("layers", [])]
    proposed = [layer["tag"] for layer in layers if layer and layer.get("status") == "proposed"]
    for text in _texts(hazard, "recommendation"):
        layer = next((tag for tag in proposed if tags_in(tag) & tags_in(text) or fold(tag) in fold(text)), "")
        assembly.add_action(
            {"text": text, "hazard": kept["tag"], "sif": sifs[0] if len(sifs) == 1 else "", "layer": layer}
        )


def _add_sifs(assembly: Assembly, hazard: SheetHazard, hazard_tag: str) -> list[str]:
    first, tags = hazard.lines[0], []
    named = {fold(line.text("sif")): line for line in reversed(hazard.lines) if line.text("sif")}
    is_assessed = any((row.hazard, row.method) == (hazard_tag, "lopa") for row in assembly.before.assessments)
    if len(named) > 1:
        assembly.ledger.say("warning", first.at("sif"), "Several SIFs are named. Each gets the hazard's whole target.")
    for line in sorted(named.values(), key=lambda line: line.row) or ([] if is_assessed else [first]):
        tag = short(line.text("sif") or f"SIF for {hazard_tag}")
        if not named:
            assembly.ledger.say("note", line.at("sif"), f"No SIF is named, so the target goes to “{tag}”.")
        interval = line.number(line.table.column("proof_test_hours"), Hours)
        name = line.text("sif_name") or (line.text("sif") if tag.endswith("…") else "")
        sif = {"tag": tag, "name": name, "proof_test_hours": portable(interval)}
        held = assembly.offer(Kind.SIF, sif, line.at("sif")) or assembly.find(Kind.SIF, tag) or sif
        assembly.assess("lopa", hazard_tag, held["tag"], line.place())
        tags.append(held["tag"])
    return tags


def _texts(hazard: SheetHazard, role: str) -> list[str]:
    cells = (line.cell(column) for line in hazard.lines for column in line.table.having(role))
    return [text for text in dict.fromkeys(cells) if text and not says_nothing(text)]


def _node(assembly: Assembly, hazard: SheetHazard) -> str:
    """From a title such as “Node 2: Reactor”, a tag, or a name."""
    if not hazard.node:
        return ""
    found = re.fullmatch(r"(?:(?:node|knoten) ?:? ?)?(\S*\d[\w.]*?)(?:(?: ?[:–—.] ?| - | )(.*))?", hazard.node, re.I)
    tag, name = (found[1], found[2] or "") if found else ("", re.sub(r"(?i)^node ?: ?", "", hazard.node))
    tag = short(f"N-{tag}" if tag.isdecimal() else tag)
    nodes = assembly.items[Kind.NODE].values()
    same = [
        node
        for node in nodes
        if (name or tag) and fold(tag) in ("", fold(node["tag"])) and fold(name) in ("", fold(node.get("name", "")))
    ]
    if same:
        return str(same[0]["tag"])
    if not tag or assembly.find(Kind.NODE, tag):
        tag = assembly.free_tag(Kind.NODE, "N")
    node = {"tag": tag, "name": name, "design_intent": "\n".join(_texts(hazard, "design_intent"))}
    node["unit"] = short(hazard.lines[0].text("unit"))
    return str(assembly.put(Kind.NODE, node, hazard.lines[0].place())["tag"])


def _documents(assembly: Assembly, hazard: SheetHazard) -> list[str]:
    tags = []
    for text in (
        one_line(part) for cell in _texts(hazard, "document") for part in re.split(r"[;\n]|, (?![Rr]ev)", cell)
    ):
        found = re.fullmatch(r"(.+?),? \(?rev\.? ?(\w{1,6})\)?", text, re.I)
        number, revision = (found[1], found[2]) if found else (text, "")
        if number:
            document = {"tag": short(number), "name": "" if looks_like_tag(number) else number, "revision": revision}
            held = assembly.find(Kind.DOCUMENT, short(number)) or assembly.put(
                Kind.DOCUMENT, document, hazard.lines[0].place()
            )
            if revision and held.get("revision", "") != revision:
                assembly.ledger.say(
                    "warning",
                    hazard.lines[0].at("document"),
                    f"{number} is at another revision elsewhere, so “{text}” is left out.",
                )
            tags.append(held["tag"])
    return list(dict.fromkeys(tags))


def _notes(hazard: SheetHazard, scenarios: list[Scenario], remarks: list[str]) -> str:
    """Every cell that no field holds."""
    credits = [credit for scenario in scenarios for credit in scenario.credits]
    kept = [
        credit
        for credit in credits
        if not credit.is_own_sif and (credit.slot.family == "layer" or credit.verdict == "credited")
    ]
    used = {(credit.place.row, column.index) for credit in kept for column in credit.slot.columns}
    first = hazard.lines[0]

    def unused(line: Line) -> list[str]:
        roles = [*OWN_RESULTS, *QUALIFIERS, *(["tolerable"] if len(line.table.having("tolerable")) > 1 else [])]
        roles += [role for role, held in (("tag", hazard.tag), ("name", hazard.name)) if line.text(role) != held]
        roles += [
            role for role in ("sif_name", "proof_test_hours", "design_intent") if line.text(role) != first.text(role)
        ]
        roles += [] if hazard.node else ["design_intent", "unit"]
        roles += [] if line.own("frequency") else ["source", "count", "per_operation"]
        columns = line.table.having(*CREDITS, "layer_name", "modifier_name", "enabler_name", "uncredited_pfd")
        spare = [
            column for column in columns if (line.row, column.index) not in used and column.index not in line.carried
        ]
        cells = [(column.heading, line.cell(column)) for column in spare]
        return (
            line.notes(*roles)
            + footnotes_of(line.cells, remarks)
            + [f"{heading}: {text}" for heading, text in cells if text not in ("", "1") and not says_nothing(text)]
        )

    return "\n".join(f"Row {line.row + 1}. {'; '.join(found)}" for line in hazard.lines if (found := unused(line)))


def _lost(old: Data, new: Data) -> list[str]:
    """The causes and consequences that taking the sheet's would remove. Either may be what sets the target."""

    def labels(hazard: Data) -> list[str]:
        causes = [f"“{row['name']}”" if row.get("name") else "an unnamed cause" for row in hazard.get("causes", [])]
        rated = [row for row in hazard.get("consequences", []) if row.get("category") and row.get("severity")]
        return causes + [f"{row['category']}: {row['severity']}" for row in rated]

    given = set(map(fold, labels(new)))
    return [label for label in labels(old) if fold(label) not in given]
