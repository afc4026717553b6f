"""Gives each column of a worksheet its role: from its cells and its heading first, and then from its neighbours.

A column earns credit only on positive evidence. One that could bear on a target and is not understood gets a `doubt`.
"""

import math
import re
from collections.abc import Sequence

from app.exchange.sheets.cells import is_number, looks_like_tag
from app.exchange.sheets.columns import Column
from app.exchange.sheets.lopa import headings, phrases
from app.exchange.sheets.lopa.column_draft import ColumnDraft, chance_in, is_wordy
from app.exchange.sheets.lopa.credit_columns import choose_names, claim_rank, find_rivals, mark_categories, pair_names
from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.lopa.slots import NAMES, QUALIFIERS, UNKNOWN
from app.exchange.sheets.roles import CREDITS, KINDS, LAYER_VALUES, NOTES
from app.exchange.sheets.units import is_unit, unit_in
from app.exchange.sheets.vocabulary import COUNTER, plain

_ROLES = KINDS["lopa"].roles


def with_lopa_roles(columns: Sequence[Column]) -> list[Column]:
    """A role that a person chose is kept, and the others are fitted around it."""
    sheet = ColumnDraft(columns)
    for step in (
        _identify_scenarios,
        _find_limits,
        _find_causes,
        choose_names,
        pair_names,
        mark_categories,
        find_rivals,
        _doubt_the_rest,
    ):
        step(sheet)
    return sheet.columns


def _identify_scenarios(sheet: ColumnDraft) -> None:
    """One sheet has tags under “Hazard”, and the next has names."""
    for column in sheet.having(headings.TAG_OR_NAME):
        is_tag = all(looks_like_tag(text) and re.search(r"\d", text) for text in column.filled)
        sheet.give(column, "tag" if is_tag else "name")
    for column in sheet.having(headings.DESCRIPTION, "tag"):
        before = sheet.beside(column, -1).role
        if column.role == "tag":
            sheet.give(column, NOTES if before in NAMES["layer"] else "tag")
        elif before == "sif" and sheet.having("name"):
            sheet.give(column, "sif_name")
        else:
            sheet.give(column, NOTES if sheet.having("name") or before in NAMES["layer"] else "name")
    tags = sheet.having("tag")
    best = max(tags, default=None, key=lambda tag: (tag.is_chosen, not _is_counter(tag), -len(set(tag.filled))))
    for column in tags:
        sheet.give(column, "tag" if column is best else NOTES)
    for column in sheet.having("sif")[1:] if len(sheet.having("sif")) == 2 else ():
        first = sheet.having("sif")[0]
        for wordy in [sif for sif in (first, column) if not all(map(looks_like_tag, sif.filled))][:1]:
            sheet.give(wordy, "sif_name")
    for column in sheet.having("consequence", UNKNOWN, "layer_status") if not sheet.having("category") else ():
        if column.filled and all(
            text.isalpha() and len(text) > 2 and phrases.category_in(text) for text in column.filled
        ):
            sheet.give(column, "category")
    for column in sheet.having("unit") if not sheet.having("node") else ():
        sheet.give(column, "node")
    for column in sheet.having("category"):
        is_class = column.filled and not any(map(phrases.category_in, column.filled))
        if is_class and not sheet.having("severity") and found_in("consequence", plain(column.heading)):
            sheet.give(column, "severity")


def _find_limits(sheet: ColumnDraft) -> None:
    """Where no heading names a limit, small round numbers under each category are the limits."""
    columns = [
        column for column in sheet.having(UNKNOWN) if phrases.only_category(headings.without_brackets(column.heading))
    ]
    numbers = [
        chance_in(column, row) for column in columns for row, text in enumerate(column.samples) if is_number(text)
    ]
    are_round = all(0 < number <= 0.1 and math.log10(number).is_integer() for number in numbers)
    if len(columns) > 1 and are_round and min(numbers, default=1) < 1e-3 and not sheet.having("tolerable"):
        for column in columns:
            sheet.give(column, "tolerable")


def _is_counter(column: Column) -> bool:
    return bool(COUNTER.fullmatch(plain(column.heading))) and all(map(str.isdecimal, column.filled))


