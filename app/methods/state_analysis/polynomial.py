"""Where a polynomial first passes a limit on [0, 1]. Coefficients are in rising powers."""

from collections.abc import Sequence
from itertools import pairwise

TOLERANCE = 1e-12
"""Relative. The state sums are floating point, so a value this close to a limit or edge is on it."""


def value_at(coefficients: Sequence[float], p: float) -> float:
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * p + coefficient
    return total


def exceeds(value: float, limit: float) -> bool:
    return value > limit * (1 + TOLERANCE)


def first_crossing(coefficients: Sequence[float], limit: float) -> float | None:
    """The largest p such that the polynomial is within `limit` from 0 to p, or None if it always is.

    It is monotone between its turning points, so no excursion is missed, however narrow.

    >>> round(first_crossing([0, 1, -1], 0.09), 9)  # p(1 - p) is back under the limit from 0.9
    0.1
    """
    if exceeds(coefficients[0], limit):
        return 0.0
    starts_on_limit = exceeds(coefficients[0], limit * (1 - 2 * TOLERANCE))
    excess = [0.0 if starts_on_limit else coefficients[0] - limit, *coefficients[1:]]
    for start, end in _monotone_stretches(excess):
        if value_at(excess, end) > limit * TOLERANCE:
            return start if value_at(excess, start) >= 0 else _root(excess, start, end)
    return None


def _monotone_stretches(coefficients: Sequence[float]) -> list[tuple[float, float]]:
    slope = [power * coefficient for power, coefficient in enumerate(coefficients)][1:]
    turns = []
    if len(slope) > 1:
        for start, end in _monotone_stretches(slope):
            if (value_at(slope, start) > 0) != (value_at(slope, end) > 0):
                turns.append(_root(slope, start, end))
    return list(pairwise([0.0, *turns, 1.0]))


def _root(coefficients: Sequence[float], start: float, end: float) -> float:
    """Bisect to the last float on the side of `start`."""
    side = value_at(coefficients, start) > 0
    while start < (middle := (start + end) / 2) < end:
        if (value_at(coefficients, middle) > 0) == side:
            start = middle
        else:
            end = middle
    return start


def largest_within(curve: list[float], limit: float, most: float) -> float:
    """The largest p up to `most` at which a polynomial that only rises is within the limit."""
    good, bad = 0.0, most
    if value_at(curve, bad) <= limit:
        return bad
    while good < (middle := (good + bad) / 2) < bad:
        good, bad = (middle, bad) if value_at(curve, middle) <= limit else (good, middle)
    return good
