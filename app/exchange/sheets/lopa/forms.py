"""Rearranges a worksheet that has its labels down the left as a table, with a row for each cause."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.exchange.sheets.cells import is_number, says_nothing
from app.exchange.sheets.grid import Grid, Looks, is_error
from app.exchange.sheets.lopa import headings
from app.exchange.sheets.lopa.headings import meaning_of
from app.exchange.sheets.lopa.phrases import DEVICES, found_in
from app.exchange.sheets.roles import CREDITS
from app.exchange.sheets.units import is_measure
from app.exchange.sheets.vocabulary import plain

_MOST_LABELS = 2_000
_LISTS = {
    "layer_name": "PFD",
    "safeguard": "PFD",
    "proposed": "PFD",
    "modifier_name": "probability",
    "enabler_name": "probability",
}
_LABEL_AND_VALUE = re.compile(r"(?:([^:]{1,40}): |(scenario (?:number|no\.?)) )(\S.*)", re.I | re.S)
_FREQUENCY = "Initiating frequency"
_STRUCK = " (struck out, so not credited)"

Entry = list[tuple[str, str]]
"""The cells of one labelled row, each with its heading."""
Record = list[Entry]


def has_labels_down(grid: Grid) -> bool:
    """Whether the first cells of the rows name a cause and a limit, as the headings of a worksheet would."""
    labels = [next(filter(None, row), "") for row in grid.rows[:80]]
    labels = [label for label in labels if headings.is_known_heading(label)]
    words, numbers = ({meaning_of(label, cells) for label in labels} for cells in ("words", "numbers"))
    is_headed = any(_is_header(row) for row in grid.rows[:40])
    return (
        len(grid.rows) <= _MOST_LABELS
        and "cause" in words
        and bool(numbers & {"tolerable", "severity"})
        and not is_headed
    )


def _is_header(row: list[str]) -> bool:
    cells = [text for text in row if text]
    meanings = {meaning_of(text, kind) for text in cells if len(text) < 60 for kind in ("words", "numbers")}
    has_credits = bool(meanings & {"tolerable", "layer", "modifier"})
    return len(cells) > 3 and not any(map(is_number, cells)) and {"cause", "frequency"} <= meanings and has_credits


def as_table(grids: Sequence[Grid]) -> Grid:
    """Of one sheet with a column for each cause, or of forms that each hold one scenario."""
    records = [record for grid in grids for record in (_columns(grid) if _has_causes_across(grid) else _forms(grid))]
    keys: list[tuple[str, str, int, int]] = []
    rows = []
    for record in records:
        seen, at, cells = Counter[str](), 0, {}
        for entry in record:
            seen[label := entry[0][0]] += 1
            for place, (heading, text) in enumerate(entry):
                if (key := (heading, label, seen[label], place)) not in keys:
                    # Past what other records have in the entry before, so that each entry's cells stay together.
                    while not place and at < len(keys) and keys[at][3]:
                        at += 1
                    keys.insert(at, key)
                at, cells[key] = keys.index(key) + 1, text
        rows.append(cells)
    table = [[key[0] for key in keys], *([cells.get(key, "") for key in keys] for cells in rows)]
    return replace(grids[0], rows=table, merged=[], looks=Looks())


def _cells(grid: Grid) -> list[list[str]]:
    """Without empty columns on the left. A table has no marks, so what is struck out says so."""
    left = min(next(at for at, text in enumerate(row) if text) for row in grid.rows if any(row))
    width = grid.width
    return [
        [
            grid.cell(row, at) + (_STRUCK if (row, at) in grid.looks.struck and grid.cell(row, at) else "")
            for at in range(left, width)
        ]
        for row in range(len(grid.rows))
    ]


def _has_causes_across(grid: Grid) -> bool:
    rates = [row[1:] for row in _cells(grid) if meaning_of(row[0], "numbers") == "frequency"]
    return any(
        sum(map(is_number, row)) > 1
        and all(is_number(text) or is_measure(text) or is_error(text) for text in row if text)
        for row in rates
    )


def _columns(grid: Grid) -> Iterator[Record]:
    rows = [row for row in _cells(grid) if any(row[1:])]
    rates = next(row for row in rows if meaning_of(row[0], "numbers") == "frequency" and any(map(is_number, row)))
    # A column with no cause in it holds units, or the second part of the labels.
    first = next(at for at, text in enumerate(rates) if is_number(text))
    group, labels = "", []
    for row in rows:
        group = row[0] or group
        labels.append(" ".join(filter(None, [group, *row[1:first]])))
    for at in range(first, len(rates)):
        yield [[(label, row[at])] for label, row in zip(labels, rows, strict=True)]


class _Value(NamedTuple):
    heading: str
    text: str


def _forms(grid: Grid) -> Iterator[Record]:
    """A sheet may hold several forms, one under the other."""
    record: Record = []
    above: list[str] = []
    section = ""
    for row in _cells(grid):
        if _is_column_headings(row):
            above, section = row, row[0] if meaning_of(row[0], "words") in _LISTS else section
            continue
        for label, values in _labelled(row, above):
            is_list = meaning_of(label, "words") in _LISTS and not found_in(
                r"total|combined|overall|all|\d+", plain(label)
            )
            is_general = (
                is_list
                and found_in(rf"{headings.LAYER}|modif\w+|enabl\w+", plain(label))
                and not found_in(DEVICES, plain(label))
            )
            if is_general and not (values and is_number(values[0].text)):
                section = label
            elif label and section and _is_member(label, section):
                label, values = section, [_Value("", label), *values]
            elif label:
                section = ""
            if not values:
                continue
            label = label or section or (record[-1][0][0] if record else "Title")
            if label == section:
                entries = _list_entries(label, _LISTS[meaning_of(section, "words")], values)
            else:
                entries = _entries(label, values)
            if record and entries[0][0] == record[0][0][0]:
                yield from _for_each_cause(record)
                record = []
            record.append(entries)
    if record:
        yield from _for_each_cause(record)


def _for_each_cause(record: Record) -> Iterator[Record]:
    """Causes that are listed together share the rest of the form."""
    places = [at for at, entry in enumerate(record) if entry[1:] and entry[1][0].startswith(_FREQUENCY)]
    if len(places) < 2 or places[-1] - places[0] >= len(places):
        yield record
        return
    for at in places:
        cause = [(record[places[0]][0][0], record[at][0][1]), *record[at][1:]]
        yield [*record[: places[0]], cause, *record[places[-1] + 1 :]]


def _is_column_headings(row: list[str]) -> bool:
    cells = [text for text in row[1:] if text]
    general = (
        rf"({headings.TEXT}|{headings.CHANCE}|{headings.PFD}|{headings.FREQUENCY}|rrf|units?|notes?|comments?|"
        r"source|status|type|ipl|or|per|year|yr| )+"
    )
    return (
        len(cells) > 1
        and sum(bool(re.fullmatch(general, plain(text))) for text in cells) > 1
        and not any(map(is_number, cells))
    )


def _labelled(row: list[str], above: list[str]) -> Iterator[tuple[str, list[_Value]]]:
    """A row may hold several labels, each followed by its values."""
    label, values = row[0], list[_Value]()
    if found := _LABEL_AND_VALUE.fullmatch(label):
        label, values = found[1] or found[2], [_Value("", found[3])]
    for at, text in enumerate(row[1:], 1):
        is_identity = meaning_of(text, "words") in ("tag", "name", "sif", "node", "severity", "category", "document")
        if (
            (found := _LABEL_AND_VALUE.fullmatch(text))
            and not above
            and headings.is_known_heading(found[1] or found[2])
        ):
            yield label.rstrip(": "), values
            label, values = found[1] or found[2], [_Value("", found[3])]
        elif (
            values
            and any(row[at + 1 :])
            and (text.endswith(":") or (is_identity and not above and headings.is_known_heading(text)))
        ):
            yield label.rstrip(": "), values
            label, values = text, []
        elif text and values and is_measure(text) and is_number(values[-1].text):
            values[-1] = values[-1]._replace(heading=f"({text})")
        elif text:
            values.append(_Value(above[at] if above else "", text))
    if label or values:
        yield label.rstrip(": "), values


def _is_member(label: str, section: str) -> bool:
    """Whether a label under a list's title names one of its entries, and not the next part of the form."""
    meaning = meaning_of(label, "numbers")
    if _LISTS[meaning_of(section, "words")] == "PFD":
        is_numbered = found_in(rf"({headings.LAYER}) \d+", plain(label))
        return meaning in ("", "layer") and meaning_of(label, "words") in ("", "layer_name") and not is_numbered
    return not meaning and not meaning_of(label, "words")