def _find_causes(sheet: ColumnDraft) -> None:
    """A frequency follows its cause, so either shows the other."""
    rates = sheet.having("frequency")
    for column in rates[1:]:
        if re.match(r"(scenario|event|outcome|hazard\w*|incident|accident) ", plain(column.heading)):
            sheet.give(column, "own_frequency")
        elif not found_in(headings.CAUSE, plain(column.heading)) and any(
            rates[0].index < credit.index < column.index for credit in sheet.having(*CREDITS)
        ):
            sheet.give(column, UNKNOWN)
    for cause in sheet.having("cause") if not rates else ():
        after = sheet.beside(cause, 1, past=[NOTES])
        if after.role in (UNKNOWN, headings.VALUE) and after.is_numeric and unit_in(f"in {after.heading}"):
            sheet.give(after, "frequency")
    for rate in sheet.having("frequency")[:1] if not sheet.having("cause") else ():
        before = sheet.beside(rate, -1)
        if is_wordy(before) or (before.role == "name" and len(sheet.having("name")) > 1):
            sheet.give(before, "cause")
    if not sheet.having("name", "consequence"):
        for column in [column for column in sheet if is_wordy(column)][:1]:
            if all(column.index < other.index for other in sheet.having("cause", "frequency")):
                sheet.give(column, "name")


def _doubt_the_rest(sheet: ColumnDraft) -> None:
    """Numbers, answers and short codes that nothing explains are asked about. Other words become notes."""
    layers, seen = sheet.having("layer_name", *LAYER_VALUES), set[str]()
    sif_figures = sheet.having(headings.SIF_FIGURE, "own_sil", "own_pfd")
    has_sif_pfd = bool(sheet.having(headings.SIF_FIGURE))
    for column in list(sheet):
        role, doubt = column.role, column.doubt
        if role == "own_frequency" and any(figure.index < column.index for figure in sif_figures):
            # It may count the SIF too.
            role = NOTES if role in seen or has_sif_pfd else role
        elif role == headings.SIF_FIGURE and found_in("existing|installed", plain(column.heading)):
            doubt = "It may be a layer, or the SIF whose target is being set."
        elif role == headings.INDIRECT and sheet.beside(column, -1).role not in LAYER_VALUES:
            doubt = "It may bear on the risk, but it is not the chance of a failure. To credit it, give that chance."
        elif role in (UNKNOWN, headings.VALUE) and column.is_numeric and not (layers and claim_rank(column) < 0):
            doubt = doubt or "Nothing shows what these numbers are."
        elif role == headings.VERDICT and sheet.beside(column, -1).role in ("layer_name", *LAYER_VALUES, *QUALIFIERS):
            doubt = "It may say whether a layer earns credit."
        elif role == UNKNOWN and layers and sheet.having("category") and _lists_categories(column):
            role = "layer_status"
        elif role == UNKNOWN and layers and _may_qualify(sheet, column, layers):
            doubt = "It may say whether a layer earns credit."
        elif role in CREDITS and not doubt and (condition := headings.condition_in(column.heading)):
            doubt = f"Its heading says “{condition}”, so it may not earn credit on every row."
        elif role == "layer_status" and not _is_about_layers(column, layers):
            role = NOTES
        is_taken = role in seen or any(other.is_chosen for other in sheet.having(role))
        if role not in _ROLES or (is_taken and not (_ROLES[role].many or _ROLES[role].decides)):
            role = NOTES
        seen.add(role)
        sheet.give(column, role, doubt if column.filled or any(column.samples) else "")


def _lists_categories(column: Column) -> bool:
    """As “Applies to” does."""
    named = [text for text in column.filled if plain(text) not in ("all", "both")]
    return bool(named) and all(len(text) > 1 and phrases.only_category(text) for text in named)


def _may_qualify(sheet: ColumnDraft, column: Column, layers: list[Column]) -> bool:
    marks = [text for text in column.samples if text and not is_unit(text)]
    if marks and 2 * sum(phrases.answer(text) is not None for text in marks) > len(marks):
        return True
    is_beside = layers[0].index - 1 <= column.index and sheet.beside(column, -1, past=[UNKNOWN]).role in (
        "layer_name", *LAYER_VALUES, *QUALIFIERS
    )  # fmt: skip
    is_before = sheet.beside(column, 1).role in ("layer_name", *LAYER_VALUES)
    is_coded = all(len(text.split()) <= 3 and not phrases.tags_in(text) for text in marks)
    return bool(marks) and is_coded and (is_beside or is_before)


def _is_about_layers(column: Column, layers: list[Column]) -> bool:
    """A scenario or an action has a status too."""
    if any(map(phrases.status, column.filled)) or found_in(headings.LAYER, plain(column.heading)):
        return True
    is_workflow = all(
        found_in("open|closed|agreed|draft|final|done|complete\\w*|issued|reviewed", plain(text))
        for text in column.filled
    )
    return bool(layers) and column.index >= layers[0].index - 1 and not is_workflow
