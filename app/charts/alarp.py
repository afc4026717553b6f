"""The three regions of risk, as the usual narrowing wedge."""

from app.charts.scales import LogScale
from app.charts.svg import ACCENT, DANGER, INK, MUTED, NEUTRAL, SIL_TINTS, WIDTH, Svg
from app.methods.alarp import Alarp, AlarpResult
from app.model.figures import figure
from app.model.sil import Sil

_MARGIN = 8
"""Room for the dot, where the risk is at an end of the scale."""


def regions(inputs: Alarp) -> Svg:
    lower, upper = map(float, inputs.limits)
    risk, bottom, centre = float(inputs.individual_risk.known), 206, 236
    y = LogScale.around([lower / 20, upper * 20, risk], bottom, _MARGIN, most_decades=20)
    svg = Svg(
        WIDTH,
        bottom + _MARGIN,
        f"A risk of {figure(risk)} a year, against limits of {figure(lower)} and {figure(upper)}.",
    )

    def half(height: float) -> float:
        return 112 - 96 * height / bottom

    for name, hint, top, foot, sil in (
        ("Intolerable", "reduce at any cost", _MARGIN, y(upper), Sil.SIL_4),
        ("ALARP region", "reduce if practicable", y(upper), y(lower), Sil.SIL_2),
        ("Broadly acceptable", "keep it so", y(lower), bottom, Sil.NONE),
    ):
        corners = [
            (centre - half(top), top),
            (centre + half(top), top),
            (centre + half(foot), foot),
            (centre - half(foot), foot),
        ]
        svg.add("polygon", points=" ".join(f"{a:.1f},{b:.1f}" for a, b in corners), fill=SIL_TINTS[sil], stroke=NEUTRAL)
        svg.text(0, (top + foot) / 2, name, font_weight=700)
        svg.text(0, (top + foot) / 2 + 14, hint, fill=MUTED, font_size=11)
    for limit in (lower, upper):
        svg.line(0, y(limit), WIDTH - 84, y(limit), MUTED, stroke_dasharray="4 3")
        svg.text(WIDTH, y(limit) + 4, f"{figure(limit)} a year", "end", MUTED)
    # The label stands outside the wedge, and clear of the limits' lines.
    nearest = min(y(lower), y(upper), key=lambda line: abs(line - y(risk)))
    level = y(risk) if abs(nearest - y(risk)) > 13 else nearest + (13 if y(risk) >= nearest else -13)
    beside = centre + half(level - 8) + 12
    svg.line(centre, y(risk), beside - 4, level, ACCENT)
    svg.dot(centre, y(risk), ACCENT, 7)
    svg.text(beside, level + 4, f"This risk: {figure(risk)}", fill=ACCENT, font_weight=700)
    return svg


def cost_against_benefit(result: AlarpResult, cost: float) -> Svg:
    bars = [("Benefit", result.benefit or 0, NEUTRAL), ("Justified spend", result.justified_spend or 0, ACCENT)]
    bars.append(("Cost", cost, INK if result.measure_required else DANGER))
    svg, longest = Svg(WIDTH, 68, result.summary), max(value for _, value, _ in bars) or 1
    for index, (name, value, colour) in enumerate(bars):
        length = 290 * value / longest
        svg.text(0, 22 * index + 16, name)
        svg.rect(108, 22 * index + 5, length, 14, colour)
        svg.text(114 + length, 22 * index + 16, figure(value))
    return svg
