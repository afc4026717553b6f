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
    unusual = {one for one in characters if not (one.isascii() and (one.isprintable() or one == "\n"))}
    invisible = {
        one for one in unusual if unicodedata.category(one) in ("Cc", "Cf") or "VARIATION" in unicodedata.name(one, "")
    }
    stand_ins = dict.fromkeys(invisible, "") | _PLAIN
    stand_ins |= {one: _stand_in(one) for one in _missing(sorted(unusual - stand_ins.keys()), fonts)}
    table = str.maketrans(stand_ins)
    return lambda text: text.translate(table)


def breakable(text: str, most: int) -> str:
    """A word of more than `most` characters would run out of its column, so let it break."""
    return re.sub(rf"[^\s\u200b-]{{{most}}}(?=[^\s\u200b-])", "\\g<0>\u200b", text) if len(text) > most else text


def _stand_in(character: str) -> str:
    name = unicodedata.name(character, "")
    is_symbol = name and unicodedata.category(character).startswith("S")
    return f"[{name.lower()}]" if is_symbol else f"[U+{ord(character):04X}]"


def _missing(characters: list[str], fonts: typst.Fonts) -> set[str]:
    """Asks typst itself, with one character to a line."""
    source = [f"#set text(font: {tuple(FONTS)})".replace("'", '"')]
    source += [f"#par({json.dumps(character, ensure_ascii=False)})" for character in characters]
    try:
        typst.compile("\n".join(source).encode(), font_paths=fonts, pdf_standards=["a-2b"], timestamp=0)
    except typst.TypstError as error:
        lines = {int(line) for line in re.findall(r"\.typ:(\d+):", error.diagnostic)}
        refused = {characters[line - 2] for line in lines if line > 1} or set(characters)
        return refused | _missing([one for one in characters if one not in refused], fonts) if characters else set()
    return set()
