"""Makes any text printable. PDF/A refuses a character that no font has, so each is replaced where all can see."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable

import typst

FONTS = ("Libertinus Serif", "DejaVu Sans Mono")

# Word's bullets and ticks are private-use characters of its symbol fonts.
_PLAIN = {"\t": "    ", "\uf0b7": "•", "\uf0a7": "•", "\uf0d8": "›", "\uf0fc": "✓", "\u2028": "\n", "\u2029": "\n"}


def printer(characters: Iterable[str], fonts: typst.Fonts) -> Callable[[str], str]:
    """A function that makes printable any text made of these characters."""
    unusual = {
        character
        for character in characters
        if not (character.isascii() and (character.isprintable() or character == "\n"))
    }
    invisible = {
        character
        for character in unusual
        if unicodedata.category(character) in ("Cc", "Cf")
        or re.match("VARIATION|EMOJI MODIFIER", unicodedata.name(character, ""))
    }
    stand_ins = dict.fromkeys(invisible, "") | _PLAIN
    stand_ins |= {character: _stand_in(character) for character in _missing(sorted(unusual - stand_ins.keys()), fonts)}
    table = str.maketrans(stand_ins)
    return lambda text: text.translate(table)


def breakable(text: str, room: int) -> str:
    """A word wider than `room` small letters would run out of its column, so let it break."""

    def broken(word: re.Match[str]) -> str:
        width = sum(2 if letter in "MWmw@%" else 1.4 if letter.isupper() else 1 for letter in word[0])
        return "\u200b".join(re.findall(".{1,3}", word[0])) if width > room else word[0]

    return re.sub(r"[^\s-]{4,}", broken, text) if 2 * len(text) > room else text


def _stand_in(character: str) -> str:
    name = unicodedata.name(character, "")
    is_symbol = name and unicodedata.category(character).startswith("S")
    return f"[{name.lower()}]" if is_symbol else f"[U+{ord(character):04X}]"


def _missing(characters: list[str], fonts: typst.Fonts) -> set[str]:
    """Asks typst itself, with one character to a line. If it does not say which line, ask about each half."""
    lines = [
        f"#set text(font: ({', '.join(map(json.dumps, FONTS))}))",
        *(f"\\u{{{ord(character):x}}} \\" for character in characters),
    ]
    try:
        typst.compile("\n".join(lines).encode(), font_paths=fonts, pdf_standards=["a-2b"], timestamp=0)
    except typst.TypstError as error:
        named = {characters[int(line) - 2] for line in re.findall(r"\.typ:(\d+):", error.diagnostic) if line != "1"}
        if named or len(characters) < 2:
            rest = [character for character in characters if character not in named] if named else []
            return (named or set(characters)) | (_missing(rest, fonts) if rest else set())
        half = len(characters) // 2
        return _missing(characters[:half], fonts) | _missing(characters[half:], fonts)
    return set()
