import re

from app.charts.scales import LogScale, plot
from app.charts.svg import INK, Svg


def test_a_curve_is_cut_at_the_foot_of_the_chart_and_not_drawn_along_it():
    svg, x, y = Svg(100, 100, ""), LogScale(0, 5, 0, 100), LogScale(0, 2, 100, 0)
    plot(svg, x, y, [(1, 1e-3), (10, 0.1), (100, 10), (1e3, 0), (1e4, 10), (1e5, 100)], INK)
    assert re.findall('points="(.*?)"', str(svg)) == [
        "30.0,100.0 40.0,50.0 40.0,100.0",
        "80.0,100.0 80.0,50.0 100.0,0.0",
    ]
