"""What the search for the least cost needs of a state analysis."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from app.methods.insight.allocation import Allocation, Changes, Lever, retyped
from app.methods.insight.model import Floats
from app.methods.method import Case
from app.methods.state_analysis.batches import sums_of
from app.methods.state_analysis.diagram import TRUE
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import StateResult


def allocation(case: Case[StateAnalysis], result: StateResult) -> Allocation:
    sums, needed, allocated = sums_of(case), case.hazard.mitigation.needed, result.pfds_at_target or {}
    diagram, rows = sums.diagram, {at: row for at, row in enumerate(sums.mitigation.subsystems) if row.tag in needed}
    weights = sums.frequency * np.array(
        [[limit.weights.get(name, 0) / limit.tolerable for name in sums.names] for limit in result.limits]
    )

    def columns(values: Floats) -> Floats:
        pfds = np.repeat(np.nan_to_num(sums.columns({})), values.shape[1], axis=1)
        pfds[list(rows)] = values
        return pfds

    def least_chances(low: Floats, high: Floats) -> Floats:
        """Each node takes whichever end suits it, which no one set of PFDs can beat."""
        values = np.zeros((len(diagram.level), low.shape[1]))
        values[TRUE] = 1
        for (span, *first), (_, *other) in zip(
            diagram.upward(columns(low)), diagram.upward(columns(high)), strict=True
        ):
            on_works, on_fails = values[diagram.if_works[span]], values[diagram.if_fails[span]]
            values[span] = np.minimum(*(on_works * works + on_fails * fails for works, fails in (first, other)))
        return values

    def floors(low: Floats, high: Floats) -> Floats:
        least = diagram.at_roots(lambda some: least_chances(low[:, some], high[:, some]), sums.roots, low.shape[1])
        return np.asarray(weights @ least)

    def changes(values: Mapping[str, Fraction]) -> Changes:
        found: Changes = {}
        for row in (row for row in rows.values() if row.tag in values):
            path = ("hazard", case.hazard.id, "mitigation", "subsystems", row.id, "pfd")
            found |= retyped(path, row.pfd, row.pfd_to_type(values[row.tag]))
        shared = {
            row.tag: values.get(row.tag, row.whole_pfd or Fraction(0))
            for row in rows.values()
            if row.tag in case.assessment.exact_shares
        }
        for tag, share in _shares(shared).items():
            if share != case.assessment.share(tag).exact:
                found |= retyped(("assessment", case.assessment.id, "shares", tag), case.assessment.share(tag), share)
        return found

    levers = [Lever(row, row.whole_pfd or Fraction(0), allocated.get(row.tag)) for row in rows.values()]
    limits = [limit.label for limit in result.limits]
    return Allocation("PFD", levers, limits, lambda values: weights @ sums.chances(columns(values)), floors, changes)


def _shares(pfds: Mapping[str, Fraction]) -> dict[str, Fraction]:
    """In proportion to the new PFDs, so that the target describes them. The largest takes up the rounding."""
    if not pfds or not all(pfds.values()):
        return {}
    shares = {tag: Fraction(f"{float(pfd / sum(pfds.values())):.3g}") for tag, pfd in pfds.items()}
    largest = max(shares, key=lambda tag: shares[tag])
    return shares | {largest: shares[largest] + 1 - sum(shares.values())}
