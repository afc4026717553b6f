"""A hazard's bow-tie. It grows downward, so that its type stays the same size however many causes there are."""

from dataclasses import replace
from typing import NamedTuple

from app.charts.svg import (
    ACCENT,
    ACCENT_TINT,
    DANGER,
    DANGER_TINT,
    INK,
    LEADING,
    MUTED,
    NEUTRAL,
    PAPER,
    WARNING_TINT,
    WIDE,
    Svg,
    wrapped,
)
from app.methods.bow_tie import Barrier, BowTie, Outcome, Threat
from app.model.figures import figure, figure_beside

_CAUSE, _BARRIER, _EVENT, _OUTCOME, _FAN, _GAP, _TOP = 200, 84, 116, 150, 34, 6, 20
_FIRST_SCREEN = 520
_LETTER = 6.9


class _Box(NamedTuple):
    lines: list[str]
    note: str
    width: float

    @classmethod
    def of(cls, text: str, note: str, width: float, most: int) -> "_Box":
        return cls(wrapped(text, int((width - 8) / _LETTER), most), note, width)

    @property
    def height(self) -> float:
        return LEADING * (len(self.lines) + bool(self.note)) + 6

    def draw(self, svg: Svg, x: float, middle: float, fill: str, stroke: str, dashes: str = "none") -> None:
        svg.rect(
            x, middle - self.height / 2, self.width, self.height, fill, stroke=stroke, rx=4, stroke_dasharray=dashes
        )
        svg.lines(x + self.width / 2, middle - LEADING / 2 * bool(self.note), self.lines, "middle")
        colour = DANGER if stroke == DANGER else MUTED
        svg.text(x + self.width / 2, middle + self.height / 2 - 6, self.note, "middle", colour, font_size=11)


class _Lane(NamedTuple):
    """Barriers, so many across, on the way between the event and some boxes."""

    ends: list[tuple[_Box, bool]]
    """Each with whether it is over its limit."""
    barriers: list[list[tuple[_Box, bool]]]
    """Line by line, each with whether it is a layer."""

    @property
    def heights(self) -> tuple[list[float], list[float]]:
        lines = [max(box.height for box, _ in line) + _GAP for line in self.barriers]
        return [box.height + _GAP for box, _ in self.ends], lines

    @property
    def height(self) -> float:
        return max(map(sum, self.heights)) + 2


def _lane(ends: list[tuple[_Box, bool]], barriers: list[Barrier], across: int) -> _Lane:
    boxes = [
        (
            _Box.of(barrier.name, "" if barrier.probability is None else figure(barrier.probability), _BARRIER, 3),
            barrier.is_layer,
        )
        for barrier in barriers
    ]
    return _Lane(ends, [boxes[at : at + across] for at in range(0, len(boxes), across)])


def _per_year(frequency: float | None) -> str:
    return "no frequency yet" if frequency is None else f"{figure(frequency)} a year"


def _threat(threat: Threat, across: int, width: float) -> _Lane:
    note = _per_year(threat.frequency) + (
        f" → {figure(threat.left)}" if threat.left is not None and threat.barriers else ""
    )
    return _lane([(_Box.of(threat.name, note, width, 4), False)], threat.barriers, across)


def _outcome(outcome: Outcome) -> tuple[_Box, bool]:
    note = (
        f"limit {figure(outcome.limit)}"
        if outcome.frequency is None and outcome.limit
        else _per_year(outcome.frequency)
    )
    if outcome.frequency is not None and outcome.limit:
        mark = "✗" if outcome.is_over else "✓"
        note = f"{mark} {figure_beside(outcome.frequency, outcome.limit)}, limit {figure(outcome.limit)}"
    return _Box.of(outcome.name, note, _OUTCOME, 4), outcome.is_over


def _middles(heights: list[float], middle: float) -> list[float]:
    return [middle - sum(heights) / 2 + sum(heights[:at]) + height / 2 for at, height in enumerate(heights)]


def _across(tie: BowTie) -> tuple[int, int]:
    """Barriers side by side, left and right of the event: four in all, or five if one side is bare."""
    left = max((len(threat.barriers) for threat in tie.threats), default=0)
    right = max([len(tie.functions), *(len(consequence.barriers) for consequence in tie.consequences)])
    right = min(right, 5 if not tie.threats else max(4 - left, 2 if tie.functions else 1))
    return min(left, max(4 - right, 0)), right


