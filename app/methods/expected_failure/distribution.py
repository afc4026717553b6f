"""The whole distribution of the consequence, for its picture. No target depends on it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.methods.expected_failure.inputs import Degree, ExpectedFailure
from app.methods.expected_failure.network import Network
from app.methods.insight.model import Floats
from app.model.mitigation import Subsystem

BINS = 50
DRAWS = 50_000
_MOST_STATES = 20_000
_LEAST_DRAWS = 200
_MOST_OPERATIONS = 20_000_000

Outcomes = tuple[Floats, Floats]
"""Degrees of failure, and their probabilities."""


class Spread(NamedTuple):
    low: float
    high: float
    chances: list[float]
    """Of the consequence falling in each of equal bins from low to high."""
    means: list[float]
    """The mean consequence within each bin, where its bar stands."""
    is_sampled: bool
    draws: int = DRAWS


def spread(inputs: ExpectedFailure, network: Network) -> Spread:
    """Exact while the distinct states are few; otherwise from seeded draws."""
    own = [_outcomes(inputs.degree(row.tag), row) for row in network.subsystems]
    own += [(np.zeros(1), np.ones(1))] * len(network.limited)
    outcomes = [_within_reach(*pair) for pair in zip(own, map(float, network.ceilings), strict=True)]
    unmitigated, chances, draws = (_by_diagram if network.with_alternatives else _by_products)(network, outcomes)
    spans = [span for span in inputs.spans(network.mitigation) if span.share]
    least, greatest = min(span.least.known for span in spans), max(span.greatest.known for span in spans)
    ends = [[float((end.known - least) / (greatest - least)) for end in (row.least, row.greatest)] for row in spans]
    places = np.concatenate([start + (stop - start) * unmitigated for start, stop in ends])
    chances = np.concatenate([float(span.share) * chances for span in spans])
    binned, moments = (
        np.histogram(places.clip(0, 1), BINS, range=(0, 1), weights=weights)[0]
        for weights in (chances, chances * places)
    )
    low, high = float(least), float(greatest)
    means = low + (high - low) * (moments / np.where(binned > 0, binned, 1))
    return Spread(low, high, binned.tolist(), means.tolist(), draws > 0, draws)


def _within_reach(outcomes: Outcomes, ceiling: float) -> Outcomes:
    """Beyond its coverage or effectiveness, a part fails wholly."""
    if ceiling == 1:
        return outcomes
    degrees, merged = np.unique(np.append(outcomes[0], 1), return_inverse=True)
    return degrees, np.bincount(merged, np.append(outcomes[1] * ceiling, 1 - ceiling)).astype(float)


def _by_products(network: Network, outcomes: list[Outcomes]) -> tuple[Floats, Floats, int]:
    """Each state's Σ u·(1 − s), its probability, and the number of draws if it is not exact."""
    needed = np.zeros((len(outcomes), len(network.functions)), bool)
    for column, rows in enumerate(network.parts.values()):
        needed[rows, column] = True
    parts = [(needed_by, *own) for needed_by, own in zip(needed, outcomes, strict=True)]
    exact = _enumerated(parts, len(network.functions))
    successes, chances = exact or _sampled(parts, len(network.functions))
    return 1 - successes @ np.array([float(weight) for weight in network.weights]), chances, 0 if exact else DRAWS


def _by_diagram(network: Network, outcomes: list[Outcomes]) -> tuple[Floats, Floats, int]:
    """The same where there are alternatives. A large diagram gets fewer draws, so that an edit stays quick."""
    draws = min(max(_MOST_OPERATIONS // max(network.effort, 1), _LEAST_DRAWS), DRAWS)
    if math.prod(len(degrees) for degrees, _ in outcomes) > min(_MOST_STATES, draws):
        generator = np.random.default_rng(61508)
        losses = np.array([generator.choice(degrees, draws, p=odds / odds.sum()) for degrees, odds in outcomes])
        return network.unmitigated(losses), np.full(draws, 1 / draws), draws
    losses, chances = np.zeros((0, 1)), np.ones(1)
    for degrees, odds in outcomes:
        losses = np.vstack([np.repeat(losses, len(degrees), axis=1), np.tile(degrees, len(chances))])
        chances = np.outer(chances, odds).ravel()
    return network.unmitigated(losses), chances, 0


def _outcomes(degree: Degree, subsystem: Subsystem) -> Outcomes:
    """Where only the mean is known, it is the one outcome."""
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