def _further(value: _Value, is_remark: bool = False) -> str:
    """The heading of a spare cell. Beside a credit it has no known meaning, so that a “No” is asked about."""
    if (
        is_remark
        or found_in(headings.TEXT, plain(value.heading))
        or (not value.heading and len(value.text.split()) > 3)
    ):
        return "Remark"
    return value.heading or "Unlabelled cell"


def _split(values: list[_Value]) -> tuple[list[_Value], list[_Value]]:
    numbers = [value for value in values if is_number(value.text.removesuffix(_STRUCK)) or is_error(value.text)]
    return [value for value in values if value not in numbers], numbers


def _list_entries(label: str, form: str, values: list[_Value]) -> Entry:
    words, numbers = _split(values)
    is_named = bool(words) and words[0] is values[0]
    if not numbers and (blanks := [word for word in words[is_named:] if says_nothing(word.text)]):
        numbers, words = blanks[:1], [word for word in words if word is not blanks[0]]
    record = [(label, words[0].text if is_named else label)]
    for number in numbers or [_Value("", "")]:
        is_rrf = found_in(headings.RRF, plain(number.heading))
        record.append(("RRF" if is_rrf else form, number.text))
    return record + [(_further(word), word.text) for word in words[is_named:]]


def _entries(label: str, values: list[_Value]) -> Entry:
    words, numbers = _split(values)
    if not numbers:
        return [(label, words[0].text), *((word.heading or f"Remark on {label}", word.text) for word in words[1:])]
    unit = numbers[0].heading if found_in(r"per|yr|year|h|hours?|months?", plain(numbers[0].heading)) else ""
    unit = f"({unit.strip('()').replace('(', '').replace(')', '')})" if unit else ""
    role, others = (
        meaning_of(label, "words"),
        [(f"{label} {number.heading}".strip(), number.text) for number in numbers[1:]],
    )
    if words and "cause" in (role, meaning_of(headings.without_brackets(label), "words")):
        return [
            (label, words[0].text),
            (f"{_FREQUENCY} {unit}".strip(), numbers[0].text),
            *others,
            *(("Remark on the cause", word.text) for word in words[1:]),
        ]
    if words and meaning_of(label, "numbers") == "layer":
        return [
            (label, words[0].text),
            ("PFD", numbers[0].text),
            *others,
            *((_further(word), word.text) for word in words[1:]),
        ]
    is_limit = meaning_of(label, "numbers") not in CREDITS
    if words and role in ("consequence", "severity"):
        return [(label, words[0].text), (f"{label} {numbers[0].heading or 'figure'}", numbers[0].text), *others]
    return [
        (f"{label} {unit}".strip(), numbers[0].text),
        *others,
        *((_further(word, is_limit), word.text) for word in words),
    ]
