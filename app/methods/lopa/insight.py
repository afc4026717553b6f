"""A LOPA for many values at once, and the causes behind each consequence."""

from fractions import Fraction

import numpy as np

from app.methods.insight.model import NONE, SLACK, Floats, Inputs, Model, Targets
from app.methods.insight.reasons import Driver, Reasons
from app.methods.insight.rows import cause_row, credit_row, severity_row
from app.methods.lopa.chains import OWN_FAILURE, counted_causes, links, product
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Case
from app.model.figures import against_limit, part_of
from app.model.prevention import Cause, Consequence
from app.model.typed_numbers import HOURS_PER_YEAR


def model(case: Case[Lopa], result: LopaResult) -> Model:
    inputs, mode, consequences = Inputs(), case.assessment.mode, case.hazard.consequences

    def chain(row: Cause | Consequence, only_before: bool = False) -> set[int]:
        own = [cause_row(inputs, case, row)] if isinstance(row, Cause) and row is not OWN_FAILURE else []
        chosen = [link for link in links(row, case.layers) if link.precedes_sif or not only_before]
        return {*own, *(credit_row(inputs, case, row, link.part) for link in chosen)}

    def limit(row: Consequence) -> int:
        category = case.criteria.category(row.category)
        assert category
        severity = category.severity(row.severity)
        assert severity
        return severity_row(inputs, case, category, severity, "tolerable_frequency")

    causes = [chain(cause) for cause in counted_causes(case)]
    demands = [sorted(chain(cause, only_before=True)) for cause in counted_causes(case)]
    scenarios = [
        ([sorted(cause | own) for cause in causes], limit(row)) for row in consequences for own in [chain(row)]
    ]

    def total(values: Floats, terms: list[list[int]]) -> Floats:
        return sum((values[rows].prod(axis=0) for rows in terms), np.zeros(values.shape[1]))

    def gaps(values: Floats) -> Floats:
        return np.array([total(values, terms) / values[tolerable] for terms, tolerable in scenarios])

    def targets(values: Floats) -> Targets:
        gap, demand = gaps(values).max(axis=0), total(values, demands)
        is_hourly = (demand > SLACK) | bool(mode)
        target = np.where(is_hourly, demand / gap / HOURS_PER_YEAR, 1 / gap)
        needless = gap <= (0 if mode == "continuous" else SLACK)
        return Targets.banded(target, is_hourly, case.criteria.band_edge).but(needless, NONE)

    def ratios(values: Floats) -> dict[str, Floats]:
        unaided = gaps(values)
        found = {} if mode == "continuous" else {"Without the SIF": unaided}
        if result.required_pfd:
            found["With the SIF at its target"] = unaided * result.required_pfd
        elif result.required_pfh:
            passed = result.required_pfh * HOURS_PER_YEAR / total(values, demands)
            found["With the SIF at its target"] = unaided * (passed if mode == "continuous" else np.fmin(passed, 1))
        return found

    effort = sum(len(rows) for terms, _ in scenarios for rows in terms)
    return Model(inputs, targets, [result.scenarios[row.id].label for row in consequences], ratios, effort=effort)


def reasons(case: Case[Lopa], result: LopaResult) -> list[Reasons]:
    return [_reasons(case, result, row) for row in case.hazard.consequences]


def _reasons(case: Case[Lopa], result: LopaResult, row: Consequence) -> Reasons:
    scenario, causes = result.scenarios[row.id], counted_causes(case)
    shares = [cause.frequency.known * product(links(cause, case.layers) + links(row, case.layers)) for cause in causes]
    whole = sum(shares, Fraction(0))
    drivers = [
        Driver(label=cause.name or f"Cause {number}", part=float(share / (whole or 1)))
        for number, (cause, share) in enumerate(zip(causes, shares, strict=True), 1)
    ]
    drivers.sort(key=lambda driver: -driver.part)
    sentence = f"Without the SIF, {scenario.label} is at {against_limit(scenario.gap)}."
    if case.assessment.mode == "continuous":
        part = part_of(float(whole))
        sentence = f"The SIF's own failure is the cause, and {part} of its failures lead to {scenario.label}."
    if whole and len(drivers) > 1:
        sentence += f" “{drivers[0].label}” is behind {part_of(drivers[0].part)} of it."
    return Reasons(outcome=scenario.label, governs=scenario.governs, sentence=sentence, drivers=drivers)
