"""Find and replace in the text of a copy."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

_TEXT_FIELDS = {
    *("tag", "name", "description", "notes", "rationale", "reason", "mode_reason", "hazop_reference", "equipment"),
    *("sensors", "logic_solver", "final_elements", "safe_state", "trip_point"),
}


class Replacement(NamedTuple):
    find: str
    """A # stands for any number, which the # of `replace` repeats."""
    replace: str


def replaced(text: str, replacements: Sequence[Replacement]) -> str:
    """In one pass, and never within a longer word or number.

    >>> replaced("A leak at V-100A or V-1100A, Train A", [Replacement("#A", "#B"), Replacement("Train A", "Train B")])
    'A leak at V-100B or V-1100B, Train B'
    >>> replaced("V-100A, V-1100A, PAH100A", [Replacement("100A", "200A")])
    'V-200A, V-1100A, PAH200A'
    """
    if not (given := [row for row in replacements if row.find]):
        return text

    def swap(match: re.Match[str]) -> str:
        row = given[int(str(match.lastgroup)[1:])]
        numbers = re.fullmatch("([0-9]+)".join(map(re.escape, row.find.split("#"))), match[0])
        found = iter(numbers.groups() if numbers else ())
        return re.sub("#", lambda _: next(found, "#"), row.replace)

    return re.sub("|".join(f"(?P<r{at}>{_pattern(row.find)})" for at, row in enumerate(given)), swap, text)


def _pattern(find: str) -> str:
    def kind(character: str) -> str:
        return "[0-9]" if character in "#0123456789" else r"[^\W\d_]" if character.isalpha() else "(?!)"

    body = "[0-9]+".join(map(re.escape, re.sub("#+", "#", find).split("#")))
    return f"(?<!{kind(find[0])}){body}(?!{kind(find[-1])})"


def with_replacements(data: Any, replacements: Sequence[Replacement], is_text: bool = False) -> Any:
    """An item's data with its own words replaced. What refers to other things, and every source, stays."""
    if isinstance(data, dict):
        return {key: with_replacements(value, replacements, key in _TEXT_FIELDS) for key, value in data.items()}
    if isinstance(data, list):
        return [with_replacements(value, replacements, is_text) for value in data]
    return replaced(data, replacements) if is_text and isinstance(data, str) else data
