"""How often a demand meets a failed SIF, across both demand modes. No target depends on it.

A. G. King, "SIL Determination and High Demand Mode".
"""

import math

from app.methods.result import Target
from app.model.typed_numbers import HOURS_PER_YEAR


def failure_rate(target: Target, test_years: float) -> float:
    """λ, a year, of a SIF that just meets the target: its PFH × 8760, or 2 × PFD / T. Zero if there is no figure.

    >>> failure_rate(Target(mode="low", target_pfd=0.01), test_years=2)
    0.01
    """
    return (target.required_pfh or 0) * HOURS_PER_YEAR or 2 * (target.required_pfd or 0) / test_years


def hazardous_events(rate: float, demands: float, test_years: float) -> float:
    """H = λ(1 − exp(−D·T/2)), with all three rates a year (equation 1). It tends to D × PFD, and to λ.

    >>> [round(hazardous_events(0.04, demands, test_years=1), 6) for demands in (0.01, 100)]
    [0.0002, 0.04]
    """
    return -rate * math.expm1(-demands * test_years / 2)
