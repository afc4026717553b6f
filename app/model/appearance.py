"""How text looks, which is not always what it holds: invisible characters, look-alike letters, and direction."""

import re
import unicodedata

_DIRECTION_CONTROLS = re.compile("[\u061c\u200f\u202a-\u202e\u2066-\u2069]")
_OVERRIDDEN = re.compile("\u202e([^\u202c]*)")
# Besides these, every format character (category Cf) is invisible.
_INVISIBLE = re.compile(
    "[\x80-\x9f\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)

_LOOK_ALIKES = str.maketrans(
    # Cyrillic
    dict(zip("АВЕЁКМНОРСТУХЅІЇЈԚԜҮӀаеёорсухѕіїјԁһԛԝӏ", "ABEËKMHOPCTYXSIÏJQWYIaeëopcyxsiïjdhqwl", strict=True))
    # Greek
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧϹͿονϲϳ", "ABEZHIKMNOPTYXCJovcj", strict=True))
    # Armenian, and rare Latin letters
    | dict(zip("ՕՍՏօսոհɡɑ", "OUSounhga", strict=True))
    | dict.fromkeys("‐‑‒–—―−⁃˗", "-")
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("‘’ʼ′", "'")
    | {"\u2800": " "}
)

_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff"
RIGHT_TO_LEFT_RUN = re.compile(f"[{_RIGHT_TO_LEFT}](?:[^A-Za-z{_RIGHT_TO_LEFT}\n:“”›]*+[{_RIGHT_TO_LEFT}])*")
"""Hebrew or Arabic words with what stands between them, up to a mark that Silroom's own sentences use."""
DIRECTED = re.compile(f"[{_RIGHT_TO_LEFT}\u200f\u202a-\u202e\u2066-\u2069]")
"""Any character that can change the order of its neighbours."""


def appearance(tag: str) -> str:
    """The same for tags that a reader cannot tell apart.

    >>> appearance("BUND" + chr(0x200B)) == appearance("bund") == appearance(chr(0x412) + "UND")
    True
    """
    if tag.isascii():
        return tag.lower()
    # Letters are matched both before and after normalising, which would turn some into others that look different.
    visible = "".join(character for character in tag if not _is_invisible(character)).translate(_LOOK_ALIKES)
    return " ".join(unicodedata.normalize("NFKC", visible).translate(_LOOK_ALIKES).casefold().split())


def appearances(tag: str) -> set[str]:
    """A field obeys a right-to-left override and a sentence does not, so a tag that has one has two looks."""
    if "\u202e" not in tag:
        return {appearance(tag)}
    return {appearance(tag), appearance(_OVERRIDDEN.sub(lambda run: run[1][::-1], tag))}


def spelt_out(tag: str) -> str:
    """With the characters that mislead shown by their numbers.

    >>> spelt_out("BUND" + chr(0x200B))
    'BUND[U+200B]'
    """
    return "".join(
        character if appearance(character) == character.casefold().strip() else f"[U+{ord(character):04X}]"
        for character in tag
    )


def without_direction_controls(text: str) -> str:
    """One of these in a tag would reverse the rest of the sentence, and “0.1 to 0.01” with it."""
    return _DIRECTION_CONTROLS.sub("", text)


def isolated(text: str) -> str:
    """Right-to-left words keep their own order, and move none of the figures beside them."""
    if text.isascii():
        return text
    return RIGHT_TO_LEFT_RUN.sub("\u2067\\g<0>\u2069", without_direction_controls(text))


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) == "Cf" or bool(_INVISIBLE.match(character))
