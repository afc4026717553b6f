"""Where a level first passes its limit, as all SIFs are loosened together."""

import math
from collections.abc import Callable

from app.methods.insight.model import SLACK

Ratio = Callable[[float], float]
"""Of a level to its limit, at t."""

_STEP = 1.4


def first_crossing(ratio: Ratio, start: float, end: float, scan_from: float | None = None) -> float | None:
    """The last t before the ratio passes 1, or None if it never does up to `end`.

    A ratio that may fall again is scanned in steps, from `scan_from`.
    """
    low, high = start, end if scan_from is None else min(max(start * _STEP, scan_from), end)
    while (at_high := ratio(high)) <= SLACK:
        if high >= end:
            return None
        low, high = high, min(high * _STEP, end)
    while not low:
        if ratio(lower := high / 1e4) <= 1 or lower < 1e-290:
            low = lower
        else:
            high, at_high = lower, ratio(lower)
    return _root(ratio, low, high, at_high)


def _root(ratio: Ratio, low: float, high: float, at_high: float) -> float:
    """By secants on log scales, on which a product of PFDs is a straight line."""
    at_low = ratio(low)
    if at_low > 1 - 1e-14:
        # On the limit already, so the question is where it starts to rise.
        level = max(at_low, 1) * (1 + 2e-14)
        while high / low > 1 + 1e-15 and low < (middle := low * math.sqrt(high / low)) < high:
            low, high = (low, middle) if ratio(middle) > level else (middle, high)
        return low
    under, over, side = _log(at_low), _log(at_high), 0
    for step in range(200):
        part = 0.5 if step > 12 and step % 2 else under / (under - over)
        middle = low * (high / low) ** part
        if not low < middle < high:
            middle = low * math.sqrt(high / low)
        if not low < middle < high:
            break
        if abs(level := _log(ratio(middle))) < 1e-15:
            return middle
        # Halving the end that stays keeps the secants from creeping up on the root from one side.
        if level > 0:
            high, over, under, side = middle, level, under / 2 if side > 0 else under, 1
        else:
            low, under, over, side = middle, level, over / 2 if side < 0 else over, -1
    return low


def _log(ratio: float) -> float:
    return math.log(min(max(ratio, 1e-300), 1e300))
