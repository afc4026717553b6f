"""How far degrees of failure may be multiplied together, and the PFD that this leaves the SIF's equipment."""

from collections.abc import Callable

import numpy as np

from app.methods.expected_failure.network import Network
from app.methods.insight.model import Flags, Floats

HALVINGS = 64
_LEAST = 1e-290


def largest_scales(
    level: Callable[[Floats], Floats], degrees: Floats, rows: list[int], limit: Floats | float, top: Floats
) -> Floats:
    """For each column, the largest k up to `top` at which `level` is within `limit`, with these rows times k."""

    def holds(scales: Floats) -> Flags:
        scaled = degrees.copy()
        scaled[rows] *= scales
        return level(scaled) <= limit

    good, bad = top * _LEAST, top
    is_reached = holds(good)
    for _ in range(HALVINGS):
        middle = np.sqrt(good) * np.sqrt(bad)
        is_met = holds(middle)
        good, bad = np.where(is_met, middle, good), np.where(is_met, bad, middle)
    return np.where(holds(top), top, np.where(is_reached, good, 0))


class OneFunction:
    """A network of one contributing function, whose PFD is its equipment's: before coverage and effectiveness."""

    def __init__(self, network: Network, degrees: Floats, ceilings: Floats | None = None) -> None:
        self.network, self.degrees = network, degrees
        self.ceilings = network.float_ceilings if ceilings is None else ceilings
        self.floor = self._whole(np.zeros_like(degrees))

    @staticmethod
    def needs_search(network: Network) -> bool:
        """With alternatives, what coverage and effectiveness cost depends on which subsystems fail."""
        has_ceilings = network.limited or any(row.coverage.filled for row in network.subsystems)
        return bool(network.with_alternatives and has_ceilings and network.subsystems)

    def pfd_for(self, unmitigated: Floats | float) -> Floats:
        """The largest at which the function as a whole fails by no more than this."""
        in_series = np.asarray((unmitigated - self.floor) / (1 - self.floor))
        return self._converted(unmitigated, self._whole, self._equipment, in_series)

    def unmitigated_at(self, pfd: float) -> Floats:
        return self._converted(pfd, self._equipment, self._whole, self.floor + (1 - self.floor) * pfd)

    def _whole(self, degrees: Floats) -> Floats:
        return self.network.unmitigated(self.network.losses(degrees, self.ceilings))

    def _equipment(self, degrees: Floats) -> Floats:
        return self.network.unmitigated(self.network.losses(degrees, np.ones_like(self.ceilings)))

    def _converted(
        self,
        value: Floats | float,
        given: Callable[[Floats], Floats],
        wanted: Callable[[Floats], Floats],
        in_series: Floats,
    ) -> Floats:
        if not self.needs_search(self.network):
            return in_series
        # Where the degrees entered cannot make it fail, they give no proportions, and all count alike.
        degrees = np.where(self._equipment(self.degrees) > 0, self.degrees, 1.0)
        # A degree stops at 1 and the others go on, or one poor spare would make the target needlessly strict.
        top = 1 / np.where(degrees > 0, degrees, 1).min(axis=0)
        scaled = degrees * largest_scales(given, degrees, list(range(len(degrees))), value, top)
        return np.where(self._equipment(degrees) > 0, wanted(scaled), in_series)
