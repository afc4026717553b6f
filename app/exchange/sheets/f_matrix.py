"""Reads an F matrix, with the subsystems down the side or across the top."""

import re
from copy import deepcopy
from dataclasses import dataclass, field

from app.exchange.sheets.assembly import Assembly, Data, spelt
from app.exchange.sheets.cells import says_nothing, tick
from app.exchange.sheets.columns import Column
from app.exchange.sheets.ledger import Place
from app.exchange.sheets.roles import NOTES
from app.exchange.sheets.table import Line, Table
from app.exchange.sheets.vocabulary import role_of
from app.methods.registry import METHODS
from app.model.parts import Kind
from app.model.portable import portable
from app.model.quantities import Pfd
from app.model.text import fold, listed


@dataclass
class _Matrix:
    subsystems: list[Data] = field(default_factory=list)
    functions: list[Data] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def read_f_matrix(table: Table, assembly: Assembly, hazard_tag: str) -> None:
    """Into the hazard with this tag, or a new one."""
    matrix, origin = _read(table), Place()
    tag = hazard_tag or assembly.free_tag(Kind.HAZARD, "H")
    old = assembly.find(Kind.HAZARD, tag) or {"tag": tag, "name": f"From {table.grid.name}"}
    hazard, before = deepcopy(old), old.get("mitigation", {})
    _merge(hazard.setdefault("mitigation", {}), matrix, assembly)
    if (notes := "\n".join(matrix.notes)) not in old.get("notes", ""):
        hazard["notes"] = f"{old.get('notes', '')}\n{notes}".strip()
    differs = (before.get("subsystems") or before.get("functions")) and spelt(hazard) != spelt(old)
    if differs and not assembly.may_replace(f"F matrix of {old['tag']}", origin):
        for line in matrix.lines:
            line.settle(f"{old['tag']} has an F matrix already", imported=False)
        return
    if categories := assembly.criteria.get("categories"):
        hazard["mitigation"].setdefault("category", categories[0]["name"])
    assembly.put(Kind.HAZARD, hazard, origin)
    # The matrix is shown on a worksheet, so it needs one.
    if not any(one.hazard == old["tag"] and METHODS[one.method].uses_f_matrix for one in assembly.before.assessments):
        sif = assembly.put(Kind.SIF, {"tag": assembly.free_tag(Kind.SIF, "SIF")}, origin)
        assembly.assess("state-analysis", old["tag"], sif["tag"], origin)


def _head(column: Column) -> Data:
    """A heading such as "ASE (Automatic smoke extraction)" gives a tag and a name."""
    both = re.fullmatch(r"(\S+) (?:\((.+)\)|[-–:] (.+))", column.own)
    return {"tag": both[1], "name": both[2] or both[3]} if both else {"tag": column.own}


def _read(table: Table) -> _Matrix:
    matrix, say, columns = _Matrix(), table.ledger.say, table.having("ticks")
    role = "subsystem" if table.having("subsystem") else "function"
    across, down = [_head(column) for column in columns], list[Data]()
    matrix.subsystems, matrix.functions = (down, across) if role == "subsystem" else (across, down)
    for at, column in enumerate(columns):
        if fold(across[at]["tag"]) in ["", *(fold(one["tag"]) for one in across[:at])]:
            say("error", Place(None, column.index, column.heading), "A column of ticks needs a heading of its own.")
    for column in table.having(NOTES):
        if not role_of("f-matrix", column.heading):
            say("warning", Place(None, column.index, column.heading), "This is kept as notes, not read as ticks.")
    has_zeros = any("0" in column.samples for column in columns)
    rows: dict[str, int] = {}
    for line in table.lines():
        tag = line.text(role)
        if (
            line.is_lone
            and (" " in tag or not any(map(str.isalnum, tag)))
            and not any(line.cell(one) for one in columns)
        ):
            line.leave_as_remark()
            continue
        matrix.lines.append(line)
        line.settle(f"{role.capitalize()} {tag}")
        if role == "function" and role_of("f-matrix", tag) == "pfd":
            for column, subsystem in zip(columns, across, strict=True):
                subsystem["pfd"] = _pfd(line, column)
            line.settle("The PFDs")
            continue
        if not tag or rows.setdefault(fold(tag), line.row) != line.row:
            cause = f"{tag} is in row {rows[fold(tag)] + 1} too." if tag else f"This row names no {role}."
            say("error", line.at(role), cause)
            line.settle(cause, imported=False)
            continue
        row: Data = {"tag": tag, "name": line.text("name")}
        down.append(row)
        if role == "subsystem" and (pfds := table.column("pfd")):
            row["pfd"] = _pfd(line, pfds)
        matrix.notes += [f"{tag}. {'; '.join(found)}"] if (found := line.notes()) else []
        for column, head in zip(columns, across, strict=True):
            function, subsystem = (head, row) if role == "subsystem" else (row, head)
            if (is_ticked := tick(line.cell(column))) is None:
                say(
                    "error", line.place(column), f"“{line.cell(column)}” is not a tick. Use x, ✓ or 1; or 0 or nothing."
                )
            elif has_zeros and (not line.cell(column) or says_nothing(line.cell(column))):
                say("warning", line.place(column), "This has no number where others have 0. It is read as not needed.")
            function.setdefault("needs", []).extend([subsystem["tag"]] if is_ticked else [])
    if matrix.subsystems and not any("pfd" in one for one in matrix.subsystems):
        say("warning", Place(), "The sheet gives no PFDs.")
    return matrix


def _pfd(line: Line, column: Column) -> object:
    pfd = line.number(column, Pfd)
    if pfd == Pfd():
        line.table.ledger.say("warning", line.place(column), "The PFD is blank, so the result will be incomplete.")
    elif pfd.exact == 0:
        line.table.ledger.say("warning", line.place(column), "With a PFD of 0, this subsystem never fails.")
    return portable(pfd.model_copy(update={"source": line.text("source")}))


def _merge(mitigation: Data, matrix: _Matrix, assembly: Assembly) -> None:
    """By tag. What the sheet does not mention stays, since rules and shares may use it."""

    def merged(key: str, new: list[Data]) -> dict[str, Data]:
        rows = {fold(row["tag"]): row for row in mitigation.get(key, [])}
        mentioned = {fold(row["tag"]) for row in new}
        if others := [row["tag"] for tag, row in rows.items() if tag not in mentioned]:
            assembly.ledger.say("warning", Place(), f"The {key} that the sheet does not have stay: {listed(others)}.")
        for row in new:
            held = rows.setdefault(fold(row["tag"]), {"tag": row["tag"]})
            held |= {"name": row["name"]} if row.get("name") else {}
            # The same number keeps the source that the team gave it.
            if "pfd" in row and Pfd.model_validate(row["pfd"]).exact != Pfd.model_validate(held.get("pfd")).exact:
                held["pfd"] = row["pfd"]
            elif "pfd" in row:
                held.setdefault("pfd", row["pfd"])
        mitigation[key] = list(rows.values())
        return rows

    subsystems, functions = merged("subsystems", matrix.subsystems), merged("functions", matrix.functions)
    in_sheet = {fold(row["tag"]) for row in matrix.subsystems}
    for row in matrix.functions:
        held = functions[fold(row["tag"])]
        others = [tag for tag in held.get("needs", []) if fold(tag) not in in_sheet]
        held["needs"] = others + [subsystems[fold(tag)]["tag"] for tag in row.get("needs", [])]
