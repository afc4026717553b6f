"""A LOPA for many values at once, and the causes behind each consequence."""

from fractions import Fraction
from math import prod
from typing import NamedTuple

import numpy as np

from app.methods.insight.model import NONE, SLACK, UNREACHABLE, Floats, Inputs, Model, Targets
from app.methods.insight.reasons import Driver, Reasons
from app.methods.insight.rows import cause_rows, credit_row, severity_row
from app.methods.lopa.chains import Link
from app.methods.lopa.harm import Harm, chance, credit_for, exposure_years, grouped
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.lopa.paths import Path, demand_paths, paths, set_mode
from app.methods.method import Case
from app.model.figures import against_limit, part_of
from app.model.prevention import Consequence
from app.model.typed_numbers import HOURS_PER_YEAR


class _Term(NamedTuple):
    """A path as rows of the inputs."""

    cause: str
    before: list[int]
    after: list[int]
    fixed: float
    """The other SIFs that count at their solved targets."""
    is_guarded: bool

    def demand(self, values: Floats) -> Floats:
        return np.asarray(values[self.before].prod(axis=0))

    def chance(self, values: Floats) -> Floats:
        return np.asarray(values[self.after].prod(axis=0) * self.fixed)


class _Levels(NamedTuple):
    """A row for each limit."""

    guarded: Floats
    unguarded: Floats
    per_failure: Floats
    limit: Floats


def model(case: Case[Lopa], result: LopaResult) -> Model:
    inputs, mode, edge = Inputs(), set_mode(case), case.criteria.band_edge
    groups, years = grouped(case, paths(case)), float(exposure_years(case.sif))
    terms = [[_term(inputs, case, path) for path in group] for group in groups]
    called = [] if mode else [_term(inputs, case, path, False) for path in demand_paths(case) if path.is_guarded]
    limits = [_limit_row(inputs, case, group[0].consequence) for group in groups]
    elsewhere = float(case.context.demand_elsewhere)

    def levels(values: Floats) -> _Levels:
        rows, zero = [], np.zeros(values.shape[1])
        for group in terms:
            own = [(term.cause, term.demand(values), term.chance(values)) for term in group if term.is_guarded]
            by_cause: dict[str, Floats] = {"": zero}
            for cause, _, k in own:
                by_cause[cause] = by_cause.get(cause, zero) + k
            largest = np.max(list(by_cause.values()), axis=0)
            revealed = sum((k * np.minimum(1, demand * years) for _, demand, k in own), zero)
            guarded = sum((demand * k for _, demand, k in own), zero)
            bare = sum((term.demand(values) * term.chance(values) for term in group if not term.is_guarded), zero)
            is_continuous = mode == "continuous"
            rows.append((largest, bare, largest) if is_continuous else (guarded, bare, np.minimum(largest, revealed)))
        guarded, bare, per_failure = np.array(rows).swapaxes(0, 1)
        return _Levels(guarded, bare, per_failure, values[limits])

    def demand(values: Floats) -> Floats:
        by_cause: dict[str, Floats] = {}
        for term in called:
            by_cause[term.cause] = np.maximum(by_cause.get(term.cause, 0), term.demand(values))
        return sum(by_cause.values(), np.full(values.shape[1], elsewhere))

    @np.errstate(divide="ignore", invalid="ignore")
    def targets(values: Floats) -> Targets:
        guarded, bare, per_failure, limit = levels(values)
        room = limit - bare
        blocked = ((bare > limit * SLACK) | ((bare * SLACK >= limit) & (guarded > 0))).any(axis=0)
        gaps = np.where(guarded > 0, guarded / room, 0)
        needs = gaps > (0 if mode == "continuous" else SLACK)
        needless = np.asarray(~needs.any(axis=0))
        is_hourly = (demand(values) > SLACK) | bool(mode)
        hourly = np.where(needs, room / per_failure, np.inf).min(axis=0) / HOURS_PER_YEAR
        target = np.where(blocked, np.nan, np.where(is_hourly, hourly, 1 / gaps.max(axis=0)))
        return Targets.banded(target, is_hourly, edge).but(needless, NONE).but(np.asarray(blocked), UNREACHABLE)

    def ratios(values: Floats) -> dict[str, Floats]:
        guarded, bare, per_failure, limit = levels(values)
        found = {} if mode == "continuous" else {"Without the SIF": (guarded + bare) / limit}
        if result.required_pfd:
            found["With the SIF at its target"] = (guarded * result.required_pfd + bare) / limit
        elif result.required_pfh:
            passed = result.required_pfh * HOURS_PER_YEAR * per_failure
            passed = passed if mode == "continuous" else np.fmin(passed, guarded)
            found["With the SIF at its target"] = (passed + bare) / limit
        return found

    effort = sum(len(term.before) + len(term.after) for group in terms for term in group)
    labels = [Harm(case, group, result.mode or "low").label for group in groups]
    return Model(inputs, targets, labels, ratios, effort=effort)


def _term(inputs: Inputs, case: Case[Lopa], path: Path, is_whole: bool = True) -> _Term:
    def row(link: Link) -> int:
        is_own = any(link.part is factor for factor in path.consequence.modifiers)
        return credit_row(inputs, case, path.consequence if is_own else path.cause, link.part)

    before = []
    if not (path.is_guarded and set_mode(case) == "continuous"):
        before = cause_rows(inputs, case, path.cause) + [row(link) for link in path.links if link.precedes_sif]
    if not is_whole:
        return _Term(path.cause.id, before, [], 1, path.is_guarded)
    after = [link for link in path.links if not link.precedes_sif] + [path.sifs[sif] for sif in path.claims]
    fixed = prod(float(credit_for(case, path, sif) or 0) for sif in path.unclaimed)
    return _Term(path.cause.id, before, list(map(row, after)), fixed, path.is_guarded)


def _limit_row(inputs: Inputs, case: Case[Lopa], row: Consequence) -> int:
    category = case.criteria.category(row.category)
    assert category
    severity = category.severity(row.severity)
    assert severity
    return severity_row(inputs, case, category, severity, "tolerable_frequency")


def reasons(case: Case[Lopa], result: LopaResult) -> list[Reasons]:
    harms = [Harm(case, group, result.mode or "low") for group in grouped(case, paths(case))]
    governing = {scenario.label for scenario in result.scenarios.values() if scenario.governs}
    return [_reasons(case, harm, harm.label in governing) for harm in harms]


def _reasons(case: Case[Lopa], harm: Harm, governs: bool) -> Reasons:
    names = {cause.id: f"Cause {number}" for number, cause in enumerate(case.hazard.causes, 1)}
    shares: dict[str, Fraction] = {}
    for path in harm.paths:
        demand = Fraction(1) if harm.mode == "continuous" and path.is_guarded else path.demand
        shares[path.cause.id] = shares.get(path.cause.id, Fraction(0)) + demand * chance(case, path)
    whole = sum(shares.values(), Fraction(0))
    drivers = [
        Driver(label=names.get(cause, "The SIF fails"), part=float(share / (whole or 1)))
        for cause, share in shares.items()
    ]
    drivers.sort(key=lambda driver: -driver.part)
    sentence = f"Without the SIF, {harm.label} is at {against_limit(float(whole / harm.limit))}."
    if harm.mode == "continuous":
        part = part_of(float(harm.largest_chance))
        sentence = f"The SIF's own failure is the cause, and {part} of its failures lead to {harm.label}."
    if whole and len(drivers) > 1:
        sentence += f" {drivers[0].label} is behind {part_of(drivers[0].part)} of it."
    return Reasons(outcome=harm.label, governs=governs, sentence=sentence, drivers=drivers)
