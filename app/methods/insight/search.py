"""The search for the least cost. Its variables are the decades by which each lever is improved."""

import math
from dataclasses import dataclass

import numpy as np

from app.methods.insight.allocation import Allocation
from app.methods.insight.model import SLACK, Floats, Ints, Progress

_MARGIN = 1e-7
_MOST_BOXES = 20_000


@dataclass(frozen=True)
class Space:
    allocation: Allocation
    entered: Floats
    free: Ints
    reach: Floats
    costs: Floats
    """This and `reach`, in decades, are of the free levers."""

    def values(self, decades: Floats) -> Floats:
        columns = np.repeat(self.entered[:, None], decades.shape[1], axis=1)
        columns[self.free] *= 10**-decades
        return columns

    def ratios(self, decades: Floats) -> Floats:
        return self.allocation.ratios(self.values(decades))

    def floors(self, least: Floats, most: Floats) -> Floats:
        return self.allocation.floors(self.values(most), self.values(least))


def feasible_point(space: Space) -> tuple[Floats | None, bool]:
    """A tolerable point, if one is found; and whether it is proved that there is none.

    Improving a subsystem can move states into a milder severity and break that one's limit, so the best corner
    settles nothing. Boxes are halved until each is ruled out by its floor, or one's corner or centre is tolerable.
    """
    least, most, tried = np.zeros((len(space.reach), 1)), space.reach[:, None].copy(), 0
    while least.shape[1] and (tried := tried + least.shape[1]) < _MOST_BOXES // max(len(space.reach) // 10, 1):
        possible = (space.floors(least, most) <= SLACK).all(axis=0)
        least, most = least[:, possible], most[:, possible]
        if not possible.any():
            break
        points = np.hstack([most, (least + most) / 2])
        if (good := (space.ratios(points) <= SLACK).all(axis=0)).any():
            return points[:, good.argmax()], False
        widest = ((most - least).argmax(axis=0), np.arange(least.shape[1]))
        upper, lower = least.copy(), most.copy()
        upper[widest] = lower[widest] = (least[widest] + most[widest]) / 2
        least, most = np.hstack([least, upper]), np.hstack([lower, most])
    return None, not least.shape[1]


def local_optima(space: Space, known: Floats | None, progress: Progress) -> tuple[list[Floats], int]:
    """The tolerable points that SLSQP ends at, the cheapest first; and how many starts it had."""
    from scipy.optimize import minimize

    size, generator = len(space.reach), np.random.default_rng(61511)
    scattered = generator.random((24 if size <= 12 else 8 if size <= 50 else 1, size)) * space.reach
    starts = [*([] if known is None else [known]), np.zeros(size), space.reach / 2, *scattered]
    weights, found = space.costs / space.costs.max(), [] if known is None else [known]

    def room(decades: Floats) -> Floats:
        return -np.log10(space.ratios(decades[:, None])[:, 0] + 1e-300) - _MARGIN

    def slopes(decades: Floats) -> Floats:
        # A ratio is linear in each value, so its slope in the logarithm is what it loses when that one is perfect.
        columns = space.values(np.repeat(decades[:, None], size + 1, axis=1))
        columns[space.free, np.arange(size)] = 0
        ratios = space.allocation.ratios(columns) + 1e-300
        return np.asarray(1 - ratios[:, :-1] / ratios[:, -1:]).clip(-1e6, 1)

    for done, start in enumerate(starts):
        progress(done / len(starts), f"Search {done + 1} of {len(starts)}")
        end = minimize(
            lambda decades: (float(weights @ decades), weights),
            start,
            jac=True,
            method="SLSQP",
            bounds=[(0, reach) for reach in space.reach],
            constraints={"type": "ineq", "fun": room, "jac": slopes},
            options={"maxiter": 300, "ftol": 1e-11},
        ).x.clip(0, space.reach)
        if room(end).min() >= -_MARGIN - math.log10(SLACK):
            found.append(end)
    return sorted(found, key=lambda decades: float(weights @ decades)), len(starts)
