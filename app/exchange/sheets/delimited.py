"""Reads CSV, with whichever separator it has."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from app.exchange.sheets.grid import MAX_ROWS, TOO_LARGE, Grid, is_too_large, trimmed
from app.model.problems import invalid

_SEPARATORS = "\t;,|"


def read_delimited(text: str, name: str) -> Grid:
    if "\x00" in text or re.match(r"\s*(%PDF|\{\s*\"|<[?!a-zA-Z])", text):
        raise invalid("This is not a spreadsheet. Silroom reads xlsx, xls, ods and CSV: save it as one of those.")
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.I):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda one: _regularity(text[:100_000], one))
    rows: list[list[str]] = []
    # An unclosed quote would swallow the rows after it, and this line with them.
    end = "\x00"
    try:
        rows.extend(islice(_rows(f"{text}\n{end}", separator), MAX_ROWS + 3))
    except csv.Error:
        raise invalid("A cell is too long. Look for a quote that is not closed.", f"row {len(rows) + 1}") from None
    if is_too_large(len(rows) - 2, max(map(len, rows))):
        return Grid(name, [], refusal=TOO_LARGE)
    if rows.pop() != [end]:
        raise invalid("A quote opens here and is never closed. The file may be cut short.", f"row {len(rows) + 1}")
    for number, row in enumerate(rows, 1):
        if len(row) > 1 and any(_holds_rows(cell, separator, len(row)) for cell in row):
            raise invalid("A stray quote here runs several rows into one cell. Remove it.", f"row {number}")
    while rows and not rows[-1]:
        rows.pop()
    return Grid(name, [[_unguarded(trimmed(cell)) for cell in row] for row in rows], is_delimited=True)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    return "\n" in cell and len(re.findall(re.escape(separator) + r"(?! )", cell)) >= max(width - 1, 3)


def _regularity(sample: str, separator: str) -> int:
    """The true separator gives many rows the same, large number of cells."""
    widths = Counter(len(row) for row in islice(_rows(sample, separator), 200) if row)
    return max((count * (width - 1) for width, count in widths.items()), default=0)


def _unguarded(cell: str) -> str:
    """Without the marks that keep a spreadsheet from running or reformatting text."""
    if quoted := re.fullmatch(r'="([^"]*)"', cell):
        return quoted[1]
    return cell[1:] if re.match(r"'([=+@-]|[0-9][^']*$)", cell) else cell
