"""CSV that spreadsheets open safely."""

import csv
import io
from collections.abc import Iterable


def text_cell(text: str) -> str:
    """Spreadsheets run a cell that starts like a formula; an apostrophe keeps it text."""
    return "'" + text if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def csv_file(rows: Iterable[Iterable[str]]) -> bytes:
    out = io.StringIO()
    csv.writer(out).writerows(rows)
    # The byte-order mark tells Excel that this is UTF-8.
    return out.getvalue().encode("utf-8-sig")
