"""Settles the columns that may earn credit: names and their numbers, totals, categories, and rival figures."""

import math
import re
from dataclasses import replace
from itertools import combinations

from app.exchange.sheets.cells import is_number
from app.exchange.sheets.columns import Column
from app.exchange.sheets.lopa import headings, phrases
from app.exchange.sheets.lopa.column_draft import ColumnDraft, chance_in, is_wordy
from app.exchange.sheets.lopa.headings import ordinal_of, subject_of
from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.lopa.slots import NAMES, QUALIFIERS, UNKNOWN, VALUES, name_of
from app.exchange.sheets.roles import CREDITS, LAYER_VALUES, NOTES, OWN_RESULTS
from app.exchange.sheets.vocabulary import plain


def choose_names(sheet: ColumnDraft) -> None:
    """A layer has one name. Another column of words about it describes it, or may say whether it counts."""
    for first, second in combinations(sheet.having("layer_name")[:60], 2):
        ordinals = {ordinal_of(column.heading) for column in (first, second)}
        is_numbered_alike = len(ordinals) == 1 and "" not in ordinals and abs(first.index - second.index) < 5
        is_next = sheet.beside(second, -1, past=QUALIFIERS).index == first.index and len(ordinals - {""}) < 2
        if not (is_numbered_alike or is_next) or plain(first.heading) == plain(second.heading):
            continue
        if subject_of(second.heading) in ("", subject_of(first.heading)):
            sheet.give(second, NOTES)
        elif first.filled and second.filled:
            other = min(
                (second, first), key=lambda column: sum(map(_names_a_layer, column.filled)) / len(column.filled)
            )
            if is_numbered_alike or not any(map(_names_a_layer, other.filled)):
                sheet.give(other, UNKNOWN)


def _names_a_layer(text: str) -> bool:
    return bool(phrases.tags_in(text) or phrases.layer_kind(text)) or len(text.split()) > 2


def pair_names(sheet: ColumnDraft) -> None:
    """Tell a layer's own number from a total, a second spelling of it, or the SIF's figure."""
    for column in sheet.having(headings.VALUE, *LAYER_VALUES):
        before = sheet.beside(column, -1, past=(*QUALIFIERS, NOTES))
        is_bare = not subject_of(column.own) or subject_of(column.own).isdigit()
        if (
            is_bare
            and is_wordy(before)
            and column.role != headings.VALUE
            and not sheet.having("layer_name", "safeguard")
        ):
            sheet.give(before, "layer_name")
        elif is_bare and before.role in ("modifier_name", "enabler_name"):
            sheet.give(column, before.role.removesuffix("_name"))
        elif is_bare and before.role in ("sif", "sif_name", "own_sil") and not column.group:
            sheet.give(column, headings.SIF_FIGURE)
        elif column.role == "layer_rrf" and _follows_results(sheet, column):
            sheet.give(column, "own_rrf")
        elif column.role == headings.VALUE:
            sheet.give(column, "layer" if before.role in NAMES["layer"] else UNKNOWN)
    for column in sheet.having(*LAYER_VALUES):
        name = name_of(column, sheet.columns, "layer")
        is_generic = not found_in(rf"{headings.IPL}|{phrases.DEVICES}", plain(column.heading))
        if name and name.role != "layer_name":
            is_own = (
                is_generic
                or phrases.objection(column.heading)
                or _is_short_for(subject_of(column.heading), subject_of(name.heading))
            )
            sheet.give(column, "uncredited_pfd" if is_own else UNKNOWN)
        elif not name and not subject_of(column.heading):
            sheet.give(column, headings.VALUE)
        elif found_in(phrases.TRIP, plain(column.heading)) and not found_in(
            "other|another|separate|bpcs|dcs", plain(column.heading)
        ):
            sheet.give(column, NOTES, "It may be a layer, or the SIF whose target is being set.")
    for column in sheet.having(headings.RESULT) if not sheet.having(*LAYER_VALUES) else ():
        # With no other figure, the total is that of the layers that are named beside it.
        if sheet.beside(column, -1).role == "layer_name" and found_in(headings.PFD, plain(column.heading)):
            sheet.give(column, "layer")
    for family in VALUES:
        _drop_totals(sheet, family)
    _settle_lone_names(sheet)


