"""The pictures of why, what would change it, how sure, and what is cheapest."""

import math

from app.charts.scales import LogScale, x_axis
from app.charts.svg import (
    ACCENT,
    DANGER,
    GOOD,
    INK,
    LEADING,
    MUTED,
    NEUTRAL,
    PAPER,
    RULE,
    SIL_TINTS,
    WIDE,
    Svg,
    wrapped,
)
from app.methods.insight.cheapest import Cheapest
from app.methods.insight.reasons import Reasons
from app.methods.insight.sensitivity import Sensitivity
from app.methods.insight.uncertainty import Uncertainty
from app.model.figures import figure, part_of
from app.model.sil import Sil
from app.model.text import capitalised

MOST_BARS = 12
_LEAST_ROW = 24


def _tint(level: str) -> str:
    return SIL_TINTS[Sil(level)] if level in list(Sil) else SIL_TINTS[Sil.NONE] if level == "tolerable" else PAPER


def _rows(labels: list[str], characters: int, top: float) -> tuple[list[tuple[float, list[str]]], float]:
    """The middle and the lines of each row, and where they end."""
    rows = []
    for lines in (wrapped(label, characters, 3) for label in labels):
        height = max(_LEAST_ROW, LEADING * len(lines) + 6)
        rows.append((top + height / 2, lines))
        top += height
    return rows, top


def drivers(reasons: Reasons) -> Svg | None:
    shown = [one for one in reasons.drivers if max(one.part, one.part_at_target or 0) > 0][:MOST_BARS]
    if not shown:
        return None
    rows, bottom = _rows([one.label for one in shown], 36, 22)
    left = 12 + 7.4 * max(len(line) for _, lines in rows for line in lines)
    series = [("As entered", [one.part for one in shown], NEUTRAL)]
    if shown[0].part_at_target is not None:
        series.append((reasons.later, [one.part_at_target or 0 for one in shown], ACCENT))
    svg, right = (
        Svg(WIDE, bottom + 18, f"What drives {reasons.outcome}. {reasons.sentence}"),
        WIDE - 84 * len(series) - 10,
    )
    for quarter in range(5):
        x = left + (right - left) * quarter / 4
        svg.line(x, 20, x, bottom)
        svg.text(x, bottom + 14, f"{25 * quarter}%", "middle", MUTED, font_size=11)
    for index, (name, parts, colour) in enumerate(series):
        end, thick = WIDE - 84 * (len(series) - 1 - index), 16 / len(series)
        svg.text(end, 12, name if len(series) > 1 else "Part", "end", MUTED)
        svg.rect(end - 62, 15, 62, 3, colour)
        for (y, _), part in zip(rows, parts, strict=True):
            svg.rect(left, y - 8 + thick * index, (right - left) * min(part, 1), thick - 1, colour)
            svg.text(end, y + 4, part_of(part), "end")
    singles = reasons.cut_sets.single_points if reasons.cut_sets else []
    for (y, lines), one in zip(rows, shown, strict=True):
        svg.lines(
            0, y, lines, fill=DANGER if one.label in singles else INK, font_weight=700 if one.label in singles else 400
        )
    svg.text(left, 12, f"How much of {wrapped(reasons.outcome, 36, 1)[0]} each is behind", fill=MUTED)
    return svg


