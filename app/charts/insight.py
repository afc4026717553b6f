"""The pictures of why, what would change it, how sure, and what is cheapest."""

import math

from app.charts.scales import LogScale, x_axis
from app.charts.svg import (
    ACCENT,
    ACCENT_TINT,
    DANGER,
    GOOD,
    INK,
    MUTED,
    NEUTRAL,
    PAPER,
    SIL_TINTS,
    WIDE,
    Svg,
    labelled_rows,
    wrapped,
)
from app.methods.insight.cheapest import Cheapest
from app.methods.insight.reasons import Reasons
from app.methods.insight.sensitivity import Sensitivity, Swing, Threshold
from app.methods.insight.uncertainty import Uncertainty
from app.model.figures import figure, part_of
from app.model.sil import Sil
from app.model.text import capitalised

MOST_BARS = 12
_SMALL_LETTER = 6.3


def _tint(level: str) -> str:
    return SIL_TINTS[Sil(level)] if level in list(Sil) else SIL_TINTS[Sil.NONE] if level == "tolerable" else PAPER


def drivers(reasons: Reasons) -> Svg | None:
    shown = [driver for driver in reasons.drivers if max(driver.part, driver.part_at_target or 0) > 0][:MOST_BARS]
    if not shown:
        return None
    rows, bottom = labelled_rows([driver.label for driver in shown], 36, 22)
    left = 12 + 7.4 * max(len(line) for _, lines in rows for line in lines)
    series = [("As entered", [driver.part for driver in shown], NEUTRAL)]
    if shown[0].part_at_target is not None:
        series.append((reasons.later, [driver.part_at_target or 0 for driver in shown], ACCENT))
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
    for (y, lines), driver in zip(rows, shown, strict=True):
        svg.lines(
            0,
            y,
            lines,
            fill=DANGER if driver.label in singles else INK,
            font_weight=700 if driver.label in singles else 400,
        )
    svg.text(left, 12, f"Part of “{wrapped(reasons.outcome, 36, 1)[0]}” due to each", fill=MUTED)
    return svg


def tornado(answer: Sensitivity, most: int = MOST_BARS) -> Svg | None:
    """A bar spans the values that keep the level. The shortest are the numbers worth debating."""
    if not (shown := answer.nearest(most)):
        return None
    rows, bottom = labelled_rows([capitalised(swing.label) for swing in shown], 32, 22)
    ends = [
        (_at_end(swing, threshold), threshold)
        for swing in shown
        for threshold in (swing.below, swing.above)
        if threshold
    ]
    furthest = max(end.distance for _, end in ends)
    ticks = [2] if furthest <= math.log10(2) else [10**power for power in range(1, min(math.ceil(furthest), 3) + 1)]
    entered = 76 + 6.6 * max(len(line) for _, lines in rows for line in lines)
    centre, room = (entered + WIDE) / 2 + 2, (WIDE - entered) / 2 - 18

    def length(distance: float, half: float) -> float:
        return half * min(distance / math.log10(ticks[-1]), 1)

    def fits_outside(words: str, bar: float) -> bool:
        return bar + _SMALL_LETTER * len(words) < room + 6

    # As wide as leaves each end's words a place, beyond the bar or on it.
    half = room
    while half > room / 3 and not all(
        fits_outside(words, bar) or _SMALL_LETTER * len(words) + 8 < bar
        for words, end in ends
        for bar in [length(end.distance, half)]
    ):
        half -= 8
    has_note = any(end.measure for _, end in ends)
    svg = Svg(
        WIDE, bottom + 22 + 16 * has_note, f"How far each input may move before the result does. {answer.sentence}"
    )
    svg.line(centre - half, bottom + 1, centre + half, bottom + 1, MUTED)
    marks = [(centre, "as entered")] + [
        (centre + side * length(math.log10(tick), half), f"{sign}{tick:,}")
        for tick in ticks
        for side, sign in ((-1, "÷"), (1, "×"))
    ]
    for x, words in marks:
        svg.line(x, bottom + 1, x, bottom + 5, MUTED)
        svg.text(x, bottom + 18, words, "middle", MUTED, font_size=11)
    if has_note:
        note = "(PFH) or (PFD): the demand mode changes, and so do the bands. ◆: a lower SIL may still ask more"
        svg.text(0, bottom + 34, note, fill=MUTED, font_size=11)
    svg.text(entered, 12, "Entered", "end", MUTED)
    svg.text(centre, 12, f"Stays “{answer.name}” along the bar. ▲ stricter, ▼ laxer", "middle", MUTED)
    for (y, lines), swing in zip(rows, shown, strict=True):
        svg.lines(0, y, lines)
        svg.text(entered, y + 4, figure(swing.entered), "end")
        for side, threshold in ((-1, swing.below), (1, swing.above)):
            bar = length(threshold.distance, half) if threshold else half
            end = centre + side * bar
            svg.rect(min(centre, end), y - 8, bar, 16, ACCENT_TINT, stroke=NEUTRAL if threshold else "none")
            if threshold:
                colour = DANGER if threshold.is_stricter else GOOD if threshold.is_laxer else INK
                words = _at_end(swing, threshold)
                svg.line(end, y - 10, end, y + 10, colour, stroke_width=2.5)
                toward = side if fits_outside(words, bar) else -side
                svg.text(end + 5 * toward, y + 4, words, "start" if toward > 0 else "end", colour, font_size=11)
    svg.line(centre, 20, centre, bottom, INK)
    return svg


def _at_end(swing: Swing, threshold: Threshold) -> str:
    return f"{swing.shown(threshold)} {threshold.words.replace(' needed', '').replace('Measure ', '')}"


def chances(answer: Uncertainty) -> Svg:
    rows, bottom = labelled_rows([chance.name for chance in answer.chances], 30, 2)
    svg, left = Svg(WIDE, bottom + 2, f"The chance of each result. {answer.sentence}"), 150
    for (y, lines), chance in zip(rows, answer.chances, strict=True):
        length, weight = 430 * chance.chance, 700 if chance.is_result else 400
        svg.lines(0, y, lines, font_weight=weight)
        svg.rect(
            left, y - 9, length, 18, DANGER if chance.level == "unreachable" else _tint(chance.level), stroke=MUTED
        )
        svg.text(
            left + length + 7,
            y + 4,
            part_of(chance.chance) + (" ◀ as entered" if chance.is_result else ""),
            font_weight=weight,
        )
    return svg


def allocations(answer: Cheapest) -> Svg:
    shown = [line for line in answer.lines if line.cost or line.allocated is not None]
    shown = sorted(shown, key=lambda line: -line.cost)[: 2 * MOST_BARS]
    rows, bottom = labelled_rows([line.tag for line in shown], 20, 22)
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
