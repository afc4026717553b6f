"""Settles the role of each column, from its heading, its cells and its neighbours."""

import math
import re
from contextlib import suppress
from dataclasses import replace

from app.exchange.sheets.cells import is_number, looks_like_tag, tick
from app.exchange.sheets.columns import Column
from app.exchange.sheets.grid import is_error
from app.exchange.sheets.roles import IGNORE, KINDS, LAYER_VALUES, NOTES
from app.exchange.sheets.units import is_unit, unit_in
from app.exchange.sheets.vocabulary import (
    COUNTER,
    describes_a_layer,
    measures_something_else,
    names_a_layer,
    plain,
    role_of,
)
from app.model.typed_numbers import read_pfd

_TALLY = re.compile(r"\b(share|anteil|total|sum|summe|count|notes?|comments?|remarks?|source)\b")


def named_role(kind: str, column: Column) -> str | None:
    """What its heading alone says, or None if that is not known."""
    own, both = role_of(kind, column.own), role_of(kind, column.heading)
    if not column.group or is_unit(column.own):
        return both or role_of(kind, column.group)
    if (own, both) == ("frequency", "tolerable"):
        return both
    # Under "Initiating event" a "Description" is the cause, but a "Severity" is a severity under anything.
    if kind == "lopa" and both != NOTES and own in ("cause", "frequency", "severity", "category", "sif", "tolerable"):
        return own
    return both or own


def with_roles(kind: str, bare: list[Column], names: list[str | None]) -> list[Column]:
    """`names` are the columns' named roles."""
    columns = [replace(column, role=name or "") for column, name in zip(bare, names, strict=True)]
    columns = _settle_matrix(columns) if kind == "f-matrix" else _settle_tags(columns, kind)
    if kind == "lopa":
        columns = _with_rates(columns)
        # A layer's type, or whether it counts, may stand between its name and its number.
        asides = [one for one in columns if one.role == "layer_counts" or describes_a_layer(one.heading)]
        columns = asides + _settle_lopa([one for one in columns if one not in asides])
        columns.sort(key=lambda one: one.index)
    if kind == "hazards":
        columns = [replace(one, role=NOTES) if _is_ranking(one) else one for one in columns]
    roles, taken = KINDS[kind].roles, set()
    for at, column in enumerate(columns):
        role = roles.get(column.role)
        if not role or (column.role in taken and not (role.many or role.decides)):
            columns[at] = replace(column, role=NOTES if column.heading or any(column.samples) else IGNORE)
        taken.add(column.role)
    return columns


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


def _with_rates(columns: list[Column]) -> list[Column]:
    """Settle the headings whose unit or cells say more than their words do."""

    def role(column: Column) -> str:
        words = plain(column.heading)
        if column.role == "layer" and column.heading.endswith("?") and not column.is_numeric:
            is_verdict = all(tick(text) is not None for text in column.samples)
            return "layer_counts" if is_verdict and re.match(r"(is )?(an )?ipl\b", words) else "layer"
        if column.role == "layer_counts" and any(tick(text) is None for text in column.filled if is_number(text)):
            return "layer"
        if column.role == "layer_credits" and any(re.match(r"0[.,]|1[.0]*e-", text, re.I) for text in column.filled):
            return "layer"
        if column.is_numeric and unit_in(column.heading) and column.role in ("", "cause"):
            is_cause = column.role == "cause" and all(one.role != "frequency" for one in columns)
            return "frequency" if is_cause else "tolerable" if re.fullmatch(r"target( per)? \w+", words) else NOTES
        if column.role == "frequency" and re.match(r"(scenario|event|outcome) ", words):
            return (
                NOTES if any(one.role == "frequency" and one.index < column.index for one in columns) else "frequency"
            )
        is_credit = column.role in ("layer", "enabler", "modifier") and column.is_numeric
        return NOTES if is_credit and measures_something_else(column.heading) else column.role

    return [replace(column, role=role(column)) for column in columns]


