"""A value for each SIF, and the PFDs that follow from those values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from app.methods.state_analysis.whole_function import WholeFunction

OUTRIGHT = math.inf
"""The value of a SIF that is not there at all: every subsystem with a share has failed."""


class Allocation(NamedTuple):
    """How a SIF's PFD is split over the subsystems of one mitigation model."""

    sif: str
    hazard: str
    assessment: str
    shares: dict[str, float]
    function: WholeFunction
    is_entered: bool
    """It has no shares of its own, so it claims the entered PFDs, as ceilings."""

    @property
    def entered(self) -> dict[str, float]:
        """The PFDs of the subsystems that its function needs."""
        return {tag: self.function.entered[tag] for tag in self.function.subsystems}


@dataclass
class Structure:
    """What turns a SIF's value into PFDs. The value is p in low demand, and otherwise x = PFH × 8760."""

    hourly: set[str] = field(default_factory=set)
    half_interval: dict[str, float] = field(default_factory=dict)
    """T/2 in years, where it is given."""
    exposure: dict[str, float] = field(default_factory=dict)
    """τ, for those that are not in low demand."""
    by_hazard: dict[str, list[Allocation]] = field(default_factory=dict)
    by_sif: dict[str, list[Allocation]] = field(default_factory=dict)

    def add(self, allocation: Allocation) -> None:
        self.by_hazard.setdefault(allocation.hazard, []).append(allocation)
        self.by_sif.setdefault(allocation.sif, []).append(allocation)

    def value_for(self, sif: str, target: float) -> float:
        """The largest value at which its target is within this PFD, or this rate a year."""
        rows, years = self.by_sif.get(sif, ()), self.half_interval.get(sif, 1.0) if sif in self.hourly else 1.0
        values = [
            row.function.p_for(row.shares, target * years) / years if row.function.has_alternatives else target
            for row in rows
        ]
        return min(values, default=target)

    def behind(self, sif: str) -> set[str]:
        """The SIFs whose values decide this one's whole failure probability."""
        hazards = [allocation.hazard for allocation in self.by_sif.get(sif, ())]
        return {sif, *(allocation.sif for hazard in hazards for allocation in self.by_hazard[hazard])}


class Trial:
    def __init__(self, structure: Structure, values: Mapping[str, float], scaled: str = "") -> None:
        """`scaled` is the SIF whose ceilings count as scaled down in their own models too."""
        self.structure, self.values, self.scaled = structure, values, scaled
        self._budgets: dict[str, dict[str, float]] = {}

    def split(self, allocation: Allocation) -> dict[str, float]:
        """What one SIF alone asks of its subsystems. Outside low demand, p = PFH × T/2."""
        value = self.values[allocation.sif]
        if value == OUTRIGHT:
            return dict.fromkeys(allocation.shares, 1.0)
        if allocation.sif in self.structure.hourly:
            value *= self.structure.half_interval[allocation.sif]
        if allocation.is_entered:
            entered = allocation.function.entered
            return {tag: min(share * value, entered[tag]) for tag, share in allocation.shares.items()}
        return {tag: share * min(value, 1) for tag, share in allocation.shares.items()}

    def budgets(self, hazard: str) -> dict[str, float]:
        """A subsystem with shares in several SIFs takes the smallest."""
        if hazard not in self._budgets:
            self._budgets[hazard] = _smallest([self.split(row) for row in self.structure.by_hazard.get(hazard, ())])
        return self._budgets[hazard]

    def in_model(self, hazard: str) -> dict[str, float]:
        """The budgets as their own model counts them: a ceiling stays as entered, whatever scales it down."""
        rows = self.structure.by_hazard.get(hazard, ())
        return _smallest(
            [row.entered if row.is_entered and row.sif != self.scaled else self.split(row) for row in rows]
        )

    def failure(self, sif: str) -> float:
        """Its PFD on a path. With budgets, that of its whole function, in the hazard where this is largest."""
        if not (allocations := self.structure.by_sif.get(sif)):
            return min(self.values[sif], 1.0)
        return max(row.function.pfd(self.budgets(row.hazard)) for row in allocations)

    def rate(self, sif: str) -> float:
        """Its dangerous failures a year, outside low demand."""
        if sif not in self.structure.by_sif:
            return self.values[sif]
        # With alternatives, the value is only the sum of the budgets.
        own = 0.0 if all(row.function.has_alternatives for row in self.structure.by_sif[sif]) else self.values[sif]
        return max(own, self.failure(sif) / self.structure.half_interval[sif])


def _smallest(splits: list[dict[str, float]]) -> dict[str, float]:
    smallest: dict[str, float] = {}
    for split in splits:
        smallest |= {tag: min(pfd, smallest.get(tag, 1.0)) for tag, pfd in split.items()}
    return smallest
