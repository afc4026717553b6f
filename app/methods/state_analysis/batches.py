"""A state analysis for many values at once."""

import numpy as np

from app.methods.insight.model import INCOMPLETE, NONE, SLACK, UNREACHABLE, Floats, Inputs, Ints, Model, Targets
from app.methods.insight.rows import event_frequency, severity_row
from app.methods.method import Case
from app.methods.state_analysis.budgets import free_shares, held_budgets
from app.methods.state_analysis.chance_rows import ChanceRows
from app.methods.state_analysis.crossings import first_crossings
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import COLLECTIVE, StateResult
from app.methods.state_analysis.sums import Sums
from app.methods.state_analysis.whole_function import WholeFunction

_NAMES = {"incomplete": "Needs a test interval"}


def sums_of(case: Case[StateAnalysis]) -> Sums:
    """For a case whose result has frequencies."""
    sums = Sums.of(case.hazard.mitigation, case.criteria)
    assert sums
    return sums


def model(case: Case[StateAnalysis], result: StateResult) -> Model:
    batch = _Batch(case, result)
    effort = len(batch.sums.diagram.level) * (len(batch.shares) + 3)
    return Model(
        batch.inputs,
        batch.targets,
        [limit.label for limit in result.limits],
        batch.ratios,
        batch.singly,
        effort,
        _NAMES,
    )


class _Batch:
    def __init__(self, case: Case[StateAnalysis], result: StateResult) -> None:
        self.case, self.result, self.sums = case, result, sums_of(case)
        self._entered: Floats = np.empty(0)
        self._ends: dict[int, Floats] = {}
        self.inputs = inputs = Inputs()
        self.frequency = event_frequency(inputs, case)
        mitigation, assessment = case.hazard.mitigation, case.assessment
        shared, self.whole = assessment.exact_shares, None
        self.chances = ChanceRows(inputs, case, self.sums)
        if shared and result.has_alternatives:
            self.whole = WholeFunction.of(mitigation, assessment.function)
        free, held = free_shares(case), held_budgets(case) if shared else {}
        self.shared = [index for index, row in enumerate(mitigation.subsystems) if row.tag in free]
        self.held = {index: held[row.tag] for index, row in enumerate(mitigation.subsystems) if row.tag in held}
        self.shares = {
            tag: inputs.row(f"the share of {tag}", assessment.share(tag), assessment, "shares", tag, whole="shares")
            for tag in (row.tag for row in mitigation.subsystems if row.tag in shared)
        }
        self.free = {tag: row for tag, row in self.shares.items() if tag in free}
        self.demand_elsewhere = float(case.context.demand_elsewhere)
        ends = self.sums.ends
        self.limits = [severity_row(inputs, case, end.category, end.severity, "tolerable_frequency") for end in ends]
        weighted = ends if assessment.criterion == COLLECTIVE else []
        self.weights = [severity_row(inputs, case, end.category, end.severity, "weight") for end in weighted]
        self.by_category = [[at for at, end in enumerate(ends) if end.category is own] for own in self.sums.categories]
        hours = case.sif.proof_test_hours
        self.hours = (
            inputs.row("the proof test interval", hours, case.sif, "proof_test_hours") if hours.filled else None
        )

    def _columns(self, values: Floats, shared: Floats | float | None = None) -> Floats:
        pfds = self.chances.columns(values)
        if shared is not None:
            pfds[self.shared] = shared
            for index, budget in self.held.items():
                pfds[index] = budget
        return pfds

    def _ratios(self, values: Floats, chances: Floats) -> Floats:
        """Of chances by severity, term and column, to levels over limits by limit, term and column."""
        limits, frequencies = values[self.limits, None], chances * self.frequency(values)
        if self.weights:
            limits, frequencies = (
                np.array([weighted[rows].sum(axis=0) for rows in self.by_category])
                for weighted in (limits * values[self.weights, None], frequencies * values[self.weights, None])
            )
        return np.asarray(frequencies / limits)

    def _terms(self, values: Floats) -> Floats:
        """All that a target needs from the diagram: the polynomials, and last the chances with the SIF lost."""
        lost = self.sums.chances(self._columns(values, 1.0))[:, None]
        if not self.shares:
            return lost
        shares = {tag: values[row] for tag, row in self.free.items()}
        return np.concatenate([self.sums.polynomials(self._columns(values, 0.0), shares), lost], axis=1)

    def targets(self, values: Floats) -> Targets:
        return self._targets(values, self._terms(values))

    def singly(self, values: Floats, rows: Ints) -> Targets:
        """The terms are linear in most chances, so the two ends of one give them for any value."""
        moved = np.unique(rows[np.isin(rows, self.chances.linear)])
        if not self._entered.size or not set(moved) <= self._ends.keys():
            entered = np.array([float(given.quantity.known) for given in self.inputs])
            corners = np.repeat(entered[:, None], 2 * len(moved) + 1, axis=1)
            corners[np.repeat(moved, 2), np.arange(2 * len(moved))] = np.tile([0, 1], len(moved))
            found = self._terms(corners)
            self._entered = found[..., -1:]
            self._ends = {row: found[..., 2 * at : 2 * at + 2] for at, row in enumerate(moved)}
        terms = np.repeat(self._entered, len(rows), axis=2)
        for row in moved:
            pfd = values[row, rows == row]
            terms[..., rows == row] = self._ends[row] @ np.array([1 - pfd, pfd])
        if (reshared := np.isin(rows, [*self.shares.values(), *self.chances.curved])).any():
            terms[..., reshared] = self._terms(values[:, reshared])
        return self._targets(values, terms)

    def _targets(self, values: Floats, terms: Floats) -> Targets:
        ratios = self._ratios(values, terms)
        can_be_lost = ratios[:, -1].max(axis=0) <= SLACK
        if not self.shares:
            return Targets.of_verdict(can_be_lost)
        first = first_crossings(ratios[:, :-1])
        is_hourly = (self.frequency(values) + self.demand_elsewhere > SLACK) | bool(self.case.context.mode)
        hours = np.nan if self.hours is None else values[self.hours]
        target = self._target(values, np.minimum(first, 1)) * np.where(is_hourly, 2 / hours, 1)
        return (
            Targets.banded(target, is_hourly, self.case.criteria.band_edge)
            .but(np.isinf(first) & can_be_lost, NONE)
            .but(is_hourly & (self.hours is None), INCOMPLETE)
            .but(first == 0, UNREACHABLE)
        )

    def _target(self, values: Floats, p: Floats) -> Floats:
        if not self.whole:
            return p
        budgets = np.zeros((len(self.sums.pfds), len(p)))
        budgets[self.shared] = values[list(self.free.values())] * p
        for index, budget in self.held.items():
            budgets[index] = budget if self.sums.variables[index].label in self.shares else 0
        return self.whole.pfds(budgets)

    def ratios(self, values: Floats) -> dict[str, Floats]:
        conditions = {"With the PFDs as entered": self._columns(values)}
        if self.result.p:
            allocated = values[list(self.free.values())] * self.result.p
            conditions["With the SIF at its target"] = self._columns(values, allocated)
        return {name: self._ratios(values, self.sums.chances(pfds)[:, None])[:, 0] for name, pfds in conditions.items()}
