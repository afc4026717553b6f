"""Logarithmic axes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from app.charts.svg import MUTED, Svg
from app.model.figures import figure

Point = tuple[float, float]


@dataclass(frozen=True)
class LogScale:
    """Maps 10^low … 10^high onto `start` … `end`. A value outside is drawn at the nearer end."""

    low: int
    high: int
    start: float
    end: float

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float, most_decades: int = 14) -> "LogScale":
        powers = [math.log10(value) for value in values if 0 < value < math.inf] or [0.0]
        high = math.ceil(max(powers) + 0.05)
        return cls(max(math.floor(min(powers) - 0.05), high - most_decades), high, start, end)

    def __call__(self, value: float) -> float:
        power = min(max(math.log10(value), self.low), self.high) if value > 0 else self.low
        return self.start + (power - self.low) / (self.high - self.low) * (self.end - self.start)

    def ticks(self, spacing: float) -> list[float]:
        """Powers of ten, at least `spacing` apart."""
        step = math.ceil((self.high - self.low) * spacing / abs(self.end - self.start))
        return [10.0**power for power in range(self.high, self.low - 1, -step)]

    def samples(self, count: int) -> list[float]:
        return [10 ** (self.low + (self.high - self.low) * index / count) for index in range(count + 1)]


def plot(svg: Svg, x: LogScale, y: LogScale, points: Iterable[Point], colour: str) -> None:
    """A curve, cut where it leaves through the foot of the chart. Drawn along the foot, it would seem to level off."""
    floor = 10.0**y.low

    def leaving(inside: Point, outside: Point) -> Point:
        part = math.log(inside[1] / floor) / math.log(inside[1] / outside[1]) if outside[1] > 0 else 0
        return x(inside[0]) + part * (x(outside[0]) - x(inside[0])), y.start

    runs = [(is_inside, list(run)) for is_inside, run in groupby(points, lambda point: point[1] >= floor)]
    for at, (is_inside, run) in enumerate(runs):
        if is_inside:
            before = [leaving(run[0], runs[at - 1][1][-1])] if at else []
            after = [leaving(run[-1], runs[at + 1][1][0])] if at + 1 < len(runs) else []
            svg.curve([*before, *((x(a), y(b)) for a, b in run), *after], colour)


def x_axis(svg: Svg, scale: LogScale, top: float, bottom: float) -> None:
    for tick in scale.ticks(38):
        svg.line(scale(tick), top, scale(tick), bottom)
        svg.text(scale(tick), bottom + 13, figure(tick), "middle", MUTED, font_size=11)


def y_axis(svg: Svg, scale: LogScale, left: float, right: float) -> None:
    for tick in scale.ticks(20):
        svg.line(left, scale(tick), right, scale(tick))
        svg.text(left - 5, scale(tick) + 4, figure(tick), "end", MUTED, font_size=11)
