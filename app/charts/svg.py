"""A small SVG builder. All text and attributes are escaped."""

import re
import textwrap
from collections.abc import Iterable
from html import escape

from app.model.sil import Sil

INK, MUTED, RULE, PAPER = "#1c2430", "#566172", "#d5dae1", "#ffffff"
ACCENT, DANGER, NEUTRAL, TRIAL = "#1f5fbf", "#b3261e", "#8d97a5", "#7a3fb0"
GOOD, ACCENT_TINT, WARNING_TINT, DANGER_TINT = "#1b6e3c", "#e6eefa", "#fff6dd", "#fdeceb"
SERIES = (INK, "#a14e00", "#00705f")
SIL_TINTS = {
    Sil.NONE: "#e6f3e9",
    Sil.BELOW_1: "#eef0f3",
    Sil.SIL_1: "#dcecfb",
    Sil.SIL_2: "#fdf2c4",
    Sil.SIL_3: "#fddfc0",
    Sil.SIL_4: "#fad2cf",
    Sil.REDESIGN: "#e8d9f3",
}

WIDTH = 500
WIDE = 760
LEADING = 14

Attribute = str | float
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def clipped(text: str, characters: int) -> str:
    """Cut in the middle, since similar names tend to differ at the end."""
    tail = characters // 3
    return text if len(text) <= characters else f"{text[: characters - tail - 1].rstrip()}…{text[len(text) - tail :]}"


def wrapped(text: str, characters: int, most: int) -> list[str]:
    """Lines of a text. Capitals are wide, so a text of them gets fewer to a line."""
    width = max(round(characters / (1 + 0.3 * sum(map(str.isupper, text)) / max(len(text), 1))), 4)
    lines = textwrap.wrap(text, width) or [""]
    return lines if len(lines) <= most else [*lines[: most - 1], clipped(" ".join(lines[most - 1 :]), width)]


def labelled_rows(
    labels: Iterable[str], characters: int, top: float, least: float = 24
) -> tuple[list[tuple[float, list[str]]], float]:
    """The middle and the lines of each row, and where they end."""
    rows = []
    for lines in (wrapped(label, characters, 3) for label in labels):
        height = max(least, LEADING * len(lines) + 6)
        rows.append((top + height / 2, lines))
        top += height
    return rows, top


class Svg:
    def __init__(self, width: float, height: float, description: str) -> None:
        self.width, self.height, self.description = width, height, description
        self._parts: list[str] = []

    def add(self, tag: str, content: str = "", **attributes: Attribute) -> None:
        """`stroke_width` becomes `stroke-width`, and `data_x` becomes `data-x`."""
        pairs = "".join(
            f' {name.replace("_", "-")}="{_escaped(value) if isinstance(value, str) else round(value, 2)}"'
            for name, value in attributes.items()
        )
        self._parts.append(f"<{tag}{pairs}>{_escaped(content)}</{tag}>")

    def text(self, x: float, y: float, text: str, anchor: str = "start", fill: str = INK, **more: Attribute) -> None:
        self.add("text", text, x=x, y=y, text_anchor=anchor, fill=fill, **more)

    def lines(
        self, x: float, middle: float, lines: list[str], anchor: str = "start", fill: str = INK, **more: Attribute
    ) -> None:
        for index, line in enumerate(lines):
            self.text(x, middle + 4 + LEADING * (index - (len(lines) - 1) / 2), line, anchor, fill, **more)

    def line(self, x1: float, y1: float, x2: float, y2: float, stroke: str = RULE, **more: Attribute) -> None:
        self.add("line", "", x1=x1, y1=y1, x2=x2, y2=y2, stroke=stroke, **more)

    def rect(self, x: float, y: float, width: float, height: float, fill: str, **more: Attribute) -> None:
        self.add("rect", "", x=x, y=y, width=max(width, 0), height=max(height, 0), fill=fill, **more)

    def dot(self, x: float, y: float, fill: str, radius: float = 4) -> None:
        self.add("circle", cx=x, cy=y, r=radius, fill=fill, stroke=PAPER, stroke_width=1.5)

    def curve(self, points: Iterable[tuple[float, float]], stroke: str, width: float = 2, **more: Attribute) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        self.add("polyline", "", points=path, fill="none", stroke=stroke, stroke_width=width, **more)

    def marker(
        self, x: float, top: float, bottom: float, label: str, colour: str, drop: float, **more: Attribute
    ) -> None:
        """An upright line, labelled `drop` below its top on the side that has room."""
        self.line(x, top, x, bottom, colour, stroke_width=1.5, **more)
        side, anchor = (-5, "end") if x > self.width * 0.4 else (5, "start")
        halo = {"stroke": PAPER, "stroke_width": "3", "paint_order": "stroke"}
        self.text(x + side, top + drop, label, anchor, colour, font_weight=700, **halo)

    def legend(self, y: float, entries: Iterable[tuple[str, str, str]]) -> None:
        """Each entry is a label, a colour and a dash pattern."""
        x = 0.0
        for label, colour, dashes in entries:
            self.line(x, y - 4, x + 14, y - 4, colour, stroke_width=2, stroke_dasharray=dashes)
            self.text(x + 18, y, label, fill=colour, font_size=11)
            x += 30 + 6 * len(label)

    def __html__(self) -> str:
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" viewBox="0 0 {self.width} {self.height}" '
            f'role="img" aria-label="{_escaped(self.description)}" font-family="system-ui, sans-serif" '
            f'font-size="12">{"".join(self._parts)}</svg>'
        )

    __str__ = __html__
