"""The distribution of the consequence, with its mean and the limit."""

from app.charts.scales import LogScale, y_axis
from app.charts.svg import ACCENT, DANGER, MUTED, NEUTRAL, WIDTH, Svg
from app.methods.expected_failure.analysis import FailureResult
from app.methods.expected_failure.distribution import Spread
from app.model.figures import figure, figure_beside


def consequence_spread(spread: Spread, result: FailureResult) -> Svg:
    """The chance is on a log scale, since the rare outcomes are the bad ones."""
    left, right, top, bottom = 44, WIDTH - 14, 16, 160
    y = LogScale.around([0.01, 0.5, *(min(chance, 0.5) for chance in spread.chances)], bottom, top, most_decades=8)
    svg = Svg(WIDTH, bottom + 31, f"The chance of each size of consequence. {result.summary}")

    def x(consequence: float) -> float:
        return left + (right - left) * min(max((consequence - spread.low) / (spread.high - spread.low), 0), 1)

    y_axis(svg, y, left, right)
    width = (right - left) / len(spread.chances) - 1
    for value, chance in zip(spread.means, spread.chances, strict=True):
        if chance:
            svg.rect(x(value) - width / 2, y(chance), width, bottom - y(chance), NEUTRAL)
    for fifth in range(6):
        value = spread.low + (spread.high - spread.low) * fifth / 5
        svg.text(x(value), bottom + 13, figure(value), "end" if fifth == 5 else "middle", MUTED, font_size=11)
    mean, limit = result.expected_consequence or 0, result.tolerable_consequence
    # The two are often a hair apart and among the bars, so the dashed one goes on top and their names go below.
    svg.line(x(mean), top, x(mean), bottom, ACCENT, stroke_width=2)
    named = [(f"Mean {figure_beside(mean, limit or 0)}", ACCENT, "none")]
    if limit is not None:
        svg.line(x(limit), top - 6, x(limit), bottom, DANGER, stroke_width=2.5, stroke_dasharray="6 5")
        beyond = " (past the greatest)" if limit > spread.high else ""
        named.append((f"Its limit {figure_beside(limit, mean)}{beyond}", DANGER, "6 5"))
    svg.legend(bottom + 28, named)
    svg.text(0, 9, "Chance", fill=MUTED, font_size=11)
    svg.text(right, bottom + 28, "Consequence of one event", "end", MUTED, font_size=11)
    return svg
