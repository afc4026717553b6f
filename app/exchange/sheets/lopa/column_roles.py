"""Gives each column of a worksheet its role: from its cells and its heading first, and then from its neighbours.

A column earns credit only on positive evidence. One that could bear on a target and is not understood gets a `doubt`.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from app.exchange.sheets.cells import is_number, looks_like_tag, split_footnote
from app.exchange.sheets.columns import Column
from app.exchange.sheets.lopa import headings, phrases
from app.exchange.sheets.lopa.headings import meaning_of, ordinal_of, subject_of
from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.lopa.slots import NAMES, QUALIFIERS, UNKNOWN, VALUES, name_of
from app.exchange.sheets.roles import CREDITS, IGNORE, KINDS, LAYER_VALUES, NOTES, OWN_RESULTS
from app.exchange.sheets.units import is_measure, is_unit, unit_in
from app.exchange.sheets.vocabulary import COUNTER, plain
from app.model.typed_numbers import read_pfd

_ROLES = KINDS["lopa"].roles
_SAYS_NUMBER = rf"{headings.PFD}|{headings.RRF}|{headings.CHANCE}|{headings.FREQUENCY}|credits?|tmel"


def with_lopa_roles(columns: Sequence[Column]) -> list[Column]:
    """A role that a person chose is kept, and the others are fitted around it."""
    sheet = _Columns(columns)
    for step in (
        _identify_scenarios,
        _find_limits,
        _find_causes,
        _choose_names,
        _pair_names,
        _mark_categories,
        _find_rivals,
        _doubt_the_rest,
    ):
        step(sheet)
    return sheet.columns


class _Columns:
    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = [
            replace(column, role=column.role if column.is_chosen else _first_meaning(column), doubt="", category="")
            for column in columns
        ]

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def beside(self, column: Column, step: int, past: Sequence[str] = ()) -> Column:
        """The next column to the left (-1) or right (1), past those with these roles."""
        others = self.columns[column.index + 1 :] if step > 0 else reversed(self.columns[: column.index])
        return next((other for other in others if other.role not in past), Column(-1, "", "", (), IGNORE))

    def give(self, column: Column, role: str, doubt: str = "") -> None:
        if not column.is_chosen:
            self.columns[column.index] = replace(self.columns[column.index], role=role, doubt=doubt)


def _first_meaning(column: Column) -> str:
    """From the column alone. Its cells decide which list of headings applies."""
    words, marks = plain(column.heading), [text for text in column.samples if text]
    if not column.heading and not marks:
        return IGNORE
    if any(map(is_measure, column.filled)) and meaning_of(column.heading, "words") in ("", NOTES, "unit"):
        return NOTES
    answers = [text for text in marks if phrases.answer(text) is not None and not is_number(text)]
    is_binary = set(marks) <= {"0", "1"} and ("?" in column.heading or not meaning_of(column.heading, "numbers"))
    is_asked = "?" in column.heading or found_in("y n|yes no", words)
    is_answered = 2 * len(answers) > len(marks) and (bool(column.filled) or "no" in map(str.casefold, marks))
    # Under “IPL 2”, a no is only the lack of a layer.
    is_lack = (
        not (column.filled or is_asked)
        and bool(ordinal_of(column.heading))
        and found_in(f"({headings.IPL}) \\w$", words)
    )
    holds_answers = (is_answered and not is_lack) or (marks and is_binary) or (is_asked and not column.is_numeric)
    if holds_answers and (meaning := meaning_of(column.own, "answers") or meaning_of(column.heading, "answers")):
        return meaning
    if is_answered and column.filled:
        return "layer_name" if phrases.layer_kind(column.own) and not is_asked else UNKNOWN
    says_number = found_in(_SAYS_NUMBER, words)
    has_numbers = column.is_numeric or all(is_number(text.partition("\n")[0]) for text in column.filled or ["none"])
    if has_numbers or (says_number and not column.filled):
        return _number_meaning(column)
    meaning = _word_meaning(column)
    if meaning in (UNKNOWN, "layer_name", "cause") and says_number and not found_in(headings.TEXT, words):
        # Words where numbers belong are then reported cell by cell.
        is_listed = any(re.search(r"[^\W\d].*\d[)\]]", text) and not re.match(r"[\d(]", text) for text in column.filled)
        is_described = meaning and not found_in(_SAYS_NUMBER, plain(headings.without_brackets(column.heading)))
        return meaning if is_listed or is_described else _number_meaning(column)
    statuses = [text for text in column.filled if len(text.split()) <= 4 and phrases.status(text)]
    if meaning in (UNKNOWN, "layer_name", "category") and 2 * len(statuses) >= len(column.filled) > 0:
        is_named = any(phrases.tags_in(text) or (meaning and not phrases.is_only_status(text)) for text in statuses)
        return meaning if is_named else "layer_status"
    return meaning


def _number_meaning(column: Column) -> str:
    meaning, own = meaning_of(column.heading, "numbers"), meaning_of(column.own, "numbers")
    if (
        column.group
        and own in ("tolerable", "severity", "tag", *OWN_RESULTS)
        and meaning not in ("sif", "node", "tolerable")
    ):
        meaning = own if own != "tag" or meaning_of(column.group, "words") == headings.TAG_OR_NAME else NOTES
    if meaning == "layer_credits" and not all(re.fullmatch("[0-9]", text) for text in column.filled):
        return "layer"
    if meaning in ("tag", "sif", "severity") and any(
        re.match(r"0[.,]|[0-9.]+e-", text, re.I) for text in column.filled
    ):
        return {"sif": headings.SIF_FIGURE, "severity": "tolerable" if unit_in(column.heading) else ""}.get(meaning, "")
    return meaning


def _word_meaning(column: Column) -> str:
    meaning, own = meaning_of(column.heading, "words"), meaning_of(column.own, "words")
    # Under “Initiating event” a “Description” is the cause, but a “Severity” is a severity under anything.
    if column.group and own in ("cause", "consequence", "severity", "category", "sif", "node", "layer_status"):
        return own
    if (
        not meaning
        and column.filled
        and all(re.fullmatch(r"(SIF|IPF|[A-Z]Z)[- ]?\d\S*", text) for text in column.filled)
    ):
        return "sif"
    return meaning or own


def _identify_scenarios(sheet: _Columns) -> None:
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


def _find_limits(sheet: _Columns) -> None:
    """Where no heading names a limit, small round numbers under each category are the limits."""
    columns = [
        column for column in sheet.having(UNKNOWN) if phrases.only_category(headings.without_brackets(column.heading))
    ]
    numbers = [_chance(column, row) for column in columns for row, text in enumerate(column.samples) if is_number(text)]
    are_round = all(0 < number <= 0.1 and math.log10(number).is_integer() for number in numbers)
    if len(columns) > 1 and are_round and min(numbers, default=1) < 1e-3 and not sheet.having("tolerable"):
        for column in columns:
            sheet.give(column, "tolerable")


def _is_counter(column: Column) -> bool:
    return bool(COUNTER.fullmatch(plain(column.heading))) and all(map(str.isdecimal, column.filled))


def _is_wordy(column: Column) -> bool:
    return column.role == UNKNOWN and not column.is_numeric and any(" " in text for text in column.filled)


def _find_causes(sheet: _Columns) -> None:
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
        if _is_wordy(before) or (before.role == "name" and len(sheet.having("name")) > 1):
            sheet.give(before, "cause")
    if not sheet.having("name", "consequence"):
        for column in [column for column in sheet if _is_wordy(column)][:1]:
            if all(column.index < other.index for other in sheet.having("cause", "frequency")):
                sheet.give(column, "name")


def _choose_names(sheet: _Columns) -> None:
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


def _pair_names(sheet: _Columns) -> None:
    """Tell a layer's own number from a total, a second spelling of it, or the SIF's figure."""
    for column in sheet.having(headings.VALUE, *LAYER_VALUES):
        before = sheet.beside(column, -1, past=(*QUALIFIERS, NOTES))
        is_bare = not subject_of(column.own) or subject_of(column.own).isdigit()
        if (
            is_bare
            and _is_wordy(before)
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
                or subject_of(column.heading) == subject_of(name.heading)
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


def _follows_results(sheet: _Columns, column: Column) -> bool:
    """Whether a bare “RRF” stands among the results, or is given for a category that has its own limit."""
    subject = subject_of(column.heading)
    if len(subject) > 1 or subject.isdigit():
        return False
    is_by_category = phrases.category_in(subject or column.heading) and len(sheet.having("tolerable")) > 1
    return bool(is_by_category) or sheet.beside(column, -1, past=["tolerable"]).role in OWN_RESULTS


def _drop_totals(sheet: _Columns, family: str) -> None:
    """“IPL PFD” after a column for each layer is their product."""
    values = [column for column in sheet.having(*VALUES[family]) if column.role != "uncredited_pfd"]
    general = rf"(conditional |protection |independent )*({headings.LAYER}|modifiers?|cms?|enablers?)"
    for column in values:
        parts = [other for other in values if not re.fullmatch(general, subject_of(other.heading))]
        is_general = column not in parts and not name_of(column, sheet.columns, family)
        if is_general and (len(parts) > 1 or any(ordinal_of(part.heading) for part in parts)):
            doubt = "It may be a further credit, or the product of the others."
            sheet.give(column, NOTES, "" if _is_product(column, parts) else doubt)


def _chance(column: Column, row: int) -> float:
    """A cell as the factor that it would be. One with no number is 1."""
    with suppress(ValueError, IndexError, OverflowError):
        text = split_footnote(column.samples[row])[0]
        if column.role == "layer_credits":
            return 10.0 ** -int(text)
        return float(read_pfd(f"RRF {text}" if found_in(headings.RRF, plain(column.heading)) else text))
    return 1


def _is_product(column: Column, parts: list[Column]) -> bool:
    """In most rows: one that the sheet has got wrong does not make it a layer."""
    rows = [row for row, text in enumerate(column.samples) if is_number(text)]
    products = [math.prod(_chance(part, row) for part in parts) for row in rows]
    agree = [
        math.isclose(_chance(column, row), product, rel_tol=0.05) for row, product in zip(rows, products, strict=True)
    ]
    return 2 * sum(agree) > len(agree)


def _settle_lone_names(sheet: _Columns) -> None:
    names = [name_of(value, sheet.columns, "layer") for value in sheet.having(*VALUES["layer"])]
    paired = {name.index for name in names if name}
    for column in sheet.having("layer_name"):
        is_ipl = found_in(rf"{headings.IPL}|{phrases.DEVICES}|credited|claimed", plain(column.heading))
        has_numbers = any(re.search(r"\d[.,]\d|\de-\d|rrf", text, re.I) for text in column.filled)
        if column.index not in paired and not has_numbers and (None in names or not is_ipl):
            sheet.give(column, NOTES if None in names else "safeguard")
    _doubt_second_lists(sheet)


def _doubt_second_lists(sheet: _Columns) -> None:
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


def _mark_categories(sheet: _Columns) -> None:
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


def _find_rivals(sheet: _Columns) -> None:
    """Two figures for one thing are alternatives, and must not be multiplied."""
    for first, second in combinations(sheet.having(*CREDITS, "frequency", headings.VALUE)[:80], 2):
        first, second = sheet.columns[first.index], sheet.columns[second.index]
        if not _are_rivals(sheet, first, second) or (first.is_chosen and second.is_chosen):
            continue
        ranks = [_claim_rank(first), _claim_rank(second)]
        if ranks[0] != ranks[1]:
            kept, other = (first, second) if ranks[0] > ranks[1] else (second, first)
            sheet.give(other, NOTES)
            if kept.role == headings.VALUE:
                sheet.give(kept, "layer_rrf" if found_in(headings.RRF, plain(kept.heading)) else first.role)
        elif first.role != "frequency" and _is_restated(first, second):
            sheet.give(second, NOTES)
        elif first.role != "frequency":
            doubt = f"It and “{first.heading}” may be two figures for one thing, which must not be multiplied."
            sheet.give(*((first, NOTES, doubt) if second.is_chosen else (second, NOTES, doubt)))


def _are_rivals(sheet: _Columns, first: Column, second: Column) -> bool:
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


def _is_next(sheet: _Columns, first: Column, second: Column) -> bool:
    return sheet.beside(second, -1, past=[NOTES, *QUALIFIERS]).index == first.index


def _claim_rank(column: Column) -> int:
    words = plain(column.heading)
    return found_in(headings.CLAIMED, words) - found_in(headings.UNCLAIMED, words)


def _is_restated(first: Column, second: Column) -> bool:
    """As a PFD is by its RRF."""
    rows = range(len(first.samples))
    return all(math.isclose(_chance(first, row), _chance(second, row), rel_tol=0.05) for row in rows)


def _doubt_the_rest(sheet: _Columns) -> None:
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
        elif role in (UNKNOWN, headings.VALUE) and column.is_numeric and not (layers and _claim_rank(column) < 0):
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


def _may_qualify(sheet: _Columns, column: Column, layers: list[Column]) -> bool:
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
        found_in("open|closed|draft|final|done|complete\\w*|issued|reviewed", plain(text)) for text in column.filled
    )
    return bool(layers) and column.index >= layers[0].index - 1 and not is_workflow
