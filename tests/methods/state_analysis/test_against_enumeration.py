"""Random models against enumeration."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.methods.state_analysis.states import StateTable
from tests.support.enumeration import SEVERITIES, models
from tests.support.files import codes, project_of, result_of


def close(frequencies):
    return pytest.approx({name: float(value) for name, value in frequencies.items()}, rel=1e-11, abs=0)


@settings(max_examples=200)
@given(models())
def test_frequencies_match(model):
    assert result_of(model.file()).frequencies == close(model.frequencies())


@given(models(complete=False))
def test_a_gap_in_the_logic_is_found_whenever_there_is_one(model):
    has_gap = any(severity is None for _, severity, _ in model.states())
    result = result_of(model.file())
    assert ("unclassified-states" in codes(result), result.status) == (has_gap, "incomplete" if has_gap else "ok")


@settings(max_examples=150)
@given(models(most=5), st.data())
def test_the_target_is_the_first_crossing(model, data):
    parts = {tag: data.draw(st.integers(1, 5)) for tag in model.needs["F0"]}
    shares = {tag: Fraction(part, sum(parts.values())) for tag, part in parts.items()}
    collective = data.draw(st.booleans())

    def at(p):
        return model.frequencies({tag: share * p for tag, share in shares.items()})

    # Limits near a point on the curves, so that most models have a crossing.
    anchor = at(Fraction(data.draw(st.sampled_from(["1e-5", "0.002", "0.3", "0.8"]))))
    limits = {name: Fraction(f"{float(anchor[name]) * 1.07 + 1e-20:.3g}") for name in SEVERITIES}
    limits["Mild"] = Fraction(data.draw(st.sampled_from(["0.93", "2"])))
    weights = {"Worst": 1, "Bad": Fraction(1, 10), "Mild": 0}

    def tolerable(p):
        frequencies = at(p)
        if collective:
            return sum(weights[name] * (frequencies[name] - limits[name]) for name in SEVERITIES) <= 0
        return all(frequencies[name] <= limits[name] for name in SEVERITIES)

    file = model.file(
        {name: str(limit) for name, limit in limits.items()},
        shares={tag: str(share) for tag, share in shares.items()},
        criterion="collective" if collective else "each-segment",
    )
    for row in file["criteria"]["categories"][0]["severities"]:
        row["weight"] = str(weights[row["name"]])
    result = result_of(file)
    assert (result.status == "unreachable") == (not tolerable(0))
    if result.status == "ok":
        target = Fraction(result.target_pfd)
        assert all(tolerable(target * Fraction(step, 12) * Fraction("0.999999")) for step in range(13))
        assert target == 1 or not tolerable(target * Fraction("1.000001"))
        assert result.frequencies_at_target == close(at(target))


@given(models(most=6), st.sampled_from([None, *SEVERITIES]))
def test_the_state_table_lists_each_state_once_most_frequent_first(model, severity):
    project = project_of(model.file())
    table = StateTable.of(project.hazards[0].mitigation, project.criteria, severity)
    listed = [table.describe(failed) for failed in table.failure_sets()]
    wanted = {frozenset(failed): rest for failed, *rest in model.states() if severity in (None, rest[0])}
    assert len(listed) == len(wanted) == table.count()
    assert {frozenset(state.failed): next(iter(state.severities.values()), None) for state in listed} == {
        failed: name for failed, (name, _) in wanted.items()
    }
    by_frequency = sorted((float(chance) for _, chance in wanted.values()), reverse=True)
    assert [state.frequency for state in listed] == pytest.approx(by_frequency, rel=1e-9, abs=0)
