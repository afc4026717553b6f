from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.model.figures import at_least, at_most
from app.model.sil import sil_for_pfd, sil_for_pfh

HAIR = Fraction(1, 10**40)


@pytest.mark.parametrize(
    ("power", "on_or_above", "below"),
    [(1, "below-1", "1"), (2, "1", "2"), (3, "2", "3"), (4, "3", "4"), (5, "4", "redesign")],
)
def test_band_edges_are_exact(power, on_or_above, below):
    for band, edge in ((sil_for_pfd, Fraction(1, 10**power)), (sil_for_pfh, Fraction(1, 10 ** (power + 4)))):
        assert [band(value) for value in (edge + HAIR, edge, edge - HAIR)] == [on_or_above, on_or_above, below]
        assert [band(value, "conservative") for value in (edge + HAIR, edge)] == [on_or_above, below]


@given(st.fractions(min_value=Fraction(1, 10**9), max_value=1))
def test_a_shown_target_is_never_laxer_than_the_true_one(pfd):
    assert pfd * Fraction(99, 100) <= Fraction(at_most(pfd)) <= pfd
    assert 1 / pfd <= Fraction(at_least(1 / pfd).replace(",", "")) <= Fraction(101, 100) / pfd
