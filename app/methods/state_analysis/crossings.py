"""`polynomial.first_crossing` for many sets of polynomials at once."""

from functools import cache
from math import comb

import numpy as np

from app.methods.insight.model import Floats
from app.methods.state_analysis.polynomial import TOLERANCE, first_crossing

_GRID = np.concatenate([[0], 10.0 ** np.arange(-20, -2), np.geomspace(0.01, 1, 13)])
_HALVINGS = 50


def first_crossings(curves: Floats) -> Floats:
    """For each column, the largest p up to which no curve passes 1; infinite if none does on [0, 1].

    The axes are the curve, the power and the column. A grid brackets the crossing and bisection finds it. A polynomial
    stays under its largest Bernstein coefficient, which proves that nothing crossed earlier; the few columns where
    that proves too little go to the exact search.
    """
    powers = np.arange(curves.shape[1])
    over = (_GRID[:, None] ** powers @ curves > 1 + TOLERANCE).any(axis=0)
    crosses, first = over.any(axis=0), over.argmax(axis=0)
    good, bad = _GRID[np.maximum(first - 1, 0)], _GRID[first]
    for _ in range(_HALVINGS):
        middle, levels = (good + bad) / 2, curves[:, -1]
        for power in powers[-2::-1]:
            levels = levels * middle + curves[:, power]
        is_over = (levels > 1).any(axis=0)
        good, bad = np.where(is_over, good, middle), np.where(is_over, middle, bad)
    found = np.where(crosses, good, np.inf)

    hull = _bernstein(len(powers) - 1) @ (curves * np.minimum(found, 1) ** powers[:, None])
    starts_on_limit = (abs(curves[:, 0] - 1) <= 2 * TOLERANCE).any(axis=0)
    for column in np.flatnonzero(((hull > 1 + 1e-11).any(axis=(0, 1)) & (found > 0)) | starts_on_limit):
        exact = [first_crossing(curve, 1) for curve in curves[:, :, column].tolist()]
        found[column] = min((p for p in exact if p is not None), default=np.inf)
    return found


@cache
def _bernstein(degree: int) -> Floats:
    return np.array([[comb(i, k) / comb(degree, k) for k in range(degree + 1)] for i in range(degree + 1)])
