"""The waterfall of a LOPA, and King's curve."""

from app.charts.scales import LogScale, plot, x_axis, y_axis
from app.charts.svg import ACCENT, DANGER, INK, MUTED, NEUTRAL, SERIES, WIDTH, Svg, labelled_rows
from app.methods.lopa.king import failure_rate, hazardous_events
from app.methods.lopa.outcome import Fall, LopaResult, Scenario
from app.model.figures import figure
from app.model.typed_numbers import HOURS_PER_YEAR


def waterfall(scenario: Scenario, result: LopaResult) -> Svg:
    """The frequency falling factor by factor, and the part of the way that is left for the SIF."""
    falls, top = list(scenario.falls), 20
    if scenario.gap > 1 and result.status == "ok":
        falls.append(Fall("With the SIF", scenario.tolerable))
    rows, bottom = labelled_rows((fall.label for fall in falls), 36, top, least=21)
    start = max(14 + 6.4 * max(len(line) for _, lines in rows for line in lines), 130)
    x = LogScale.around([scenario.tolerable, *(fall.frequency for fall in falls)], start, WIDTH - 62, most_decades=20)
    said = ", ".join(f"{fall.label} {figure(fall.frequency)}" for fall in falls)
    svg = Svg(WIDTH, bottom + 17, f"Frequency a year of {scenario.label} after each factor: {said}.")
    x_axis(svg, x, top, bottom)
    svg.text(WIDTH, 12, "Per year", "end", MUTED)
    before = 0.0
    for index, (fall, (y, lines)) in enumerate(zip(falls, rows, strict=True)):
        is_sif, following = index == len(scenario.falls), rows[index + 1][0] - 6.5 if index + 1 < len(rows) else bottom
        left, right = sorted((x(before), x(fall.frequency)))
        colour = ACCENT if is_sif else NEUTRAL if index else INK
        svg.rect(left, y - 6.5, max(right - left, 1.5), 13, colour)
        svg.line(x(fall.frequency), y - 6.5, x(fall.frequency), following, MUTED)
        svg.lines(0, y, lines, fill=ACCENT if is_sif else INK, font_weight=700 if is_sif else 400)
        svg.text(WIDTH, y + 4, figure(fall.frequency), "end")
        before = fall.frequency
    svg.line(
        x(scenario.tolerable), top - 3, x(scenario.tolerable), bottom, DANGER, stroke_width=2, stroke_dasharray="5 3"
    )
    svg.text(min(x(scenario.tolerable), x.end - 36), 12, f"Limit {figure(scenario.tolerable)}", "middle", DANGER)
    return svg


def king_curve(result: LopaResult, proof_test_hours: float) -> Svg | None:
    """Hazardous events against demands for a SIF that just meets the target, with the two asymptotes."""
    demand, years = result.demand_rate, proof_test_hours / HOURS_PER_YEAR
    rate = failure_rate(result, years)
    if not (demand and rate):
        return None

    def events(demands: float) -> float:
        return hazardous_events(rate, demands, years)

    top, bottom = 18, 140
    x = LogScale.around([demand, 1, 0.2 / years, 20 / years], 44, WIDTH - 10)
    y = LogScale.around([events(10.0**x.low), rate * 5], bottom, top)
    svg = Svg(
        WIDTH,
        bottom + 31,
        f"King's curve. At {figure(demand)} demands a year the SIF is passed {figure(events(demand))} times a year.",
    )
    x_axis(svg, x, top, bottom)
    y_axis(svg, y, x.start, x.end)
    svg.line(x(1), 2, x(1), bottom, MUTED)
    svg.text(x(1) - 6, 12, "◀ low demand", "end", MUTED, font_size=11)
    svg.text(x(1) + 6, 12, "high demand ▶", fill=MUTED, font_size=11)
    svg.text(0, 9, "H per yr", fill=MUTED, font_size=11)
    svg.text(x.end, bottom + 28, "Demands a year", "end", MUTED, font_size=11)
    ends = (10.0**x.low, min(10.0**x.high, 10.0**y.high * 2 / (rate * years)))
    svg.curve(((x(end), y(end * rate * years / 2)) for end in ends), SERIES[1], 1.5, stroke_dasharray="5 4")
    svg.line(x.start, y(rate), x.end, y(rate), SERIES[2], stroke_width=1.5, stroke_dasharray="2 3")
    plot(svg, x, y, ((demands, events(demands)) for demands in x.samples(80)), INK)
    svg.dot(x(demand), y(events(demand)), ACCENT, 5.5)
    side, anchor = (6, "end") if x(demand) > WIDTH - 120 else (4, "start")
    svg.text(
        x(demand) + side, min(y(events(demand)) + 19, bottom - 3), "This scenario", anchor, ACCENT, font_weight=700
    )
    entries = [("H", INK, "none"), ("D × PFD", SERIES[1], "5 4"), (f"λ = {figure(rate)} a year", SERIES[2], "2 3")]
    svg.legend(bottom + 28, entries)
    return svg
