"""Reads a HAZOP or a hazard list. Safeguards become notes: whether one is a layer is for the workshop to say."""

from app.exchange.sheets.assembly import Assembly, Data, overlaid
from app.exchange.sheets.cells import looks_like_tag
from app.exchange.sheets.naming import known_severity
from app.exchange.sheets.table import Line, Table
from app.model.parts import Kind, Row
from app.model.portable import portable
from app.model.prevention import Cause, Consequence
from app.model.quantities import Frequency
from app.model.text import fold


def read_hazard_list(table: Table, assembly: Assembly) -> None:
    groups = _grouped(table)
    reserved = frozenset(fold(tag) for tag, _ in groups)
    by_name = {hazard.name: hazard.tag for hazard in reversed(assembly.before.hazards) if hazard.name}
    for (tag, name), lines in groups.items():
        tag = tag or by_name.get(name) or assembly.free_tag(Kind.HAZARD, "H", reserved)
        kept = assembly.offer(
            Kind.HAZARD, {"tag": tag, "name": name, **_contents(assembly, lines, tag)}, lines[0].place()
        )
        for line in lines:
            if kept:
                line.settle(f"{kept['tag']}: {line.text('cause') or line.text('consequence') or name}")
            else:
                line.settle(f"{tag} is in the project already", imported=False)


def _grouped(table: Table) -> dict[tuple[str, str], list[Line]]:
    """By tag and name. A blank node or guide word is the one above."""
    outline = table.having("node") + table.having("deviation")
    groups: dict[tuple[str, str], list[Line]] = {}
    keys: dict[str, tuple[str, str]] = {}
    above, key = [""] * len(outline), None
    name_role = "name" if outline or table.having("name") else "consequence"
    for line in table.lines():
        tag, name, given = line.text("tag"), line.text(name_role), [line.cell(column) for column in outline]
        is_bare = line.is_lone and len(table.layout.columns) > 2
        if is_bare and ((tag and not looks_like_tag(tag)) or (line.cells[0] and line.notes())):
            line.leave_as_remark()
            continue
        above = [text or old for text, old in zip(given, above, strict=True)]
        if is_bare and line.text("node"):
            line.settle("The node of the rows below")
            key = None
            continue
        if tag or name or any(given):
            words = [(column.role, " ".join(text.split())) for column, text in zip(outline, above, strict=True) if text]
            node, deviation = (_phrase([text for role, text in words if role == one]) for one in ("node", "deviation"))
            title = ": ".join(filter(None, [node, ", ".join(filter(None, [deviation, name]))]))
            # With no description, a repeated deviation goes on with the hazard above.
            if not (key and not tag and not name and (key[1] + ",").startswith(title + ",")):
                key = keys.setdefault(fold(tag or f"\n{title}"), (tag, title))
        if key:
            groups.setdefault(key, []).append(line)
        else:
            line.settle("No hazard above it", imported=False)
            table.ledger.say("error", line.place(), "This row names no hazard, and there is none above it.")
    return groups


def _phrase(parts: list[str]) -> str:
    """A guide word and a parameter add nothing to a deviation that spells them out."""
    longest = max(parts, key=len, default="")
    return longest if all(fold(part) in fold(longest) for part in parts) else " ".join(parts)


def _contents(assembly: Assembly, lines: list[Line], tag: str) -> Data:
    causes: list[Data] = []
    consequences: list[Data] = []
    notes = []
    for line in lines:
        frequency = line.number(line.table.column("frequency"), Frequency)
        cause = {"name": line.text("cause", ", "), "frequency": portable(frequency)}
        if any(cause.values()) and not (cause["name"] and cause in causes):
            causes.append(cause)
        found = known_severity(assembly, line.text("category"), line.text("severity"))
        category, severity = found or ("", "")
        consequence = {"category": category, "severity": severity, "description": line.text("consequence", ", ")}
        if any(consequence.values()) and consequence not in consequences:
            consequences.append(consequence)
        if line.text("severity") and not found:
            words = (
                f"“{line.text('severity')}” matches no single severity of the risk criteria, so it is kept as a note."
            )
            assembly.ledger.say("note", line.at("severity"), words)
        renamed = ["name"] if line.text("name") != lines[0].text("name") else []
        if aside := line.notes("safeguard", *renamed, *(() if found else ("category", "severity"))):
            notes.append(f"Row {line.row + 1}. {'; '.join(aside)}")
    old = assembly.find(Kind.HAZARD, tag) if assembly.existing != "add" else None
    if old:
        causes = _joined(Cause, old.get("causes", []), causes, "name")
        consequences = _joined(Consequence, old.get("consequences", []), consequences, "description")
    return {"causes": causes, "consequences": consequences, "notes": "\n".join(notes)}


def _joined(shape: type[Row], old: list[Data], new: list[Data], label: str) -> list[Data]:
    """A HAZOP knows less than the study does, so it adds to a hazard and takes nothing away.

    It updates only a row that it names. Two rows with no name, or in different categories, are two things.
    """

    def repeats(held: Data, row: Data) -> bool:
        return overlaid(shape, held, row) == held

    def updates(held: Data, row: Data) -> bool:
        return bool(row[label]) and len({held.get("category", ""), row.get("category", "")} - {""}) < 2

    rows, unmatched, waiting = list(old), list(range(len(old))), new
    # Repeats first, so that no row is updated with what its namesake says already.
    for matches in (repeats, updates):
        candidates, waiting = waiting, []
        for row in candidates:
            namesakes = (at for at in unmatched if fold(old[at].get(label, "")) == fold(row[label]))
            if (at := next((at for at in namesakes if matches(old[at], row)), None)) is None:
                waiting.append(row)
            else:
                unmatched.remove(at)
                rows[at] = overlaid(shape, old[at], row)
    return rows + waiting
