"""An event tree for the report."""

from app.charts.svg import INK, MUTED, WIDE, Svg, clipped
from app.methods.state_analysis.tree_lines import TreeLines
from app.model.figures import figure

_LINE, _TOP, _FIGURE, _SEVERITY, _LETTER = 20, 18, 78, 130, 6.6


def event_tree(tree: TreeLines) -> Svg:
    ends = WIDE - _FIGURE * len(tree.headings) - _SEVERITY
    step = min(ends / max(tree.depth, 1), 150)
    described = "; ".join(f"{', '.join(row.label for row in line.path)}: {line.severity}" for line in tree.lines)
    svg = Svg(WIDE, _TOP + _LINE * len(tree.lines) + 6, f"Event tree for {tree.category.name}. {described}.")
    svg.text(ends + 6, 12, "Severity", fill=MUTED)
    for column, heading in enumerate(tree.headings, 1):
        svg.text(ends + _SEVERITY + _FIGURE * column, 12, heading, "end", MUTED)
    for at, line in enumerate(tree.lines, 1):
        y = _TOP + _LINE * at
        svg.line(1 + step * (len(line.path) - len(line.limbs)), y, ends, y, INK)
        for limb in line.limbs:
            x = 1 + step * len(limb.before)
            room = ends - x if limb is line.limbs[-1] else step
            svg.text(x + 5, y - 4, clipped(limb.answer.label, int((room - 8) / _LETTER)))
            if not limb.is_last:
                svg.line(x, y, x, y + _LINE * limb.lines, INK)
        svg.text(ends + 6, y + 2, clipped(line.severity or "Not chosen", int(_SEVERITY / _LETTER) - 2), font_weight=700)
        for column, frequency in enumerate(line.frequencies, 1):
            svg.text(ends + _SEVERITY + _FIGURE * column, y + 2, figure(frequency), "end")
    return svg
