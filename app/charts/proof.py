"""Each limit's frequency against what is tolerable."""

from collections.abc import Sequence
from typing import NamedTuple

from app.charts.scales import LogScale, x_axis
from app.charts.svg import ACCENT, DANGER, DANGER_TINT, INK, MUTED, WIDE, Svg, clipped
from app.model.figures import figure, figure_beside
from app.study.proof import Proof
from app.study.proof_rows import LimitRow

MOST_ROWS = 20
_ROW = 19


class Bar(NamedTuple):
    rows: list[LimitRow]
    """Limits of one name whose frequencies read the same against them, the highest first."""

    @property
    def label(self) -> str:
        first = self.rows[0]
        where = clipped(first.where, 26) if len(self.rows) == 1 else f"{len(self.rows):,} limits"
        return clipped(f"{where} · {first.name}", 50)


def nearest_first(proof: Proof) -> list[LimitRow]:
    """Every limit, with the totals among them."""
    return sorted([*proof.totals, *proof.limits], key=lambda row: -round(row.ratio, 9))


def bars(worst_first: Sequence[LimitRow], most: int = MOST_ROWS) -> list[Bar]:
    """Each target stops exactly at a limit, so in a large study those alone would fill the plot. They share a bar."""
    alike: dict[object, Bar] = {}
    for at, row in enumerate(worst_first):
        is_alone = len(worst_first) <= most or row.kind == "total"
        alike.setdefault(at if is_alone else (row.name, _ratio_in_words(row)), Bar([])).rows.append(row)
    found = list(alike.values())
    # A total is kept however far it is from its limit, but never in place of a limit that is exceeded.
    wanted = sorted(
        range(len(found)), key=lambda at: (not found[at].rows[0].is_exceeded, found[at].rows[0].kind != "total")
    )
    return [found[at] for at in sorted(wanted[:most])]


def caption(worst_first: Sequence[LimitRow]) -> str:
    shown = bars(worst_first)
    count = sum(len(bar.rows) for bar in shown)
    words = "Each frequency against its limit"
    if count < len(worst_first):
        words = f"{count:,} of the {len(worst_first):,} frequencies against their limits, the nearest first"
    return words + (". Equal ones share a bar" if count > len(shown) else "")


def _ratio_in_words(row: LimitRow) -> str:
    return figure_beside(row.ratio, 1) if row.ratio != 1 else figure(1.0)


def limits(worst_first: Sequence[LimitRow], most: int = MOST_ROWS) -> Svg | None:
    """A bar for each of those nearest their limits, so that one line is the limit of them all."""
    if not (shown := bars(worst_first, most)):
        return None
    rows = [bar.rows[0] for bar in shown]
    top, bottom = 22, 22 + _ROW * len(rows)
    highest = min(max(rows[0].ratio, 2), 1e6)
    x = LogScale.around([max(rows[-1].ratio, 1e-4), 0.11, highest], 330, WIDE - 62)
    count, over = sum(len(bar.rows) for bar in shown), sum(row.is_exceeded for bar in shown for row in bar.rows)
    svg = Svg(WIDE, bottom + 18, f"{count} frequencies over their limits. {over} are exceeded.")
    svg.rect(x(1), top, x.end - x(1), bottom - top, DANGER_TINT)
    x_axis(svg, x, top, bottom)
    svg.text(WIDE, 12, "× limit", "end", MUTED)
    for at, (bar, row) in enumerate(zip(shown, rows, strict=True)):
        y, colour = top + _ROW * (at + 0.5), DANGER if row.is_exceeded else ACCENT
        svg.text(0, y + 4, bar.label, font_weight=700 if row.kind == "total" else 400)
        svg.rect(x.start, y - 5, max(x(row.ratio) - x.start, 1.5), 10, colour)
        words = ("✗ " if row.is_exceeded else "") + _ratio_in_words(row)
        svg.text(WIDE, y + 4, words, "end", DANGER if row.is_exceeded else INK)
    svg.line(x(1), top - 4, x(1), bottom, DANGER, stroke_width=2, stroke_dasharray="5 3")
    svg.text(x(1), 12, "Limit", "middle", DANGER)
    return svg
