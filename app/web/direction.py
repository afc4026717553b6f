"""Isolates users' text for direction, in a whole page at once.

The trail's sentences and the findings hold that text inside Silroom's own, so no template could wrap it.
"""

import re

from app.model.appearance import DIRECTED, RIGHT_TO_LEFT_RUN, isolated, without_direction_controls

# Autoescaping leaves no angle bracket in users' text, so tags can be found by pattern.
_PIECE = re.compile(
    r"(?P<field><textarea\b.*?</textarea>|<option(?: selected)?>[^<]*)"
    r"|(?P<plain><svg\b.*?</svg>|<(?:title|option)\b[^>]*>[^<]*)"
    r"|(?P<tag><[^>]*>)"
    r"|[^<]+",
    re.DOTALL,
)
_BETWEEN_TAGS = re.compile(r"(?<=>)[^<]+")
_TOOLTIP = re.compile(r'(?<= title=")[^"]+')


def isolate(page: str) -> str:
    """What a field holds stays exactly as it is, since the browser sends it back."""
    return _PIECE.sub(_isolated_piece, page) if DIRECTED.search(page) else page


def _isolated_piece(piece: re.Match[str]) -> str:
    if piece.lastgroup == "field" or not DIRECTED.search(piece[0]):
        return piece[0]
    if piece.lastgroup:
        # These places can hold no element, so they get the characters that do the same.
        places = _TOOLTIP if piece.lastgroup == "tag" else _BETWEEN_TAGS
        return places.sub(lambda text: isolated(text[0]), piece[0])
    return RIGHT_TO_LEFT_RUN.sub(r"<bdi>\g<0></bdi>", without_direction_controls(piece[0]))
