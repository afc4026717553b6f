"""The whole distribution of the consequence, for its picture. No target depends on it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.methods.expected_failure.inputs import Degree, ExpectedFailure
from app.methods.insight.model import Floats
from app.model.mitigation import Function, Subsystem

BINS = 50
DRAWS = 50_000
_MOST_STATES = 20_000


class Spread(NamedTuple):
    low: float
    high: float
    chances: list[float]
    """Of the consequence falling in each of equal bins from low to high."""
    means: list[float]
    """The mean consequence within each bin, where its bar stands."""
    is_sampled: bool


def spread(inputs: ExpectedFailure, subsystems: list[Subsystem], functions: list[Function]) -> Spread:
    """Exact while the distinct states are few; otherwise from seeded draws."""
    parts = [
        (np.array([row.tag in function.needs for function in functions]), *_outcomes(inputs.degree(row.tag), row))
        for row in subsystems
    ]
    exact = _enumerated(parts, len(functions))
    successes, chances = exact or _sampled(parts, len(functions))
    unmitigated = 1 - successes @ np.array([float(inputs.contribution(function.tag).known) for function in functions])
    binned, moments = (
        np.histogram(unmitigated.clip(0, 1), BINS, range=(0, 1), weights=weights)[0]
        for weights in (chances, chances * unmitigated)
    )
    low, high = float(inputs.consequence_min.known), float(inputs.consequence_max.known)
    means = low + (high - low) * (moments / np.where(binned > 0, binned, 1))
    return Spread(low, high, binned.tolist(), means.tolist(), not exact)


def _outcomes(degree: Degree, subsystem: Subsystem) -> tuple[Floats, Floats]:
    """Degrees of failure and their probabilities. Where only the mean is known, it is the one outcome."""
    mean = float(degree.mean(subsystem))
    if degree.kind == "distribution":
        points = np.array([[float(point.degree.known), float(point.probability.known)] for point in degree.points])
        return points[:, 0], points[:, 1] / points[:, 1].sum()
    if degree.kind not in ("pfd", "modules"):
        return np.array([mean]), np.ones(1)
    count = int(degree.count.known) if degree.kind == "modules" else 1
    chances = [math.comb(count, down) * mean**down * (1 - mean) ** (count - down) for down in range(count + 1)]
    return np.arange(count + 1) / count, np.array(chances)


Part = tuple[NDArray[np.bool_], Floats, Floats]


def _enumerated(parts: list[Part], functions: int) -> tuple[Floats, Floats] | None:
    successes, chances = np.ones((1, functions)), np.ones(1)
    for needed_by, degrees, likelihoods in parts:
        if len(chances) * len(degrees) > _MOST_STATES:
            return None
        grown = (successes[:, None, :] * (1 - np.outer(degrees, needed_by))).reshape(-1, functions)
        successes, merged = np.unique(grown.round(12), axis=0, return_inverse=True)
        chances = np.bincount(merged.ravel(), np.outer(chances, likelihoods).ravel()).astype(float)
    return successes, chances


def _sampled(parts: list[Part], functions: int) -> tuple[Floats, Floats]:
    generator, successes = np.random.default_rng(61508), np.ones((functions, DRAWS))
    for needed_by, degrees, likelihoods in parts:
        successes[needed_by] *= 1 - generator.choice(degrees, DRAWS, p=likelihoods / likelihoods.sum())
    return successes.T, np.full(DRAWS, 1 / DRAWS)
