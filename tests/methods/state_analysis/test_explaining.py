from fractions import Fraction
from math import comb, prod

import pytest
from hypothesis import given, settings

from app.methods.state_analysis import cut_sets
from app.methods.state_analysis.explanation import MOST_LISTED, explained
from tests.support.enumeration import SEVERITIES, models
from tests.support.files import case_file, codes, mitigation_file, solved_case


def explain(data):
    asked = solved_case(data)
    return explained(asked.case, asked.result)


@settings(max_examples=150)
@given(models())
def test_importance_and_cut_sets_match_enumeration(model):
    result = explain(model.file())
    for tag in model.pfds:
        failed, perfect = (model.frequencies({tag: Fraction(pfd)}) for pfd in (1, 0))
        for name in SEVERITIES:
            assert result.birnbaum[name][tag] == pytest.approx(float(failed[name] - perfect[name]), rel=1e-7, abs=1e-15)

    for rank, name in enumerate(SEVERITIES, 1):
        bad = {frozenset(failed) for failed, severity, _ in model.states() if severity in SEVERITIES[:rank]}
        minimal = {one for one in bad if not any(other < one for other in bad)}
        assert set(map(frozenset, result.cut_sets[name])) == minimal
        assert result.cut_set_counts[name] == len(result.cut_sets[name]) == len(minimal)
        assert set(result.single_points[name]) == {tag for one in minimal if len(one) == 1 for tag in one}
        assert result.monotone[name] == all(one | {tag} in bad for one in bad for tag in model.pfds)
        chances = [prod(Fraction(model.pfds[tag]) for tag in cut_set) for cut_set in result.cut_sets[name]]
        assert chances == sorted(chances, reverse=True)
    assert ("not-monotone" in codes(result)) == (not all(result.monotone.values()))


def voting(count, pfd=lambda at: 0.01):
    needs = {f"F{at}": [f"S{at}"] for at in range(count)}
    rule = f"at least {count // 2} of ({', '.join(f'{tag} fails' for tag in needs)})"
    pfds = {f"S{at}": pfd(at) for at in range(count)}
    return mitigation_file(pfds, needs, [("Bad", rule), ("Fine", "otherwise")], {"Bad": 1, "Fine": 10})


def test_a_large_model_gives_its_likeliest_cut_sets_and_their_count():
    result = explain(voting(60, lambda at: (at + 1) / 1000))
    assert result.cut_set_counts["Bad"] == comb(60, 30)
    assert len(result.cut_sets["Bad"]) == MOST_LISTED
    assert result.cut_sets["Bad"][0] == [f"S{at}" for at in range(30, 60)]


def test_a_chain_as_long_as_a_model_may_be_is_explained():
    needs = {
        f"F{at}": [f"S{one}" for one in range(500) if at in (one % 100, (one + 1 + one // 100) % 100)]
        for at in range(100)
    }
    rules = [("Bad", " or ".join(f"{tag} fails" for tag in needs)), ("Fine", "otherwise")]
    result = explain(mitigation_file({f"S{at}": 1e-4 for at in range(500)}, needs, rules, {"Bad": 1, "Fine": 10}))
    assert result.cut_set_counts["Bad"] == 500


def test_past_the_budget_the_single_points_are_still_given(monkeypatch):
    monkeypatch.setattr(cut_sets, "_MOST_STEPS", 0)
    result = explain(case_file("state-analysis/tunnel"))
    assert (result.cut_set_counts["Catastrophic"], result.single_points["Catastrophic"]) == (None, ["PCS", "OMS"])


def test_an_incomplete_result_has_nothing_to_explain():
    assert "birnbaum" not in explain(case_file("state-analysis/tunnel-gap-in-logic")).model_dump()