def bow_tie(tie: BowTie) -> Svg:
    on_left, on_right = _across(tie)
    cause = _CAUSE + (_BARRIER + _GAP) * min(max(4 - on_left - on_right, 0), 1)
    lefts = [_threat(threat, max(on_left, 1), cause) for threat in tie.threats]
    rights = [
        _lane([_outcome(consequence)], consequence.barriers, max(on_right, 1)) for consequence in tie.consequences
    ]
    if tie.functions:
        rights.append(_lane([_outcome(severity) for severity in tie.severities], tie.functions, on_right))
    pitch, frequency = _BARRIER + _GAP, tie.frequency if tie.threats else tie.mitigated_frequency
    event = _Box.of(tie.event, "if the SIF fails" if tie.is_continuous else _per_year(frequency), _EVENT, 9)
    event_x = (cause + _GAP + pitch * on_left + _FAN if lefts else 0) + 1
    right_x = event_x + _EVENT + _FAN
    end_x = right_x + pitch * on_right + _FAN / 2
    height = max(event.height + _GAP, *(sum(lane.height for lane in side) for side in (lefts, rights)))
    svg = Svg(max(end_x + _OUTCOME + 1, WIDE), _TOP + height, f"Bow-tie of {tie.event}. {tie.sentence}")
    # Beside a long list of causes, the event and its outcomes stay near the top, where they are seen first.
    middle = _TOP + min(height, max(sum(lane.height for lane in rights), _FIRST_SCREEN)) / 2

    headings: list[tuple[float, str, object]] = [
        (1, "Causes", lefts),
        (cause + _GAP, "Layers", on_left),
        (event_x, "Event", True),
    ]
    headings += [(right_x, "Mitigation", on_right), (end_x, "Outcomes a year", rights)]
    for x, words, is_shown in headings:
        svg.text(x, 12, words * bool(is_shown), fill=MUTED, font_weight=700)
    for lane, y in zip(lefts, _middles([lane.height for lane in lefts], _TOP + height / 2), strict=True):
        knee = min(y, middle + _FIRST_SCREEN / 2)
        svg.curve([(cause, y), (event_x - _FAN, y), (event_x - _FAN, knee), (event_x, middle)], NEUTRAL, 1.2)
        _draw(svg, lane, 1, cause + _GAP, y)
    for lane, y in zip(rights, _middles([lane.height for lane in rights], middle), strict=True):
        svg.curve([(event_x + _EVENT, middle), (right_x - _GAP, y), (end_x - _FAN / 2, y)], NEUTRAL, 1.2)
        for end in _middles(lane.heights[0], y):
            svg.line(end_x - _FAN / 2, y, end_x, end, NEUTRAL, stroke_width=1.2)
        _draw(svg, lane, end_x, right_x, y)
    event.draw(svg, event_x, middle, WARNING_TINT, INK)
    return svg


def _draw(svg: Svg, lane: _Lane, end_x: float, barrier_x: float, middle: float) -> None:
    ends, lines = (_middles(heights, middle) for heights in lane.heights)
    if len(lines) > 1:
        width = len(lane.barriers[0]) * (_BARRIER + _GAP)
        svg.rect(
            barrier_x - _GAP / 2,
            middle - sum(lane.heights[1]) / 2,
            width,
            sum(lane.heights[1]),
            PAPER,
            stroke=NEUTRAL,
            rx=6,
        )
    for (box, is_over), y in zip(lane.ends, ends, strict=True):
        box.draw(svg, end_x, y, DANGER_TINT if is_over else PAPER, DANGER if is_over else MUTED)
    for line, y in zip(lane.barriers, lines, strict=True):
        for at, (box, is_layer) in enumerate(line):
            look = (ACCENT_TINT, ACCENT) if is_layer else (PAPER, MUTED, "3 2")
            box.draw(svg, barrier_x + (_BARRIER + _GAP) * at, y, *look)


def in_parts(tie: BowTie, tallest: float) -> list[Svg]:
    """For pages: a bow-tie with too many causes for one is drawn again for each run of them."""
    whole = bow_tie(tie)
    if (
        whole.height <= tallest
        or len(tie.threats) < 2
        or bow_tie(replace(tie, threats=tie.threats[:1])).height >= whole.height
    ):
        return [whole]
    half = (len(tie.threats) + 1) // 2
    return [
        svg
        for some in (tie.threats[:half], tie.threats[half:])
        for svg in in_parts(replace(tie, threats=some), tallest)
    ]
