"""Reads a chart as a person would: by the labels on its axes, and not through the scale that drew it."""

import math
from xml.etree import ElementTree


class Drawing:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(str(svg))
        _, _, self.width, self.height = map(float, self.root.get("viewBox").split())

    def all(self, tag, **attributes):
        """Each as a dict, in which a number is a float and `text` is the content."""
        found = [
            {name: _number(value, value) for name, value in element.items()} | {"text": element.text}
            for element in self.root.findall(f"{{*}}{tag}")
        ]
        wanted = {name.replace("_", "-"): value for name, value in attributes.items()}
        return [shape for shape in found if wanted.items() <= shape.items()]

    def log_axis(self, along):
        """A function from a position along "x" or "y" to the value that the axis gives it."""
        anchor = "middle" if along == "x" else "end"
        grid = [line[f"{along}1"] for line in self.all("line") if line[f"{along}1"] == line[f"{along}2"]]
        ticks = [
            (min(grid, key=lambda line: abs(line - label[along])), math.log10(_number(label["text"])))
            for label in self.all("text", text_anchor=anchor, font_size=11)
            if _number(label["text"]) and any(abs(line - label[along]) < 5 for line in grid)
        ]
        (first, first_power), *_, (last, last_power) = ticks

        def power(position):
            return first_power + (position - first) / (last - first) * (last_power - first_power)

        assert all(abs(power(position) - labelled) < 1e-3 for position, labelled in ticks), "The decades are uneven."
        return lambda position: 10 ** power(position)

    def outside(self):
        """The points of shapes, and the anchors of texts, that lie beyond the view box."""
        return [(x, y) for x, y in self._points() if not (0 <= x <= self.width and 0 <= y <= self.height)]

    def _points(self):
        for rect in self.all("rect"):
            yield from ((rect["x"], rect["y"]), (right(rect), rect["y"] + rect["height"]))
        for line in self.all("line"):
            yield from ((line["x1"], line["y1"]), (line["x2"], line["y2"]))
        for dot in self.all("circle"):
            yield from ((dot["cx"] + side * dot["r"], dot["cy"] + side * dot["r"]) for side in (-1, 1))
        for shape in (*self.all("polyline"), *self.all("polygon")):
            yield from points(shape)
        yield from ((text["x"], text["y"]) for text in self.all("text"))


def right(rect):
    return round(rect["x"] + rect["width"], 1)


def points(shape):
    return [tuple(map(float, pair.split(","))) for pair in shape["points"].split()]


def _number(text, otherwise=None):
    try:
        return float(text.replace(",", ""))
    except (ValueError, AttributeError):
        return otherwise
