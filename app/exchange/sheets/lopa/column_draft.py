"""The columns of a worksheet while their roles are being settled. Each starts from its own heading and cells."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from app.exchange.sheets.cells import is_number, split_footnote
from app.exchange.sheets.columns import Column
from app.exchange.sheets.lopa import headings, phrases
from app.exchange.sheets.lopa.headings import meaning_of, ordinal_of
from app.exchange.sheets.lopa.phrases import found_in
from app.exchange.sheets.lopa.slots import UNKNOWN
from app.exchange.sheets.roles import IGNORE, NOTES, OWN_RESULTS
from app.exchange.sheets.units import is_measure, unit_in
from app.exchange.sheets.vocabulary import plain
from app.model.typed_numbers import read_pfd

_SAYS_NUMBER = rf"{headings.PFD}|{headings.RRF}|{headings.CHANCE}|{headings.FREQUENCY}|credits?|tmel"


class ColumnDraft:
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


def is_wordy(column: Column) -> bool:
    return column.role == UNKNOWN and not column.is_numeric and any(" " in text for text in column.filled)


def chance_in(column: Column, row: int) -> float:
    """A cell as the factor that it would be. One with no number is 1."""
    with suppress(ValueError, IndexError, OverflowError):
        text = split_footnote(column.samples[row])[0]
        if column.role == "layer_credits":
            return 10.0 ** -int(text)
        return float(read_pfd(f"RRF {text}" if found_in(headings.RRF, plain(column.heading)) else text))
    return 1
