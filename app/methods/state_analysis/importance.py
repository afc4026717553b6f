"""How much each subsystem matters to each severity."""

import numpy as np

from app.methods.state_analysis.diagram import FALSE, Floats
from app.methods.state_analysis.sums import Overrides, Sums


def birnbaum(sums: Sums, overrides: Overrides) -> dict[str, dict[str, float]]:
    """∂frequency/∂PFD by severity and subsystem. It is negative where a failure leads on to another severity.

    At each node it is the chance of reaching the node, times the difference that failing there makes.
    """
    diagram, pfds = sums.diagram, sums.columns(overrides)
    ends, misses = diagram.probabilities(pfds)[:, 0], diagram.probabilities(pfds, FALSE)[:, 0]
    # Of two chances near 1, the complements keep the digits of the difference.
    on_fails, on_works = diagram.if_fails, diagram.if_works
    steps = np.where(ends[on_works] < 0.5, ends[on_fails] - ends[on_works], misses[on_works] - misses[on_fails])
    reach, slopes = np.zeros((len(diagram.level), len(sums.roots))), np.zeros((len(pfds), len(sums.roots)))
    reach[sums.roots, np.arange(len(sums.roots))] = sums.frequency
    for group, (span, works, fails) in zip(diagram.groups, list(diagram.upward(pfds))[::-1], strict=True):
        slopes[list(group)] = np.outer(_others_work(1 - pfds[list(group), 0]), steps[span] @ reach[span])
        np.add.at(reach, on_works[span], reach[span] * works)
        np.add.at(reach, on_fails[span], reach[span] * fails)
    return {
        name: dict(zip(sums.pfds, column, strict=True))
        for name, column in zip(sums.names, (slopes.T + 0.0).tolist(), strict=True)
    }


def _others_work(works: Floats) -> Floats:
    before, after = np.cumprod([1.0, *works[:-1]]), np.cumprod([1.0, *works[:0:-1]])[::-1]
    return np.asarray(before * after)