def tornado(answer: Sensitivity, most: int = MOST_BARS) -> Svg | None:
    """A bar spans the values that keep the level. The shortest are the numbers worth debating."""
    if not (shown := answer.swings[:most]):
        return None
    rows, bottom = _rows([capitalised(one.label.removeprefix("the ")) for one in shown], 32, 22)
    distances = [one.distance for swing in shown for one in (swing.below, swing.above) if one]
    decades, centre, half = min(max(math.ceil(max(distances)), 1), 3), 518, 92
    svg = Svg(WIDE, bottom + 18, f"How far each input may move before the result does. {answer.sentence}")
    for power in range(-decades, decades + 1):
        x = centre + half * power / decades
        svg.line(x, 20, x, bottom, INK if power == 0 else RULE)
        words = "as entered" if power == 0 else f"{'×' if power > 0 else '÷'}{10 ** abs(power)}"
        if abs(power) in (0, decades):
            svg.text(x, bottom + 14, words, "middle", MUTED, font_size=11)
    if any(one.measure for swing in shown for one in (swing.below, swing.above) if one):
        svg.text(
            0, bottom + 14, "(PFH) or (PFD): the demand mode changes, and so do the bands", fill=MUTED, font_size=11
        )
    svg.text(272, 12, "Entered", "end", MUTED)
    svg.text(centre, 12, f"Stays “{answer.name}” along the bar", "middle", MUTED)
    for (y, lines), swing in zip(rows, shown, strict=True):
        svg.lines(0, y, lines)
        svg.text(272, y + 4, figure(swing.entered), "end")
        for side, threshold in ((-1, swing.below), (1, swing.above)):
            end = centre + side * half * min(threshold.distance / decades if threshold else 1, 1)
            svg.rect(min(centre, end), y - 6, abs(end - centre), 12, NEUTRAL, opacity=1 if threshold else 0.3)
            if threshold:
                colour = DANGER if threshold.is_stricter else GOOD
                svg.line(end, y - 8, end, y + 8, colour, stroke_width=2.5)
                words = f"{swing.shown(threshold)} {threshold.words.replace(' needed', '').replace('Measure ', '')}"
                svg.text(end + 5 * side, y + 4, words, "start" if side > 0 else "end", colour, font_size=11)
    return svg


def chances(answer: Uncertainty) -> Svg:
    rows, bottom = _rows([one.name for one in answer.chances], 30, 2)
    svg, left = Svg(WIDE, bottom + 2, f"The chance of each result. {answer.sentence}"), 150
    for (y, lines), one in zip(rows, answer.chances, strict=True):
        length, weight = 430 * one.chance, 700 if one.is_result else 400
        svg.lines(0, y, lines, font_weight=weight)
        svg.rect(left, y - 9, length, 18, DANGER if one.level == "unreachable" else _tint(one.level), stroke=MUTED)
        svg.text(left + length + 7, y + 4, part_of(one.chance) + " ◀ as entered" * one.is_result, font_weight=weight)
    return svg


def allocations(answer: Cheapest) -> Svg:
    shown = [line for line in answer.lines if line.cost or line.allocated is not None]
    shown = sorted(shown, key=lambda line: -line.cost)[: 2 * MOST_BARS]
    rows, bottom = _rows([line.tag for line in shown], 20, 22)
    values = [value for line in shown for value in (line.entered, line.best, line.allocated, line.cheapest) if value]
    svg, x = Svg(WIDE, bottom + 18, answer.sentence), LogScale.around(values, 150, WIDE - 90)
    x_axis(svg, x, 20, bottom)
    svg.text(WIDE, 12, "Cost", "end", MUTED)
    for at, (words, colour) in enumerate(
        (("● cheapest", ACCENT), ("○ as entered", INK), ("◆ current allocation", MUTED), ("▬ achievable", NEUTRAL))
    ):
        svg.text(150 + (0, 105, 220, 385)[at], 12, words, fill=colour if at < 3 else MUTED)
    for (y, lines), line in zip(rows, shown, strict=True):
        svg.lines(0, y, lines)
        svg.rect(x(line.best or line.entered), y - 2, x(line.entered) - x(line.best or line.entered), 4, NEUTRAL)
        if line.allocated is not None:
            at_x = x(line.allocated)
            svg.add(
                "polygon",
                points=f"{at_x - 7:.1f},{y} {at_x:.1f},{y - 7} {at_x + 7:.1f},{y} {at_x:.1f},{y + 7}",
                fill=MUTED,
            )
        svg.add("circle", cx=x(line.entered), cy=y, r=5.5, fill=PAPER, stroke=INK, stroke_width=1.5)
        svg.dot(x(line.cheapest), y, ACCENT, 5.5)
        svg.text(WIDE, y + 4, figure(line.cost), "end")
    return svg
