"""Reads a SIF list. A SIL in it is kept as a note: only the team adopts a target."""

import re

from app.exchange.sheets.assembly import Assembly, Data
from app.exchange.sheets.cells import looks_like_tag
from app.exchange.sheets.table import Line, Table
from app.exchange.sheets.vocabulary import plain
from app.model.parts import Kind
from app.model.portable import portable
from app.model.quantities import Hours, Seconds
from app.model.text import fold, split_list

_TEXTS = ("name", "safe_state", "sensors", "logic_solver", "final_elements", "trip_point", "equipment")
_TIMES = {"process_safety_time": Seconds, "response_time": Seconds, "proof_test_hours": Hours}
_MODES = {"low": "low|ld|niedrig", "high": "high|hd|hoch|hohe", "continuous": "cont|kontinuierlich"}


def read_sif_list(table: Table, assembly: Assembly) -> None:
    groups: dict[str, list[Line]] = {}
    tag = ""
    for line in table.lines():
        is_bare = line.is_lone and len(table.layout.columns) > 1
        if is_bare and line.cells[0] and not (line.text("tag") and looks_like_tag(line.text("tag"))):
            line.leave_as_remark()
            continue
        if tag and not line.text("tag") and line.own("name"):
            table.ledger.say("warning", line.at("tag"), f"This row has a name but no tag. It is read as part of {tag}.")
        if tag := line.text("tag") or tag:
            groups.setdefault(fold(tag), []).append(line)
        else:
            line.settle("No SIF above it", imported=False)
            table.ledger.say("error", line.at("tag"), "This row names no SIF, and there is none above it.")
    for lines in groups.values():
        kept = assembly.offer(Kind.SIF, data := _sif(lines), lines[0].place())
        for line in lines:
            line.settle(f"SIF {kept['tag']}" if kept else f"{data['tag']} is in the project already", bool(kept))


def _sif(lines: list[Line]) -> Data:
    table = lines[0].table
    data: Data = {"tag": lines[0].text("tag")}
    data |= {role: "; ".join(filter(None, dict.fromkeys(one.text(role, ", ") for one in lines))) for role in _TEXTS}
    data["equipment"] = split_list(data["equipment"])
    for role, shape in _TIMES.items():
        given = [(one, time) for one in lines if (time := one.number(table.column(role), shape)) != shape()]
        data[role] = portable(given[0][1]) if given else {}
        for line, time in given[1:]:
            if time.exact != given[0][1].exact:
                table.ledger.say("error", line.at(role), f"Row {given[0][0].row + 1} gives this SIF another value.")
    notes = [note for line in lines for note in line.notes()]
    for line in lines:
        if text := line.text("mode"):
            found = [mode for mode, words in _MODES.items() if re.search(rf"\b({words})", plain(text))]
            if found:
                data["mode"] = found[0] if len(found) == 1 else "high" if "low" not in found else ""
            if not data.get("mode"):
                data.pop("mode", None)
                table.ledger.say("warning", line.at("mode"), f"“{text}” is not a demand mode, so it is kept as a note.")
                notes.append(f"Demand mode: {text}")
    return data | {"notes": "\n".join(dict.fromkeys(notes))}
