"""What a cell's text says: a tick, a ditto mark, nothing, or a number."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from app.model import typed_numbers
from app.model.quantities import as_typed

# ü and þ are ticks in Wingdings. static/js/clipboard.js has the same lists.
_TICKED = re.compile(r"1([.,]0+)?(e[+-]?0+)?|[x×✓✔✅☑☒✗✘✕✖√■●•+üþ]|y|yes|j|ja|true|wahr")
_UNTICKED = re.compile(r"|0([.,]0+)?(e[+-]?0+)?|[-–—·.☐□○]|n|no|nein|false|falsch|n/?a")
_NOTHING = re.compile(r"[-–—/]+|n[/.]? ?a\.?|none|nil|no|not applicable|no credit|keine?r?|entfällt|n\.? ?z\.?")
_DITTO = re.compile(r"[\"“”„″〃↑]|''|-\"-|ditto|dito|dto\.?|(same |see )?(as )?above|s\. ?o\.?|(wie|siehe) oben")
_FOOTNOTE = re.compile(
    r"(?:(?<![⁺⁻⁰¹²³⁴-⁹])([⁰¹²³⁴-⁹]+)⁾?|([*†‡]+)|[(\[](?:(?:see )?note )?([1-9][0-9]?|[a-z])[)\]])$", re.I
)
_FIGURE = r"(ipl |(un)?mitigated |event )*(frequency|likelihood|pfd|pfdavg|rrf|risk reduction|sil|sif|mel)"
# Not just any words after it: "Total loss of power" is a cause.
_TOTAL = re.compile(
    rf"(((sub ?|grand )?totals?|sum|(zwischen|gesamt)?summe|gesamt)( (for|of|für))?( {_FIGURE}| [a-z]{{0,4}}-?[0-9.]+)?"
    rf"|(required|target|combined|overall) {_FIGURE}|{_FIGURE} required):?"
)


def tick(text: str) -> bool | None:
    """None if it is neither a tick nor the lack of one."""
    mark = unicodedata.normalize("NFKC", text).casefold().replace("\ufe0f", "")
    return True if _TICKED.fullmatch(mark) else False if _UNTICKED.fullmatch(mark) else None


def says_nothing(text: str) -> bool:
    return bool(_NOTHING.fullmatch(text.casefold()))


def is_ditto(text: str) -> bool:
    return bool(_DITTO.fullmatch(text.casefold()))


def split_footnote(text: str) -> tuple[str, str]:
    """A cell's text and its footnote mark. Raised digits after a 10 are a power.

    >>> [split_footnote(text) for text in ("0.1²", "0.01 (a)", "0.1*", "2 × 10⁻³")]
    [('0.1', '2'), ('0.01', 'a'), ('0.1', '*'), ('2 × 10⁻³', '')]
    """
    found = _FOOTNOTE.search(text[-20:])
    rest = text.removesuffix(found[0]).rstrip() if found else text
    if not (found and rest) or (found[1] and re.search(r"(?<![0-9.,])10$", rest)):
        return text, ""
    return rest, unicodedata.normalize("NFKC", found[1] or found[2] or found[3]).casefold()


@lru_cache(maxsize=8192)
def is_number(text: str) -> bool:
    text = split_footnote(text)[0]
    for read in (typed_numbers.read_rate, typed_numbers.read_pfd) if len(text) <= 100 else ():
        try:
            read(text)
        except typed_numbers.UnreadableError:
            continue
        except ValueError:
            # Negative or ambiguous, but meant as a number.
            return True
        return True
    return False


def is_total_label(text: str) -> bool:
    return bool(_TOTAL.fullmatch(text.casefold()))


def is_total(row: list[str]) -> bool:
    label, *figures = [text for text in row if text] or [""]
    return is_total_label(label) and all(is_number(text) or re.fullmatch("(?i)sil ?[0-4a]", text) for text in figures)


def looks_like_tag(text: str) -> bool:
    words = text.split()
    return len(text) <= 30 and (len(words) == 1 or (len(words) <= 3 and any(map(str.isdigit, text))))


def number_or_text(text: str) -> str | int | float:
    """A number as a project file would hold it, if that changes nothing about how it is shown."""
    for kind in (int, float) if re.fullmatch(r"[0-9][0-9.e+-]{0,24}", text) else ():
        with suppress(ValueError):
            if as_typed(kind(text)) == text:
                return kind(text)
    return text


def one_line(text: str) -> str:
    return " ".join(text.split())
