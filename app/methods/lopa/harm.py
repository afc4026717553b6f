"""The harm that one limit applies to, and the part of it that the SIF can lower."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from app.methods.lopa.paths import Path
from app.methods.method import Case
from app.model.sif import Sif
from app.model.typed_numbers import HOURS_PER_YEAR


def exposure_years(sif: Sif) -> Fraction:
    """τ: how long a failure waits, on average, for the proof test. It is taken as at least a year."""
    return max(Fraction(1), (sif.proof_test_hours.exact or Fraction(0)) / HOURS_PER_YEAR / 2)


def credit_for(case: Case[Any], path: Path, sif: str) -> Fraction | None:
    """Another SIF's claim on this path, or else its solved target."""
    context = case.context
    known = path.sifs[sif].probability.exact, context.path_pfds.get((sif, path.cause.id, path.consequence.id))
    return next((pfd for pfd in known if pfd is not None), context.pfds.get(sif))


def chance(case: Case[Any], path: Path) -> Fraction:
    """k: that a demand leads to the consequence when this SIF has failed."""
    return prod((credit_for(case, path, sif) or Fraction(0) for sif in path.sifs), start=path.after)


@dataclass(frozen=True)
class Harm:
    """One severity of a hazard, or one path where the limit applies to each cause."""

    case: Case[Any]
    paths: list[Path]
    mode: str

    @property
    def category(self) -> str:
        return self.paths[0].consequence.category

    @property
    def label(self) -> str:
        first = self.paths[0]
        is_alone = self.case.criteria.limit_basis == "cause" and len(self.case.hazard.causes) > 1
        return ": ".join(first.outcome) + (f" from {self.case.hazard.cause_label(first.cause)}" if is_alone else "")

    @cached_property
    def limit(self) -> Fraction:
        return self.case.criteria.limit(*self.paths[0].outcome).known

    @cached_property
    def unguarded(self) -> Fraction:
        """The frequency over the paths that the SIF is not on."""
        return _sum(path.demand * chance(self.case, path) for path in self.paths if not path.is_guarded)

    @cached_property
    def guarded(self) -> Fraction:
        """The frequency over its paths if it always failed. In continuous mode, for one failure a year."""
        if self.mode == "continuous":
            return self.largest_chance
        return _sum(path.demand * chance(self.case, path) for path in self.paths if path.is_guarded)

    @cached_property
    def room(self) -> Fraction:
        room = self.limit - self.unguarded
        # Another SIF's solved target is a float, which may fill the limit to its last digit.
        return Fraction(0) if self.is_inexact and abs(room) < self.limit / 10**12 else room

    @cached_property
    def is_inexact(self) -> bool:
        return any(path.unclaimed for path in self.paths)

    @property
    def is_out_of_reach(self) -> bool:
        return self.room < 0 or (self.room == 0 and self.guarded > 0)

    @cached_property
    def gap(self) -> Fraction:
        """The reduction that the SIF must give. For one that is not out of reach."""
        return self.guarded / self.room if self.guarded else Fraction(0)

    @cached_property
    def largest_chance(self) -> Fraction:
        """The largest k of any cause."""
        by_cause: dict[str, Fraction] = {}
        for path in (path for path in self.paths if path.is_guarded):
            by_cause[path.cause.id] = by_cause.get(path.cause.id, Fraction(0)) + chance(self.case, path)
        return max(by_cause.values(), default=Fraction(0))

    @cached_property
    def revealed(self) -> Fraction:
        """Σ k × min(1, d·τ): a rare cause meets only those failures that come in its time."""
        years = exposure_years(self.case.sif)
        return _sum(
            chance(self.case, path) * min(Fraction(1), path.demand * years) for path in self.paths if path.is_guarded
        )

    @property
    def per_failure(self) -> Fraction:
        """Outside low demand, the harm that one dangerous failure of the SIF leads to."""
        return self.largest_chance if self.mode == "continuous" else min(self.largest_chance, self.revealed)


def grouped(case: Case[Any], found: Iterable[Path]) -> list[list[Path]]:
    """The paths whose frequencies add up against one limit."""
    groups: dict[object, list[Path]] = {}
    for path in found:
        groups.setdefault(path if case.criteria.limit_basis == "cause" else path.outcome, []).append(path)
    return list(groups.values())


def _sum(values: Iterable[Fraction]) -> Fraction:
    return sum(values, Fraction(0))
