"""The SIL bands along a logarithmic axis."""

from collections.abc import Sequence
from itertools import pairwise

from app.charts.scales import LogScale, x_axis
from app.charts.svg import ACCENT, MUTED, SIL_TINTS, WIDTH, Svg
from app.model.figures import at_most
from app.model.sil import BANDS, PFH_EDGES


def draw_bands(svg: Svg, x: LogScale, edges: Sequence[float], bottom: float) -> None:
    for sil, (upper, lower) in zip(BANDS, pairwise([10.0**x.high, *edges, 0.0]), strict=True):
        svg.rect(x(lower), 0, x(upper) - x(lower), bottom, SIL_TINTS[sil])
        if x(upper) - x(lower) > 5.5 * len(sil.label):
            svg.text((x(lower) + x(upper)) / 2, 13, sil.label, "middle", font_size=11)


def pfh_on_bands(pfh: float) -> Svg:
    x = LogScale.around([pfh, 2e-10, 5e-5], 14, WIDTH - 14)
    svg = Svg(WIDTH, 92, f"The target PFH, {at_most(pfh)} an hour, among the SIL bands.")
    draw_bands(svg, x, list(map(float, PFH_EDGES)), 60)
    x_axis(svg, x, 18, 60)
    svg.marker(x(pfh), 18, 60, f"Target {at_most(pfh)}", ACCENT, 24)
    svg.text(x.end, 88, "Dangerous failures an hour", "end", MUTED, font_size=11)
    return svg
