"""Text that people type: tags, one-line names and notes."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from app.model.appearance import appearance

TAG_LENGTH = 80
LINE_LENGTH = 2_000
NOTE_LENGTH = 20_000

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_CONTROL = re.compile("[\x00-\x1f\x7f]")
_SEPARATORS = re.compile(r"[\s.\-]")


def checked_text(text: str, longest: int) -> str:
    if len(text) > longest:
        raise ValueError(f"This is {len(text):,} characters long, and the limit is {longest:,}.")
    if _UNSTORABLE.search(text):
        raise ValueError("This holds a character that is not text. Type it again instead of pasting it.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _optional_tag(text: str) -> str:
    tag = unicodedata.normalize("NFC", " ".join(checked_text(text, TAG_LENGTH).split()))
    if _CONTROL.search(tag):
        raise ValueError("A tag or name cannot hold a control character.")
    return tag


def split_list(line: str) -> list[str]:
    return [part.strip() for part in re.split("[,;]", line) if part.strip()]


def as_list(value: object) -> object:
    return split_list(value) if isinstance(value, str) else value


def _filled(text: str) -> str:
    if not text:
        raise ValueError("This cannot be blank.")
    return text


Line = Annotated[str, AfterValidator(lambda text: checked_text(text, LINE_LENGTH).strip())]
FilledLine = Annotated[Line, AfterValidator(_filled)]
Note = Annotated[str, AfterValidator(lambda text: checked_text(text, NOTE_LENGTH))]
Choice = Annotated[str, AfterValidator(_optional_tag)]
"""The tag of something else, or blank while the team has not chosen."""
Tag = Annotated[Choice, AfterValidator(_filled)]
Keyword = Annotated[Tag, AfterValidator(str.lower)]
Tags = Annotated[list[Tag], BeforeValidator(as_list), Field(max_length=100)]
"""A list, which a field takes as one line with commas."""


def printable_label(text: str) -> str:
    """For a name from outside, such as a file's, which is shown but never refused."""
    return "".join(character for character in text[:200] if character.isprintable())


def fold(tag: str) -> str:
    """The form in which tags are compared for duplicates: `lhd` and `LHD` are one tag."""
    return tag.casefold()


def spelling(tag: str) -> str:
    """The form in which tags name the same thing: without case, spaces, hyphens and dots.

    >>> spelling("PZ-101.A") == spelling("pz 101a")
    True
    """
    return _SEPARATORS.sub("", appearance(tag.upper()))


def require_unique(tags: Iterable[str], noun: str) -> None:
    seen: set[str] = set()
    for tag in tags:
        if fold(tag) in seen:
            raise ValueError(duplicate_message(tag, noun))
        seen.add(fold(tag))


def duplicate_message(tag: str, noun: str) -> str:
    return f"Duplicate {noun}: there is already one called {tag}."


def closest(typed: str, known: Iterable[str]) -> str | None:
    """The known name that was most likely meant. Swapped letters count as the nearest miss."""
    by_fold = {fold(name): name for name in known}
    letters = sorted(fold(typed))
    swapped = [name for name in by_fold if sorted(name) == letters]
    matches = difflib.get_close_matches(fold(typed), swapped or by_fold, n=1, cutoff=0 if swapped else 0.6)
    return by_fold[matches[0]] if matches else None


def unknown_message(noun: str, typed: str, known: Iterable[str]) -> str:
    meant = closest(typed, known)
    return f"no {noun} {typed}" + (f"; did you mean {meant}?" if meant else ".")


def listed(names: Iterable[str], most: int = 8) -> str:
    """Names as prose.

    >>> listed(["A", "B", "C"])
    'A, B and C'
    >>> listed("ABCDE", most=2)
    'A, B and 3 more'
    """
    words = list(names)
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def shortened(text: str, most: int = 50) -> str:
    """Cut at the end of a word.

    >>> shortened("The control loop fails", 18)
    'The control loop…'
    """
    return text if len(text) <= most else f"{text[:most].rsplit(' ', 1)[0]}…"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves tags further on as they are."""
    return text[:1].upper() + text[1:]
