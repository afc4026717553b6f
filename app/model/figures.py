"""How numbers are shown, the same on every page. Targets round toward safety."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

Figure = Fraction | float


def _rounded(value: Figure, rounding: str, digits: int = 3) -> Decimal:
    context = Context(prec=digits, rounding=rounding)
    # A count of cut sets can be too large for a float.
    if isinstance(value, Fraction | int):
        return context.divide(Decimal(value.numerator), Decimal(value.denominator))
    # A float that stands for 0.002 may lie just under it, and must not be rounded down to 1.99e-3.
    return context.plus(Decimal(f"{value:.13g}"))


def _exponent_form(value: Decimal) -> str:
    return f"{value:e}".replace("e+", "e")


def figure(value: Figure, digits: int = 3) -> str:
    """Any number, to three significant digits.

    >>> [figure(value) for value in (0.7, 0.024487, 0.001, 8760.0, 0.0)]
    ['0.7', '0.0245', '1e-3', '8,760', '0']
    >>> figure(2 * 10**400)
    '2e400'
    """
    if value < 0:
        return "−" + figure(-value, digits)
    rounded = _rounded(value, ROUND_HALF_UP, digits).normalize()
    if 10**digits <= rounded < 10**9:
        return f"{round(value):,}"
    return f"{rounded:,f}" if not rounded or Decimal("0.01") <= rounded < 10**9 else _exponent_form(rounded)


def figure_beside(value: Figure, limit: Figure) -> str:
    """A number with enough digits to tell it from the limit it is compared with.

    >>> figure_beside(0.0010011, 0.001)
    '1.001e-3'
    """
    for digits in range(3, 11):
        if figure(value, digits) != figure(limit, digits):
            return figure(value, digits)
    return figure(value)


def at_most(target: Figure) -> str:
    """A PFD or PFH target, rounded down.

    >>> [at_most(value) for value in (2.0955e-3, 0.01, 1.0)]
    ['2.09e-3', '1.00e-2', '1']
    """
    return f"{_rounded(target, ROUND_FLOOR):.2e}".replace("e+", "e") if target not in (0, 1) else figure(target)


def rounded_down(target: Figure) -> str:
    return figure(Fraction(_rounded(target, ROUND_FLOOR)))


def at_least(target: Figure) -> str:
    """A risk reduction factor, rounded up.

    >>> [at_least(value) for value in (477.2, 12.29, 100.0, 1234.5)]
    ['478', '12.3', '100', '1,240']
    """
    return figure(Fraction(_rounded(target, ROUND_CEILING)))


def how_often(per_year: Figure) -> str:
    """A frequency, and the same as a return period.

    >>> how_often(0.004), how_often(2.0)
    ('4e-3 a year (once in 250 years)', '2 a year')
    """
    period = f" (once in {figure(1 / per_year)} years)" if 1e-12 < per_year < 0.99 else ""
    return f"{figure(per_year)} a year{period}"


def percent(part: Figure) -> str:
    return f"{figure(part * 100, 4)}%"


def part_of(chance: float) -> str:
    """A chance or a share, never rounded to all or nothing.

    >>> [part_of(chance) for chance in (0, 0.0002, 0.034, 0.5, 0.9996, 1)]
    ['0%', 'under 0.1%', '3.4%', '50%', 'over 99.9%', '100%']
    """
    if chance < 0:
        return f"−{-chance:.1%}"
    if 0 < min(chance, 1 - chance) < 0.001:
        return "under 0.1%" if chance < 0.5 else "over 99.9%"
    return f"{chance:.1%}" if 0 < min(chance, 1 - chance) < 0.095 else f"{chance:.0%}"


def against_limit(ratio: float) -> str:
    """
    >>> [against_limit(ratio) for ratio in (24.49, 1.0, 0.292)]
    ['24.5 times its limit', 'exactly its limit', '0.292 times its limit']
    """
    return "exactly its limit" if abs(ratio - 1) < 1e-12 else f"{figure_beside(ratio, 1)} times its limit"
