from xml.etree import ElementTree

import pytest

from app.charts.state_analysis import limit_bars, pfd_curve
from app.charts.svg import SERIES
from tests.support.files import mitigation_file, result_of


@pytest.mark.parametrize("chart", [limit_bars, pfd_curve])
@pytest.mark.parametrize(("frequency", "limit"), [(1, 1e-3), (0, 1), (1, 1e-40), (1e6, 1e9)])
def test_names_stay_text_and_extremes_still_draw(chart, frequency, limit):
    name, rules = '<a b="&">', [('<a b="&">', "F fails"), ("Fine", "otherwise")]
    limits = {name: limit, "Fine": 1e12}
    file = mitigation_file({"S": 0.1}, {"F": "S"}, rules, limits, frequency=frequency, hours=100, shares={"S": 1})
    assert name in ElementTree.fromstring(str(chart(result_of(file), 0.01))).itertext()


def test_the_governing_curve_is_drawn_last():
    rules = [("Bad", "F fails and G fails"), ("Poor", "F fails"), ("Fine", "otherwise")]
    limits = {"Bad": 1e-3, "Poor": 1e-2, "Fine": 10}
    result = result_of(mitigation_file({"S": 0.1, "T": 0.5}, {"F": "S", "G": "T"}, rules, limits, shares={"S": 1}))
    curves = ElementTree.fromstring(str(pfd_curve(result))).findall("{*}polyline")
    assert [curve.get("stroke") for curve in curves] == [SERIES[1], SERIES[0]]
