"""Layers whose tags differ so little that one may be a slip for the other."""

import re
from collections.abc import Iterable
from itertools import combinations

from app.model.text import spelling

_MOST_OF_A_KIND = 5


def pairs(tags_and_names: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Their tags are alike but for separators, leading zeros or swapped letters, or one's name is the other's tag.

    PSV-101A and PSV-101B are different things, and so are PAH-1 and PAHH-1.

    >>> pairs([("PSV-101", ""), ("PVS 101", ""), ("PSV-110", ""), ("IPL-4", "psv-110")])
    [('PSV-101', 'PVS 101'), ('PSV-110', 'IPL-4')]
    """
    alike: dict[tuple[str, ...], list[str]] = {}
    rows = list(tags_and_names)
    for tag, _ in rows:
        alike.setdefault(_shape(tag), []).append(tag)
    for tag, name in rows:
        if name and tag not in (same := alike.get(_shape(name), [tag])):
            same.append(tag)
    return [pair for tags in alike.values() for pair in combinations(tags[:_MOST_OF_A_KIND], 2)]


def _shape(tag: str) -> tuple[str, ...]:
    parts = re.findall(r"[0-9]+|[^0-9]+", spelling(tag))
    return tuple(
        part.lstrip("0") if part.isdecimal() else "".join(sorted(part)) if len(part) > 2 else part for part in parts
    )