def _is_short_for(subject: str, fuller: str) -> bool:
    """As “additional ipl” is for “additional ipl recommended”. A bare “ipl” may be about another list."""
    return subject == fuller or (" " in subject and set(subject.split()) <= set(fuller.split()))


def _follows_results(sheet: ColumnDraft, column: Column) -> bool:
    """Whether a bare “RRF” stands among the results, or is given for a category that has its own limit."""
    subject = subject_of(column.heading)
    if len(subject) > 1 or subject.isdigit():
        return False
    is_by_category = phrases.category_in(subject or column.heading) and len(sheet.having("tolerable")) > 1
    return bool(is_by_category) or sheet.beside(column, -1, past=["tolerable"]).role in OWN_RESULTS


def _drop_totals(sheet: ColumnDraft, family: str) -> None:
    """“IPL PFD” after a column for each layer is their product."""
    values = [column for column in sheet.having(*VALUES[family]) if column.role != "uncredited_pfd"]
    general = rf"(conditional |protection |independent )*({headings.LAYER}|modifiers?|cms?|enablers?)"
    for column in values:
        parts = [other for other in values if not re.fullmatch(general, subject_of(other.heading))]
        is_general = column not in parts and not name_of(column, sheet.columns, family)
        if is_general and (len(parts) > 1 or any(ordinal_of(part.heading) for part in parts)):
            doubt = "It may be a further credit, or the product of the others."
            sheet.give(column, NOTES, "" if _is_product(column, parts) else doubt)


def _is_product(column: Column, parts: list[Column]) -> bool:
    """In most rows: one that the sheet has got wrong does not make it a layer."""
    rows = [row for row, text in enumerate(column.samples) if is_number(text)]
    products = [math.prod(chance_in(part, row) for part in parts) for row in rows]
    agree = [
        math.isclose(chance_in(column, row), product, rel_tol=0.05) for row, product in zip(rows, products, strict=True)
    ]
    return 2 * sum(agree) > len(agree)


def _settle_lone_names(sheet: ColumnDraft) -> None:
    names = [name_of(value, sheet.columns, "layer") for value in sheet.having(*VALUES["layer"])]
    paired = {name.index for name in names if name}
    for column in sheet.having("layer_name"):
        is_ipl = found_in(rf"{headings.IPL}|{phrases.DEVICES}|credited|claimed", plain(column.heading))
        has_numbers = any(re.search(r"\d[.,]\d|\de-\d|rrf", text, re.I) for text in column.filled)
        if column.index not in paired and not has_numbers and (None in names or not is_ipl):
            sheet.give(column, NOTES if None in names else "safeguard")
    _doubt_second_lists(sheet)


def _doubt_second_lists(sheet: ColumnDraft) -> None:
    """Beside “IPLs”, a list of “Safeguards” or of “Candidate IPLs” is most likely what the team did not credit."""
    unnamed = [value for value in sheet.having(*LAYER_VALUES) if not name_of(value, sheet.columns, "layer")]
    lists = [column for column in sheet.having("layer_name") + unnamed if column.filled]
    ipls = [column for column in lists if headings.is_plain_layer(column.heading, headings.IPL)]
    plain_lists = ipls or [column for column in lists if headings.is_plain_layer(column.heading, headings.LAYER)]
    for column in lists if plain_lists else ():
        words = plain(column.own)
        is_general = found_in(headings.LAYER, words) and not found_in(
            rf"{phrases.DEVICES}|{headings.SIF}|mitigation", words
        )
        if is_general and column not in plain_lists:
            doubt = f"The sheet lists these apart from “{plain_lists[0].heading}”, so they may earn no credit."
            sheet.give(column, column.role, doubt)


