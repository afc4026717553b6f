from xml.etree import ElementTree

import pytest

from app.charts.state_analysis import limit_bars, pfd_curve
from tests.support.files import mitigation_file, result_of


@pytest.mark.parametrize("chart", [limit_bars, pfd_curve])
@pytest.mark.parametrize(("frequency", "limit"), [(1, 1e-3), (0, 1), (1, 1e-40), (1e6, 1e9)])
def test_names_stay_text_and_extremes_still_draw(chart, frequency, limit):
    name, rules = '<a b="&">', [('<a b="&">', "F fails"), ("Fine", "otherwise")]
    limits = {name: limit, "Fine": 1e12}
    file = mitigation_file({"S": 0.1}, {"F": "S"}, rules, limits, frequency=frequency, hours=100, shares={"S": 1})
    assert name in ElementTree.fromstring(str(chart(result_of(file), 0.01))).itertext()
