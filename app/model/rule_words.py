"""Splits a rule into words. It never fails, so a half-written rule can still be renamed and underlined."""

import re
from functools import lru_cache
from typing import NamedTuple

from app.model.text import fold

KEYWORDS = ("and", "or", "not", "works", "fails", "otherwise", "never")

_PLAIN = r"""[^\s(),&|!∧∨¬"'“”‘’][^\s(),&|!∧∨¬"“”]*"""
_WORD = re.compile(
    rf"""(?P<AT_LEAST>at\s+least\s+[0-9]{{1,6}}\s+of(?=[\s(]|$))
      | (?P<QUOTED>"(?:[^"]|"")*" | '[^']*' | “[^”]*” | ‘[^’]*’)
      | (?P<AND>&&?|∧) | (?P<OR>\|\|?|∨) | (?P<NOT>[!¬])
      | (?P<OPEN>\() | (?P<CLOSE>\)) | (?P<COMMA>,)
      | (?P<NAME>{_PLAIN})
      | (?P<STRAY_QUOTE>\S)""",
    re.VERBOSE | re.IGNORECASE,
)


class Word(NamedTuple):
    kind: str
    text: str
    start: int
    end: int


@lru_cache(maxsize=2048)
def words(rule: str) -> tuple[Word, ...]:
    found = []
    for match in _WORD.finditer(rule):
        kind, text = str(match.lastgroup), match[0]
        if kind == "QUOTED":
            inner = text[1:-1].replace('""', '"') if text[0] == '"' else text[1:-1]
            kind, text = "NAME", " ".join(inner.split())
        elif kind == "NAME" and text.lower() in KEYWORDS:
            kind = text.upper()
        found.append(Word(kind, text, *match.span()))
    return tuple(found)


def written(name: str) -> str:
    """A name as a rule must spell it.

    >>> [written(name) for name in ("ASE", "Water mist", "OR")]
    ['ASE', '"Water mist"', '"OR"']
    """
    if re.fullmatch(_PLAIN, name) and name.lower() not in KEYWORDS:
        return name
    return '"' + name.replace('"', '""') + '"'


def renamed(rule: str, old: str, new: str) -> str:
    for word in reversed(words(rule)):
        if word.kind == "NAME" and fold(word.text) == fold(old):
            after = rule[word.end :]
            # Quotes may have been all that kept this word from its neighbours.
            gap_before = " " if rule[: word.start][-1:].isalnum() else ""
            gap_after = " " if after[:1].isalnum() else ""
            rule = rule[: word.start] + gap_before + written(new) + gap_after + after
    return rule