def _settle_lopa(columns: list[Column]) -> list[Column]:
    """Tell the names of layers and factors from their numbers."""
    roles = [column.role for column in columns]
    for at, column in enumerate(columns):
        before, after = roles[at - 1] if at else "", columns[at + 1] if at + 1 < len(columns) else None
        words = plain(column.heading)
        says_number = re.search(r"\b(pfd\w*|rrf|credits?|prob\w*|p|value|wert|\w*wahrscheinlichkeit)\b", words)
        is_text = not column.is_numeric and not says_number
        valued = after and after.role in (*LAYER_VALUES, "value", "enabler", "modifier")
        if column.role in ("layer", "enabler", "modifier") and is_text and not before.startswith(column.role + "_n"):
            is_name = column.filled or (valued and after and (after.is_numeric or "pfd" in plain(after.heading)))
            roles[at] += "_name" if is_name else ""
        elif column.role == "layer" and is_text and column.filled:
            roles[at] = "layer_name"
        elif column.role == "safeguard":
            is_named = after and after.role in LAYER_VALUES
            roles[at] = "layer" if column.is_numeric else "layer_name" if is_named else NOTES
        elif column.role == "value" and before.endswith("_name") and before != "sif_name":
            roles[at] = before.removesuffix("_name")
        elif _may_be_result(column, before, columns) or _is_restated(columns[: at + 1], roles):
            roles[at] = NOTES
        elif column.role == "name" and before in ("cause", "sif") and "name" in roles[:at]:
            roles[at] = "sif_name" if before == "sif" else NOTES
    return [replace(column, role=role) for column, role in zip(columns, roles, strict=True)]


def _may_be_result(column: Column, before: str, columns: list[Column]) -> bool:
    """The SIF's own figure, a product of other columns or a verdict: none of them may be credited."""
    if column.role == "sif":
        return column.is_numeric and not all(map(str.isdecimal, column.filled))
    if column.role == "tolerable":
        marks = [text for text in column.samples if text]
        return bool(marks) and all(text.isalpha() and tick(text) is not None for text in marks)
    if column.role not in (*LAYER_VALUES, "modifier", "enabler") or before.endswith("_name"):
        return False
    family = LAYER_VALUES if column.role in LAYER_VALUES else (column.role,)
    parts = [one for one in columns if one.role in family and one is not column]
    general = r"(conditional |protection )?(ipl|layer|modifier|cm|enabler)s?"
    is_general = re.fullmatch(rf"{general}( \D+)?", plain(column.own)) and not re.search(r"\d", column.heading)
    if is_general and any(re.search(r"\d", one.heading) for one in parts):
        return True
    if re.fullmatch(general, column.label) and _is_product(
        column, [one for one in parts if one.is_numeric and one.label != column.label]
    ):
        return True
    return column.role in LAYER_VALUES and not names_a_layer(column.heading)


def _is_product(column: Column, parts: list[Column]) -> bool:
    """In most rows: one that the sheet has got wrong does not make it a layer."""

    def number(one: Column, row: int) -> float:
        with suppress(ValueError, IndexError):
            return float(read_pfd("RRF " * (one.role == "layer_rrf") + one.samples[row]))
        return 1

    rows = [row for row, text in enumerate(column.samples) if is_number(text)]
    agree = [
        math.isclose(number(column, row), math.prod(number(one, row) for one in parts), rel_tol=0.05) for row in rows
    ]
    return len(parts) > 1 and 2 * sum(agree) >= len(agree) > 0


def _is_restated(columns: list[Column], roles: list[str]) -> bool:
    """Whether the last gives a layer on its left again, as an RRF beside a PFD does."""
    *others, column = columns
    if column.role not in LAYER_VALUES or not others or roles[len(others) - 1].endswith("_name"):
        return False
    values = [one for one, role in zip(others, roles, strict=False) if role in LAYER_VALUES]
    is_beside = others[-1] in values and others[-1].role != column.role and plain(column.own) in ("pfd", "rrf")
    is_numbered = bool(re.search(r"\d", column.label))
    return is_beside or any(one.label == column.label and (is_numbered or one.role != column.role) for one in values)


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
