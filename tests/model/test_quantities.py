from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.model.problems import InvalidInputError, validated
from app.model.quantities import Frequency, Hours, Pfd, Share, TolerableFrequency


@pytest.mark.parametrize(
    "typed",
    [
        *(0.001, "0.001", ".001", "1e-3", "1E-03", "1x10^-3", "1×10⁻³", "1 × 10^−3", "10^-3", "10⁻³", "1*10**-3"),
        *("0,001", "1,0E-03", "0.1%", "0,1 %", "1/1000", "1 in 1000", "1 IN 1 000", "1/1e3", "RRF 1000", "rrf=1e3"),
        *("1x10-3", " 1e-3\u00a0", {"value": "1e-3", "source": "OREDA"}),
    ],
)
def test_every_way_of_typing_one_in_a_thousand(typed):
    assert validated(Pfd, typed).exact == Fraction(1, 1000)


@pytest.mark.parametrize(
    ("typed", "per_year"),
    [
        *[(text, "1/10") for text in ("once in 10 years", "1 in 10 yr", "1/10 years", "0.1/yr", "0,1 per year")],
        *[(text, "1/10") for text in ("once every 10 years", "1/10/yr", "0.1 p.a.", "0.1 yr⁻¹", "1e-1 /a")],
        *[("2/month", 24), ("twice a month", 24), ("1e-5/h", "0.0876"), ("once a day", 365), ("1/0.15", "20/3")],
        *[("3 times a year", 3), ("once in 6 months", 2), ("1,000,000", 10**6), ("1.234,5", "1234.5")],
    ],
)
def test_rates_are_read_per_year(typed, per_year):
    assert validated(Frequency, typed).exact == Fraction(per_year)


@pytest.mark.parametrize(("typed", "hours"), [(8760, 8760), ("1 year", 8760), ("6 months", 4380), ("12h", 12)])
def test_intervals_are_read_in_hours(typed, hours):
    assert validated(Hours, typed).exact == hours


@pytest.mark.parametrize(
    ("kind", "typed", "cause"),
    [
        (Pfd, 4, "above 1"),
        (Pfd, "RRF 0.5", "above 1"),
        (Share, "25", "type 25%"),
        (Pfd, -0.1, "negative"),
        (Frequency, "-2/month", "negative"),
        (Frequency, "1,000", "could mean 1000 or 1"),
        (Pfd, "1 in 1,000", "could mean 1000 or 1"),
        (Hours, "8.760", "could mean 8760 or 8.76"),
        (Pfd, "1/0", "divides by zero"),
        (Pfd, "1e-999999999", "outside the range"),
        (Pfd, True, "must be a number"),
        (Pfd, [0.1], "must be a number"),
        (TolerableFrequency, 0, "more than zero"),
        *[(Pfd, text, "cannot be read") for text in (float("nan"), float("inf"), "NaN", "10-3", "2/month", "1 2")],
        *[(Frequency, text, "cannot be read") for text in ("RRF 10", "10 years", "1½", "1_000")],
    ],
)
def test_bad_numbers_are_refused_with_the_cause(kind, typed, cause):
    with pytest.raises(InvalidInputError, match=cause):
        validated(kind, typed)


@pytest.mark.parametrize("blank", [None, "", "  ", {"source": "To be confirmed"}])
def test_a_blank_is_no_number(blank):
    assert validated(Pfd, blank).exact is None


def test_the_reading_is_shown_only_when_it_is_not_obvious():
    readings = [validated(Frequency, typed).reading for typed in ("0.7", "1e-3", "2/month", "0,5")]
    assert readings == ["", "", "24/yr", "0.5/yr"]


PIECES = st.sampled_from([*"0123456789.,/%^-+ex×⁻³ ", "10", " in ", "RRF", "once", "year", " per ", "h"])


@given(st.lists(PIECES, max_size=10).map("".join) | st.text(max_size=10), st.sampled_from([Pfd, Frequency, Hours]))
def test_any_text_is_a_number_in_range_or_a_refusal(text, kind):
    try:
        value = validated(kind, text).exact
    except InvalidInputError:
        return
    assert value is None or 0 <= value <= (1 if kind is Pfd else 10**50)
