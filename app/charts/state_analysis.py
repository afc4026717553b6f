"""The two pictures of a state analysis."""

import math

from app.charts.bands import draw_bands
from app.charts.scales import LogScale, plot, x_axis, y_axis
from app.charts.svg import ACCENT, DANGER, INK, MUTED, NEUTRAL, SERIES, TRIAL, WIDTH, Svg, clipped
from app.methods.state_analysis.outcome import StateResult
from app.model.figures import at_most, figure, figure_beside

_LONGEST_NAME = 26


def limit_bars(result: StateResult, trial: float | None = None) -> Svg:
    """Each severity against its limit: as entered, and at the target, the trial or a perfect SIF."""
    columns = [("As entered", result.frequencies or {}, NEUTRAL)]
    if trial:
        columns.append(("At trial", result.frequencies_at(trial), TRIAL))
    elif result.frequencies_at_target:
        columns.append(("At target", result.frequencies_at_target, ACCENT))
    elif result.floor:
        columns.append(("Perfect SIF", result.floor, ACCENT))
    limits, row, top = result.shown_limits, 21, 19
    bottom = top + row * len(limits)
    levels = [limit.level(frequencies) for limit in limits for _, frequencies, _ in columns]
    left = 6 + 7.2 * min(max(len(limit.label) for limit in limits), _LONGEST_NAME)
    scale = LogScale.around([*levels, *(limit.tolerable for limit in limits)], left, WIDTH - 62 - 78 * len(columns))
    svg = Svg(WIDTH, bottom + 17, "Frequency of each severity against its limit. " + _in_words(result))
    x_axis(svg, scale, top, bottom)
    svg.text(0, 12, "Per year", fill=MUTED)
    svg.line(scale.end + 15, 2, scale.end + 15, 14, INK, stroke_width=2.5)
    svg.text(scale.end + 50, 12, "Limit", "end", MUTED)
    for column, (heading, frequencies, colour) in enumerate(columns):
        right = WIDTH - 78 * (len(columns) - 1 - column)
        svg.text(right, 12, heading, "end", MUTED if colour == NEUTRAL else colour)
        svg.rect(right - 62, 15, 62, 3, colour)
        for index, limit in enumerate(limits):
            y, level = top + row * index, limit.level(frequencies)
            svg.rect(scale.start, y + 3 + 8 * column, scale(level) - scale.start, 15 // len(columns), colour)
            # Under the collective criterion, one severity may pass its own limit.
            over, binding = limit.broken_by(frequencies), limit in result.limits
            mark = ("✗ " if binding else "▲ ") if over else ""
            shown = mark + figure_beside(level, limit.tolerable)
            fill = DANGER if over and binding else INK
            svg.text(right, y + 15, shown, "end", fill, font_weight=700 if over and binding else 400)
    for index, limit in enumerate(limits):
        y, x = top + row * index, scale(limit.tolerable)
        svg.text(
            0, y + 15, clipped(limit.label, _LONGEST_NAME), font_weight=700 if limit.name in result.limiting else 400
        )
        svg.line(x, y + 1, x, y + row - 1, INK, stroke_width=2.5)
        svg.text(scale.end + 50, y + 15, figure(limit.tolerable), "end")
    return svg


def _in_words(result: StateResult) -> str:
    headings, *rows = result.table()
    return " ".join(
        f"{name}: " + ", ".join(f"{heading} {cell}" for heading, cell in zip(headings[1:], cells, strict=True)) + "."
        for name, *cells in rows
    )


def axis_name(result: StateResult) -> str:
    return "Sum of the budgets" if result.has_alternatives else "PFD of the SIF"


def lowest_power(result: StateResult) -> int:
    """Where the PFD axis, and the trial slider, begin."""
    return max(min(-6, math.floor(math.log10(result.p or 1) - 0.3)), -15)


def pfd_curve(result: StateResult, trial: float | None = None) -> Svg:
    """Frequency against the SIF's PFD, over the SIL bands, for the limits that come closest to binding."""
    top, bottom = 18, 146
    x = LogScale(lowest_power(result), 0, 40, WIDTH - 8)
    pfds = x.samples(72)
    curves = {limit.name: result.levels_at(limit, pfds) for limit in result.limits}
    peak = {limit.name: max(curves[limit.name]) / limit.tolerable for limit in result.limits}
    ranked = sorted(result.limits, key=lambda limit: (limit.name not in result.limiting, -peak[limit.name]))
    shown = ranked[:1] + [limit for limit in ranked[1 : len(SERIES)] if peak[limit.name] > 1]
    levels = [max(end(curves[limit.name]), limit.tolerable / 1000) for limit in shown for end in (min, max)]
    y = LogScale.around([*levels, *(limit.tolerable for limit in shown)], bottom, top)

    svg = Svg(WIDTH, bottom + 31, f"Frequency a year against the SIF's PFD. {result.summary}")
    draw_bands(svg, x, result.band_edges, bottom)
    x_axis(svg, x, top, bottom)
    y_axis(svg, y, x.start, x.end)
    svg.text(x.end, bottom + 28, axis_name(result), "end", MUTED, font_size=11)
    svg.text(x.start - 5, 9, "per yr", "end", MUTED, font_size=11)
    # In the severities' own order, so that colours do not swap when another one comes to govern.
    coloured = list(zip(sorted(shown, key=result.limits.index), SERIES, strict=False))
    # The governing curve lies on top.
    for limit, colour in sorted(coloured, key=lambda pair: -shown.index(pair[0])):
        svg.line(x.start, y(limit.tolerable), x.end, y(limit.tolerable), colour, stroke_dasharray="5 4")
        plot(svg, x, y, zip(pfds, curves[limit.name], strict=True), colour)
    named = [(clipped(limit.label, 42 // len(shown)), colour, "none") for limit, colour in coloured]
    svg.legend(bottom + 28, [*named, ("limit", MUTED, "5 4")])
    at_target = "At target" if result.has_alternatives else "Target"
    for name, p, colour, drop in ((at_target, result.p, ACCENT, 13), ("Trial", trial, TRIAL, 27)):
        if p:
            svg.marker(x(p), top, bottom, f"{name} {at_most(p)}", colour, drop)
            svg.dot(x(p), y(shown[0].level(result.frequencies_at(p))), colour)
    return svg


def slider_position(result: StateResult, trial: float | None) -> float:
    p = trial or result.p
    return round(math.log10(p), 2) if p else lowest_power(result)