def mark_categories(sheet: ColumnDraft) -> None:
    """A heading such as “Bund PFD (environment)” holds for one category only."""
    columns = sheet.having("tolerable", "severity", *CREDITS, *OWN_RESULTS, headings.VALUE)
    for column in columns:
        marked = re.findall(r"[(\[]([^)\]]*)|(?:\bfor |[,:–] ?| - )([^(\[]+)", column.heading)
        parts = [bracket or tail for bracket, tail in marked] + [column.group, column.own if column.group else ""]
        category = next(filter(None, map(phrases.only_category, parts)), "")
        subject = subject_of(column.heading)
        has_twin = any(other is not column and subject_of(other.heading) == subject for other in columns)
        if not category and (has_twin or column.role not in CREDITS):
            letter = re.search(r"\b[SEACFR]$", headings.without_brackets(column.heading).strip())
            category = phrases.category_in(letter[0] if letter and column.role not in CREDITS else column.heading)
        if column.role in CREDITS and not has_twin and any(len(part) == 1 for part in parts):
            category = ""
        sheet.columns[column.index] = replace(column, category=category)
    for column in sheet.having(headings.VALUE):
        before = sheet.beside(column, -1)
        if column.category and before.category not in ("", column.category) and before.role in CREDITS:
            sheet.give(column, before.role)


def find_rivals(sheet: ColumnDraft) -> None:
    """Two figures for one thing are alternatives, and must not be multiplied."""
    for first, second in combinations(sheet.having(*CREDITS, "frequency", headings.VALUE)[:80], 2):
        first, second = sheet.columns[first.index], sheet.columns[second.index]
        if not _are_rivals(sheet, first, second) or (first.is_chosen and second.is_chosen):
            continue
        ranks = [claim_rank(first), claim_rank(second)]
        if ranks[0] != ranks[1]:
            kept, other = (first, second) if ranks[0] > ranks[1] else (second, first)
            sheet.give(other, NOTES)
            if kept.role == headings.VALUE:
                sheet.give(kept, "layer_rrf" if found_in(headings.RRF, plain(kept.heading)) else first.role)
        elif first.role != "frequency" and _is_restated(first, second):
            sheet.give(second, NOTES)
        elif first.role != "frequency":
            kept, other = (second, first) if second.is_chosen else (first, second)
            doubt = f"It and “{kept.heading}” may be two figures for one thing, which must not be multiplied."
            sheet.give(other, NOTES, doubt)


def _are_rivals(sheet: ColumnDraft, first: Column, second: Column) -> bool:
    if first.role not in (*CREDITS, "frequency") or (first.category and second.category not in ("", first.category)):
        return False
    if second.role == headings.VALUE:
        return first.role in LAYER_VALUES and _is_next(sheet, first, second)
    if first.role == "frequency" or second.role == "frequency":
        return first.role == second.role
    family = "layer" if first.role in LAYER_VALUES else first.role
    if second.role not in VALUES[family]:
        return False
    names = [name_of(column, sheet.columns, family) for column in (first, second)]
    if names[1]:
        return names[0] is names[1]
    if ordinal_of(first.heading) != ordinal_of(second.heading):
        return False
    if subject_of(first.heading) == subject_of(second.heading):
        return True
    if (
        names[0]
        and _is_next(sheet, first, second)
        and not found_in(f"{phrases.DEVICES}|{headings.FACTOR}", plain(second.own))
    ):
        return True
    things = [headings.thing_in(column.own) for column in (first, second)]
    return bool(things[0]) and things[0] == things[1]


def _is_next(sheet: ColumnDraft, first: Column, second: Column) -> bool:
    return sheet.beside(second, -1, past=[NOTES, *QUALIFIERS]).index == first.index


def claim_rank(column: Column) -> int:
    words = plain(column.heading)
    return found_in(headings.CLAIMED, words) - found_in(headings.UNCLAIMED, words)


def _is_restated(first: Column, second: Column) -> bool:
    """As a PFD is by its RRF."""
    rows = range(len(first.samples))
    return all(math.isclose(chance_in(first, row), chance_in(second, row), rel_tol=0.05) for row in rows)
