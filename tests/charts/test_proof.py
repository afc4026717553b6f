from app.charts.proof import bars, caption, nearest_first
from app.study.proof import Proof
from app.study.proof_rows import LimitRow, TotalRow


def limit(number, ratio):
    return LimitRow(kind="hazard", name="Major", hazards=[f"H-{number}"], frequency=ratio, tolerable_frequency=1)


def plotted(ratios):
    total = TotalRow(kind="total", name="Operator", hazards=[], frequency=0.001, tolerable_frequency=1)
    return nearest_first(Proof(limits=[limit(at, ratio) for at, ratio in enumerate(ratios, 1)], totals=[total]))


def test_a_small_study_has_a_bar_for_each_limit_and_total():
    assert [bar.label for bar in bars(plotted([1, 1]))] == ["H-1 · Major", "H-2 · Major", "Total · Operator"]


def test_equal_limits_of_a_large_study_share_a_bar_and_one_just_over_its_limit_does_not():
    rows = plotted([1] * 30 + [0.5, 1.0001])
    labels = ["H-32 · Major", "30 limits · Major", "H-31 · Major", "Total · Operator"]
    assert [bar.label for bar in bars(rows)] == labels
    assert caption(rows) == "Each frequency against its limit. Equal ones share a bar"


def test_a_total_keeps_its_bar_unless_exceeded_limits_need_them_all():
    met = plotted([number / 100 for number in range(10, 40)])
    assert (len(bars(met)), bars(met)[-1].label) == (20, "Total · Operator")
    assert caption(met).startswith("20 of the 31 frequencies")
    assert all(bar.rows[0].is_exceeded for bar in bars(plotted(range(2, 32))))
