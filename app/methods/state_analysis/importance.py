"""How much each subsystem matters to each severity."""

import math

import numpy as np

from app.methods.state_analysis.sums import Overrides, Sums


def birnbaum(sums: Sums, overrides: Overrides) -> dict[str, dict[str, float]]:
    """∂frequency/∂PFD by severity and subsystem. It is negative where a failure leads on to another severity.

    At each node it is the chance of reaching the node, times the difference that failing there makes.
    """
    diagram, pfds = sums.diagram, sums.columns(overrides)
    ends, misses = diagram.probabilities(np.repeat(pfds, 2, axis=1), misses=[1]).T
    # Of two chances near 1, the complements keep the digits of the difference.
    on_fails, on_works = diagram.if_fails, diagram.if_works
    steps = np.where(ends[on_works] < 0.5, ends[on_fails] - ends[on_works], misses[on_works] - misses[on_fails])
    count, works = len(sums.roots), (1 - pfds[:, 0]).tolist()
    reach, slopes = np.zeros((len(diagram.level), count)), np.zeros((len(pfds), count))
    reach[sums.roots, np.arange(count)] = sums.frequency
    # One flat index for each node and severity, since `add.at` is quick only in one dimension.
    children = np.column_stack([on_works, on_fails])[:, :, None] * count + np.arange(count)
    for group, (span, *chances) in zip(diagram.groups, list(diagram.upward(pfds))[::-1], strict=True):
        slope = steps[span] @ reach[span]
        for index in group:
            slopes[index] = slope * math.prod(works[other] for other in group if other != index)
        np.add.at(reach.reshape(-1), children[span].ravel(), (reach[span, None] * np.array(chances)).ravel())
    return {
        name: {row.label: slope for row, slope in zip(sums.variables, column, strict=True) if row.kind != "size"}
        for name, column in zip(sums.names, (slopes.T + 0.0).tolist(), strict=True)
    }
