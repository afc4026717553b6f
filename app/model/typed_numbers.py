"""Reads numbers as engineers type them, exactly. Every refusal is a ValueError that says what to type."""

import re
import unicodedata
from fractions import Fraction

HOURS_PER_YEAR = 8760
SMALLEST, LARGEST = Fraction(1, 10**50), Fraction(10**50)

_HOURS_IN = {
    name: Fraction(str(hours))
    for hours, names in {
        HOURS_PER_YEAR: "y yr yrs year years a annum",
        HOURS_PER_YEAR // 12: "mo month months",
        168: "wk week weeks",
        24: "d day days",
        1: "h hr hrs hour hours",
        "1/60": "min minute minutes",
        "1/3600": "s sec second seconds",
        "1/3600000": "ms",
    }.items()
    for name in names.split()
}
_UNIT = "|".join(_HOURS_IN)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_DASHES = str.maketrans(dict.fromkeys("−–—‐‑", "-") | {"⁄": "/", "∕": "/"})
_DIGITS = r"[0-9.,' ]*[0-9][.,]?"
_POWER = r"10 ?(?:\^|\*\*) ?\(?(?P<power>[+-]?[0-9]+)\)?"
_SCIENTIFIC = [
    re.compile(rf"(?P<digits>{_DIGITS}) ?e ?(?P<power>[+-]?[0-9]+)"),
    re.compile(rf"(?:(?P<digits>{_DIGITS}) ?[x×*·⋅] ?)?{_POWER}"),
    # Pasting from a PDF drops the superscript.
    re.compile(rf"(?P<digits>{_DIGITS}) ?[x×*·⋅] ?10 ?(?P<power>-[0-9]+)"),
]
_RATES = [
    re.compile(rf"(?P<count>.+?) ?(?:/| per | an? | each | every ) ?(?P<unit>{_UNIT})"),
    re.compile(rf"(?P<count>.+?) ?(?:/| per | in every | in | every ) ?(?P<span>.+?) ?(?P<unit>{_UNIT})"),
    re.compile(rf"(?P<count>.+?) ?(?P<unit>{_UNIT})\^?-1"),
]


class UnreadableError(ValueError):
    """The text has no known form. The caller knows which examples would help."""


def read_number(text: str) -> Fraction:
    """A plain, scientific, percentage or ratio form.

    >>> [str(read_number(text)) for text in ("0,001", "1×10⁻³", "0.1%", "1 in 1000")]
    ['1/1000', '1/1000', '1/1000', '1/1000']
    """
    return _bounded(_ratio(_tidy(text)))


def read_pfd(text: str) -> Fraction:
    """A number, or a risk reduction factor such as `RRF 1000`."""
    if match := re.fullmatch(r"rrf ?[=:]? ?(.+)|(.+?) ?rrf", _tidy(text)):
        return _bounded(_divided(Fraction(1), match[1] or match[2]))
    return read_number(text)


def read_rate(text: str, per_hours: int = HOURS_PER_YEAR) -> Fraction:
    """Events per `per_hours` hours, which is also how a bare number is read.

    >>> [float(read_rate(text)) for text in ("once in 10 years", "2/month", "1e-5/h")]
    [0.1, 24.0, 0.0876]
    """
    tidy = re.sub(r" (p\.?[ay]\.?)$", "/year", _tidy(text))
    tidy = re.sub(r" (times?|events?|demands?)\b", "", tidy)
    tidy = re.sub(r"^(once|twice)\b", lambda word: "1" if word[1] == "once" else "2", tidy)
    for form in _RATES:
        if match := form.fullmatch(tidy):
            count = _divided(_ratio(match["count"]), match.groupdict().get("span", "1"))
            return _bounded(count * per_hours / _HOURS_IN[match["unit"]])
    return read_number(text)


def read_time(text: str, unit: str) -> Fraction:
    """A length of time in `unit`, which is also how a bare number is read: `8760`, `6 months`, `30 s`."""
    match = re.fullmatch(rf"(.+?) ?({_UNIT})?", _tidy(text))
    if not match:
        raise UnreadableError
    return _bounded(_scientific(match[1], often_large=unit == "h") * _HOURS_IN[match[2] or unit] / _HOURS_IN[unit])


def _tidy(text: str) -> str:
    raised = _SUPERSCRIPT.sub(lambda run: "^" + run[0], text)
    # NFKC would turn 1½ into 11/2.
    spaced = re.sub("[¼-¾⅐-⅞]", lambda fraction: " " + fraction[0], raised)
    return " ".join(unicodedata.normalize("NFKC", spaced).translate(_DASHES).lower().split())


def _ratio(text: str) -> Fraction:
    if text.endswith("%"):
        return _scientific(text[:-1]) / 100
    top, *bottom = re.split(r"/| in | out of ", text, maxsplit=1)
    return _divided(_scientific(top), bottom[0]) if bottom else _scientific(top)


def _divided(top: Fraction, bottom: str) -> Fraction:
    divisor = _scientific(bottom, often_large=True)
    if divisor == 0:
        raise ValueError("This divides by zero.")
    return top / divisor


def _scientific(text: str, often_large: bool = False) -> Fraction:
    text = text.strip().removeprefix("+")
    if re.match(r"- ?[0-9.,]", text):
        raise ValueError("This cannot be negative.")
    for form in _SCIENTIFIC:
        if match := form.fullmatch(text):
            if abs(int(match["power"])) > 400:
                raise _out_of_range()
            return _decimal((match["digits"] or "1").strip()) * Fraction(10) ** int(match["power"])
    # Where thousands are likely, 8.760 may be how a German writes 8760.
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text) or (
        often_large and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{2}0", text)
    ):
        whole, small = re.sub("[.,]", "", text), text.replace(",", ".").rstrip("0").rstrip(".")
        raise ValueError(f"{text} could mean {whole} or {small}. Type the one you mean.")
    return _decimal(text)


def _decimal(text: str) -> Fraction:
    if re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+", text):
        return Fraction(text.replace(",", "."))
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", text)
    if not grouped:
        raise UnreadableError
    return Fraction(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")


def _bounded(value: Fraction) -> Fraction:
    if value and not SMALLEST <= value <= LARGEST:
        raise _out_of_range()
    return value


def _out_of_range() -> ValueError:
    return ValueError("This is outside the range from 1e-50 to 1e50.")
