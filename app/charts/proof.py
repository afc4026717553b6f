"""Each limit's frequency against what is tolerable."""

from collections.abc import Sequence

from app.charts.scales import LogScale, x_axis
from app.charts.svg import ACCENT, DANGER, DANGER_TINT, INK, MUTED, WIDE, Svg, clipped
from app.model.figures import figure, figure_beside
from app.study.proof_rows import LimitRow

MOST_ROWS = 20
_ROW = 19


def limits(worst_first: Sequence[LimitRow], most: int = MOST_ROWS) -> Svg | None:
    """A bar for each of those nearest their limits, so that one line is the limit of them all."""
    if not (rows := worst_first[:most]):
        return None
    top, bottom = 22, 22 + _ROW * len(rows)
    highest = min(max(rows[0].ratio, 2), 1e6)
    x = LogScale.around([max(rows[-1].ratio, 1e-4), 0.11, highest], 330, WIDE - 62)
    over = sum(row.is_exceeded for row in rows)
    svg = Svg(WIDE, bottom + 18, f"The {len(rows)} highest frequencies over their limits. {over} are exceeded.")
    svg.rect(x(1), top, x.end - x(1), bottom - top, DANGER_TINT)
    x_axis(svg, x, top, bottom)
    svg.text(WIDE, 12, "× limit", "end", MUTED)
    for at, row in enumerate(rows):
        y, colour = top + _ROW * (at + 0.5), DANGER if row.is_exceeded else ACCENT
        svg.text(0, y + 4, clipped(f"{clipped(row.where, 26)} · {row.name}", 50))
        svg.rect(x.start, y - 5, max(x(row.ratio) - x.start, 1.5), 10, colour)
        words = ("✗ " if row.is_exceeded else "") + (figure_beside(row.ratio, 1) if row.ratio != 1 else figure(1.0))
        svg.text(WIDE, y + 4, words, "end", DANGER if row.is_exceeded else INK)
    svg.line(x(1), top - 4, x(1), bottom, DANGER, stroke_width=2, stroke_dasharray="5 3")
    svg.text(x(1), 12, "Limit", "middle", DANGER)
    return svg
