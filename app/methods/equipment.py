"""Finds equipment tags in what a SIF's designer wrote, such as “LT-101A/B and LT-102 (1oo3)”."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from app.model.appearance import appearance
from app.model.sif import Sif
from app.model.text import spelling

_DASH = "\\-\u2010-\u2015"
_SUFFIXES = re.compile(rf"([\w.{_DASH}]*\d)[ {_DASH}]?([A-Za-z](?:/[A-Za-z])+)(?![\w{_DASH}])")
_TAG = re.compile(rf"(?<![\w{_DASH}])(?:\d+[{_DASH}])*(?:[A-Z]{{1,6}}[{_DASH}]\d+|[A-Z]{{2,6}} ?\d{{2,}})[\w{_DASH}]*")
# “PT-101 on V-101” says where the sensor is, and “DN 100” how large a valve is.
_PLACE = re.compile(r"(?i)\b(on|at|in|of|from|to|for|inside|near|under|above|below)( the)?( \w+)? $")
_NO_TAG = re.compile(r"(DN|PN|NPS|IEC|ISO|API|ANSI|ASME|EN|SIL|RRF|CL)[\W\d]")


@dataclass(frozen=True)
class Equipment:
    """What a cause, a layer or a SIF relies on."""

    tags: tuple[str, ...] = ()
    text: str = ""
    logic_solver: str = ""

    @classmethod
    def of(cls, sif: Sif) -> "Equipment":
        text = "; ".join(filter(None, [sif.sensors, sif.logic_solver, sif.final_elements]))
        return cls(tuple(sif.equipment), text, sif.logic_solver)

    def with_tags(self, tags: Iterable[str]) -> "Equipment":
        return Equipment((*self.tags, *tags), self.text, self.logic_solver)

    def shared_with(self, other: "Equipment") -> list[str]:
        theirs = set(map(spelling, other.tags))
        shared = [tag for tag in self.tags if spelling(tag) in theirs or stands_in(tag, other.text)]
        shared += [tag for tag in other.tags if stands_in(tag, self.text)]
        if self.text and other.text:
            shared += [tag for tag in tags_in(self.text) if spelling(tag) in map(spelling, tags_in(other.text))]
        if any(map(str.isalnum, self.logic_solver)) and spelling(self.logic_solver) == spelling(other.logic_solver):
            shared.append(self.logic_solver)
        return list({spelling(tag): tag for tag in reversed(shared)}.values())[::-1]


@lru_cache(maxsize=4096)
def stands_in(tag: str, text: str) -> bool:
    """Whether the whole tag does, apart from case, spaces, hyphens and dots.

    >>> [stands_in("LT-101", text) for text in ("LT101 and LT-102", "LT-1011", "PLT-101", "lt 101.")]
    [True, False, False, True]
    >>> stands_in("LT-101B", "LT-101A/B/C (2oo3)")
    True
    """
    letters = spelling(tag)
    if not (letters and text):
        return False
    pattern = re.escape(letters[0])
    for before, letter in pairwise(letters):
        is_one_number = before.isdigit() and letter.isdigit()
        pattern += (f"[.{_DASH}]?" if is_one_number else rf"[\s.{_DASH}]*") + re.escape(letter)
    return bool(re.search(rf"(?<!\w){pattern}(?!\w|[.{_DASH}]\d)", appearance(spelt_out(text).upper())))


@lru_cache(maxsize=1024)
def tags_in(text: str) -> tuple[str, ...]:
    """
    >>> tags_in("20-PT-101A/B on V-101, DN 100 valve XV102")
    ('20-PT-101A', '20-PT-101B', 'XV102')
    """
    text = spelt_out(text)
    found = (match for match in _TAG.finditer(text) if not _PLACE.search(text[: match.start()][-40:]))
    return tuple(match[0] for match in found if not _NO_TAG.match(match[0]))


def spelt_out(text: str) -> str:
    return _SUFFIXES.sub(lambda match: ", ".join(match[1] + letter for letter in match[2].split("/")), text)
