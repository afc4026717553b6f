"""What formatting adds to a cell's value: a unit in its number format, and raised digits in its text."""

import re
from collections.abc import Sequence

from app.exchange.sheets.units import is_measure

PER_CENT = "{}%"
Run = tuple[str, bool]
"""A piece of a cell's text, and whether it is raised."""
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


def wording(code: str) -> str:
    """A format can show 10 as "1 in 10", or 1e-5 as "1e-5 /h", and that is what the team has read."""
    words = r'((?:"[^"]*"|\\.|[ /])*)'
    first = re.sub(r"\[[^]]*\]|_.", "", code[:255].partition(";")[0])
    if re.fullmatch(r"[#0,.]+(\\? )?%", first):
        return PER_CENT
    found = re.fullmatch(rf"{words}(?:General|[#0,.]+(?:E[+-]0+)?){words}", first, re.I)
    before, after = (re.sub(r'["\\]', "", part).strip() for part in (found.groups() if found else ("", "")))
    if re.fullmatch(r"(1|once) (in|every)|1 ?/|rrf", before, re.I):
        return f"{before} {{}} {after}".strip()
    return f"{{}} {after}" if is_measure(after) or after == "%" else ""


def worded(number: str, form: str) -> str:
    if form == PER_CENT and re.fullmatch(r"[0-9.]+(e[+-]?[0-9]+)?", number):
        return f"{float(number) * 100:.13g}%"
    return number if form == PER_CENT else form.replace("{}", number, 1)


def with_raised(runs: Sequence[Run]) -> str:
    """The text with its raised parts kept apart from the rest. Blank if nothing is raised."""

    def shown(text: str) -> str:
        if re.fullmatch(r"[+−–-]?[0-9]*", text.strip()):
            return text.strip().translate(_RAISED) + " " * text.endswith(" ")
        return text if text.strip() in ("st", "nd", "rd", "th", "*", "**") else f"[{text.strip(' ()[]')}]"

    if not any(is_raised for _, is_raised in runs):
        return ""
    return "".join(shown(text) if is_raised else text for text, is_raised in runs)
