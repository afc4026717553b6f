"""The role of each column of a list or a matrix, from its heading, its cells and its neighbours."""

import re
from dataclasses import replace
from itertools import pairwise

from app.exchange.sheets.cells import looks_like_tag, tick
from app.exchange.sheets.columns import Column
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.roles import IGNORE, KINDS, NOTES
from app.exchange.sheets.units import is_unit
from app.exchange.sheets.vocabulary import COUNTER, plain, role_of

_TALLY = re.compile(r"\b(share|anteil|total|sum|summe|count|notes?|comments?|remarks?|source)\b")


def named_role(kind: str, column: Column) -> str | None:
    """What its heading alone says, or None if that is not known."""
    own, both = role_of(kind, column.own), role_of(kind, column.heading)
    if not column.group or is_unit(column.own):
        return both or role_of(kind, column.group)
    return both or own


def with_roles(kind: str, bare: list[Column], names: list[str | None]) -> list[Column]:
    """`names` are the columns' named roles."""
    columns = [replace(column, role=name or "") for column, name in zip(bare, names, strict=True)]
    columns = _settle_matrix(columns) if kind == "f-matrix" else _settle_tags(columns, kind)
    if kind == "hazards":
        columns = _settle_hazop([replace(one, role=NOTES) if _is_ranking(one) else one for one in columns], names)
    roles, taken = KINDS[kind].roles, set()
    for at, column in enumerate(columns):
        role = roles.get(column.role)
        if not role or (column.role in taken and not (role.many or role.decides)):
            columns[at] = replace(column, role=NOTES if column.heading or any(column.samples) else IGNORE)
        taken.add(column.role)
    return columns


def _settle_hazop(columns: list[Column], names: list[str | None]) -> list[Column]:
    """A number that is no hazard's tag is the row's reference, and a second column for the node has its name."""
    roles = [column.role for column in columns]
    for at, role in enumerate(roles):
        is_spare = names[at] == "tag" and (role == NOTES or _numbers_causes(columns[at], columns))
        if is_spare and "deviation" in roles and "hazop_reference" not in roles:
            roles[at] = "hazop_reference"
        elif role == "node" and "node" in roles[:at]:
            roles[at] = "node_name"
        elif role in ("owner", "due") and "recommendation" not in roles:
            roles[at] = NOTES
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]


def _numbers_causes(counter: Column, columns: list[Column]) -> bool:
    """Whether the number moves on within one deviation."""
    named = [column.samples for column in columns if column.role in ("name", "deviation")]
    rows = [row for row in zip(counter.samples, *named, strict=False) if re.fullmatch(r"[0-9.]+[a-z]?", row[0])]
    return any(row[0] != above[0] and (row[1:] == above[1:] or not any(row[1:])) for above, row in pairwise(rows))


def _is_ranking(column: Column) -> bool:
    """A HAZOP's likelihood is mostly a class, such as 3 or P2, and that is no frequency."""
    is_rate = re.search(r"/|\b(per|pro|yr|year)\b", column.heading, re.I) or not all(map(str.isdecimal, column.filled))
    return column.role == "frequency" and not (column.is_numeric and is_rate)


def _settle_tags(columns: list[Column], kind: str) -> list[Column]:
    """One sheet has tags under Hazard and the next has names, and No. may count hazards or only rows."""
    roles = [column.role for column in columns]
    for at, column in enumerate(columns):
        if column.role == "tag_or_name":
            is_short = all(map(looks_like_tag, column.filled))
            has_digits = all(re.search(r"\d", text) for text in column.filled)
            is_tag = is_short and has_digits if "tag" in roles or "name" not in roles else is_short or kind == "sifs"
            roles[at] = "tag" if is_tag or (kind == "sifs" and "tag" not in roles) else "name"
    tags = [at for at, role in enumerate(roles) if role == "tag"]
    for at in tags:
        if COUNTER.fullmatch(plain(columns[at].heading)):
            rivals = [other for other in tags if other != at and roles[other] == "tag"]
            is_outranked = any(not COUNTER.fullmatch(plain(columns[one].heading)) for one in rivals)
            is_outranked |= bool(rivals) and all(map(str.isdecimal, columns[at].filled))
            named = [one for one, role in zip(columns, roles, strict=True) if role in ("name", "deviation")]
            if is_outranked or (kind != "sifs" and _counts_rows(columns[at], named)):
                roles[at] = NOTES
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]


def _counts_rows(counter: Column, named: list[Column]) -> bool:
    names = list(zip(*(column.samples for column in named), strict=False))
    is_grouped = len(set(names)) < len(names) or not all(map(any, names))
    is_plain = all(re.fullmatch(r"[0-9.]*[a-z]?", text) for text in counter.samples)
    return is_grouped and is_plain and len(set(counter.filled)) == len(counter.samples)


def _settle_matrix(columns: list[Column]) -> list[Column]:
    """A column that may be a function is taken for one. A bad tick is then refused, where a note would lose it."""
    settled: list[Column] = []
    is_headed = any(one.role in ("subsystem", "function", "name") for one in columns)
    for column in columns:
        marks = [text for text in column.samples if text]
        is_ticked = 2 * sum(tick(text) is not None for text in marks) >= len(marks) > 0
        is_counter = len(marks) > 2 and marks == [str(number + 1) for number in range(len(marks))]
        is_terse = column.is_numeric or all(len(text) <= 2 or is_error(text) for text in marks)
        if is_counter and (column.role != "subsystem" or COUNTER.fullmatch(plain(column.heading))):
            column = replace(column, role=NOTES)
        elif column.own and is_ticked and column.role != "pfd" and not _TALLY.search(plain(column.heading)):
            column = replace(column, role="ticks")
        elif not (column.heading or column.is_numeric) and marks and not any(one.role for one in settled):
            column, is_headed = replace(column, role="subsystem"), True
        elif not column.role and is_terse and (column.own or marks) and is_headed:
            column = replace(column, role="ticks")
        settled.append(column)
    if not any(one.role in ("subsystem", "function") for one in settled):
        first = next((one for one in settled if one.role == "name"), None)
        settled = [replace(one, role="subsystem") if one is first else one for one in settled]
    return settled
