"""A risk graph drawn as a tree, with the chosen path lit. `data-fill` says what a click on a part would choose."""

import json
from itertools import groupby

from app.charts.svg import ACCENT, INK, MUTED, NEUTRAL, PAPER, RULE, SIL_TINTS, Svg, clipped
from app.methods.risk_graph import GraphChoice
from app.model.risk_graph import BRANCHING, OUTCOMES, PARAMETERS, Branch, RiskGraph

_WIDTH, _ROW, _TOP, _START, _STEP = 760, 21, 38, 44, 140
Placed = tuple[float, Branch]


def tree(graph: RiskGraph, choice: GraphChoice | None = None) -> Svg:
    order = {key: [""] + [option.name for option in graph.classes(key)] for key in BRANCHING}
    paths = sorted(graph.paths, key=lambda path: [order[key].index(getattr(path, key)) for key in BRANCHING])
    placed = [(_TOP + _ROW * (index + 0.5), path) for index, path in enumerate(paths)]
    chosen = choice.chosen if choice else {}
    said = f"Risk graph {graph.name}. Chosen: {' '.join(chosen.values()) or 'nothing yet'}."
    svg = Svg(_WIDTH, _TOP + _ROW * len(paths) + 2, said)
    for depth, (key, name) in enumerate(PARAMETERS.items()):
        svg.text(_START + _STEP * depth + (0 if key == "W" else 40), 12, f"{key}: {name}", fill=MUTED)
    if placed:
        svg.text(0, _middle(placed) + 4, "Start", fill=MUTED)
        _branches(svg, placed, {}, chosen, lit=bool(chosen))
    _outcomes(svg, graph, placed, chosen)
    return svg


def _middle(placed: list[Placed]) -> float:
    return (placed[0][0] + placed[-1][0]) / 2


def _branches(svg: Svg, placed: list[Placed], route: dict[str, str], chosen: dict[str, str], lit: bool) -> None:
    key, x = BRANCHING[len(route)], _START + _STEP * len(route)
    groups = [(name, list(rows)) for name, rows in groupby(placed, key=lambda row: str(getattr(row[1], key)))]
    # The lit branch last, so that it lies on top where they share a stem.
    for name, rows in sorted(groups, key=lambda group: group[0] == chosen.get(key)):
        is_lit, y, onward = lit and name in ("", chosen.get(key)), _middle(rows), route | {key: name}
        points = [(x - 6, _middle(placed)), (x + 14, _middle(placed)), (x + 14, y), (x + _STEP - 6, y)]
        svg.curve(points, ACCENT if is_lit else NEUTRAL, 3.5 if is_lit else 1.2)
        if name:
            fill = json.dumps(onward)
            svg.rect(
                x + 40,
                y - 9,
                72,
                18,
                ACCENT if is_lit else PAPER,
                rx=9,
                stroke=ACCENT if is_lit else NEUTRAL,
                data_fill=fill,
            )
            svg.text(
                x + 76, y + 4, clipped(name, 9), "middle", PAPER if is_lit else INK, font_weight=700, data_fill=fill
            )
        if len(onward) < len(BRANCHING):
            _branches(svg, rows, onward, chosen, is_lit)


def _outcomes(svg: Svg, graph: RiskGraph, placed: list[Placed], chosen: dict[str, str]) -> None:
    left = _START + _STEP * len(BRANCHING) - 6
    width = (_WIDTH - 2 - left) / max(len(graph.W), 1)
    for column, demand in enumerate(graph.W):
        x, is_column = left + width * column, chosen.get("W") == demand.name
        svg.text(
            x + width / 2,
            _TOP - 6,
            clipped(demand.name, int(width / 8)),
            "middle",
            ACCENT if is_column else INK,
            font_weight=700,
        )
        for y, path in placed:
            mark = path.outcomes.get(demand.name)
            is_lit = is_column and all(chosen.get(key) == name for key, name in path.route.items())
            fill = json.dumps({key: getattr(path, key) for key in BRANCHING} | {"W": demand.name})
            tint = ACCENT if is_lit else SIL_TINTS[OUTCOMES[mark]] if mark else PAPER
            svg.rect(x, y - _ROW / 2, width, _ROW, tint, stroke=RULE, data_fill=fill)
            words = (
                "?" if mark is None else f"SIL {mark}" if mark.isdecimal() and width > 50 else mark.replace("-", "–")
            )
            svg.text(
                x + width / 2,
                y + 4,
                words,
                "middle",
                PAPER if is_lit else INK,
                font_weight=700 if is_lit else 400,
                data_fill=fill,
            )
