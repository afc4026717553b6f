"""Steps of working that can be redone on a calculator: the sum as printed gives the result as printed."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from app.methods.result import Step
from app.model.figures import Figure, figure

DIGITS = 5
_MOST_DIGITS = 20

Formula = Callable[[Sequence[Fraction]], Fraction]
Show = Callable[[Fraction], str]


def carried(value: Figure) -> str:
    """A number that a later step uses.

    >>> carried(137.5), carried(Fraction(20, 3))
    ('137.5', '6.6667')
    """
    return figure(value, DIGITS)


def multiplied(values: Sequence[Fraction]) -> Fraction:
    return math.prod(values, start=Fraction(1))


def added(values: Sequence[Fraction]) -> Fraction:
    return sum(values, Fraction(0))


def divided(values: Sequence[Fraction]) -> Fraction:
    """The first by all the others."""
    return values[0] / multiplied(values[1:])


def paired(values: Sequence[Fraction]) -> Fraction:
    """a × b + c × d + …"""
    return added([a * b for a, b in zip(values[::2], values[1::2], strict=True)])


def digits_needed(values: Sequence[Fraction], formula: Formula, show: Show = carried) -> int:
    """The fewest with which the rounded values still give the result.

    No number of digits does for a recurring value whose result lies on a rounding edge, as in 1 / 666.67 = 1.50e-3.
    """
    result = show(formula(values))
    for digits in range(DIGITS, _MOST_DIGITS + 1):
        rounded = [Fraction(figure(value, digits).replace(",", "").replace("−", "-")) for value in values]
        if rounded == list(values) or show(formula(rounded)) == result:
            return digits
    return DIGITS


def worked(
    label: str, pattern: str, values: Sequence[Fraction], formula: Formula, unit: str = "", show: Show = carried
) -> Step:
    """`pattern` has a {} for each value.

    >>> worked("Margin", "{} − {}", [Fraction(1), Fraction("0.9999987")], lambda v: v[0] - v[1])
    Step(label='Margin', sum='1 − 0.9999987', value='1.3e-6')
    """
    digits = digits_needed(values, formula, show)
    return Step(label, pattern.format(*(figure(value, digits) for value in values)), show(formula(values)) + unit)


def repeated(term: str, sign: str, count: int) -> str:
    """
    >>> repeated("{} × {}", "+", 2)
    '{} × {} + {} × {}'
    """
    return f" {sign} ".join([term] * count)
