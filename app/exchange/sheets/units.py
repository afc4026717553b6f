"""The unit that a heading, or a cell beside a number, gives that number."""

import re

from app.exchange.sheets.vocabulary import ANY_UNIT, UNITS, plain
from app.model.typed_numbers import read_number

_ADVERBS = {
    "h": "hourly|stundlich|p ?h",
    "day": "daily|taglich",
    "week": "weekly|wochentlich",
    "month": "monthly|monatlich",
    "year": "yearly|annual(ly)?|jahrlich|p ?a",
}
_PER = r"\b(?:per|pro|je)\b"
_FILLER = r"(?:(?:1|one|operating|running|calendar|plant) )?"
_COUNTED = (
    r"demands?|batch(es)?|operations?|opportunit\w+|shifts?|quarters?|decades?|cycles?|starts?|start ups?|tasks?|"
    r"transfers?|lifts?|trains?|km|m|met(er|re)s?|miles?|items?|anforderung|charge|vorgang|schicht"
)
_SCALED = r"\blog\b|\b10 [\dx]|\be \d|\b(million|mio|fpmh|fit)\b|\d{3}"
_PERIOD = r"\b(return period|mtbf|mttf|(once|1) (in|every)|every|alle|between|interval)\b"


def _words(heading: str) -> str:
    return plain(re.sub(r"(?<=\w)\(s\)", "", heading).replace("/", " per "))


def _unit(word: str) -> str:
    return next((unit for unit, names in UNITS.items() if re.fullmatch(names, word)), "")


def _rate_unit(words: str) -> str:
    """As in per hour, h-1 or hourly."""
    for form in (rf"{_PER} {_FILLER}(?:betriebs)?({ANY_UNIT})\b", rf"\b({ANY_UNIT}) 1\b"):
        if found := re.search(form, words):
            return _unit(found[1])
    return next((unit for unit, adverb in _ADVERBS.items() if re.search(rf"\b({adverb})\b", words)), "")


def unit_in(heading: str) -> str:
    """The unit of time that a heading names, as a quantity reads it."""
    words = _words(heading)
    return _rate_unit(words) or next(filter(None, map(_unit, reversed(words.split()[1:]))), "")


def is_unit(text: str) -> bool:
    is_sign = text.strip("()[] ") in ("%", "-", "–")
    return is_sign or bool(re.fullmatch(rf"((events|per|pro|je|in|1) )*({ANY_UNIT})( 1)?|pfd|rrf", plain(text)))


def is_measure(text: str) -> bool:
    """Whether a cell says what a time or a frequency is measured in, even if that is not a unit of time."""
    words = _words(text)
    is_rate = re.fullmatch(
        rf"(\w+ )?{_PER} (\w+ )?({ANY_UNIT}|{_COUNTED})|fit|fpmh|{'|'.join(_ADVERBS.values())}", words
    )
    return bool(is_rate or (is_unit(text) and unit_in(f"in {text}")))


def as_rate(number: str, heading: str, is_limit: bool) -> str:
    """A bare number under this heading, as a frequency field reads it."""
    words, unit = _words(heading), unit_in(heading)
    if re.search(_SCALED, words) or re.search(rf"{_PER} (?!1 )\d+ ({ANY_UNIT})\b", words):
        raise ValueError("The heading scales this number. Give the frequency itself, under a plain heading.")
    if found := re.search(rf"{_PER} ({_COUNTED})\b", words):
        raise ValueError(f"This is per {found[1]}, so it is not yet the frequency. Give it per year.")
    if re.search(_PERIOD, words):
        return f"1 in {number} {unit or 'year'}{'' if unit in ('h', 's', 'ms', 'min') else 's'}"
    if not _rate_unit(words):
        if re.search(r"\b(years|yrs|months|days|hours|jahre)\b", words) and read_number(number) > 1:
            raise ValueError("This could be a rate or the time between events. Type it as 2/year or once in 10 years.")
        # The S of "TMEL (S)" is for safety, and a limit per second would tolerate anything.
        unit = "" if is_limit else unit
    return f"{number} per {unit}" if unit and unit != "year" else number
