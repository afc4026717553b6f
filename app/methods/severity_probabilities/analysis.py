"""The frequency of each severity and the risk, against their limits."""

from collections.abc import Iterator
from fractions import Fraction

from pydantic import Field

from app.methods.limit_checks import limit_findings
from app.methods.lopa.findings import credit_findings
from app.methods.method import Case
from app.methods.mitigation_checks import cause_gaps, criteria_gaps, frequency_gaps, size_gaps, sums_to_one
from app.methods.result import Finding, Result, Step, as_float
from app.methods.severity_probabilities.inputs import Column, SeverityProbabilities
from app.methods.state_analysis.outcome import COLLECTIVE, Limit
from app.methods.working import multiplied, paired, repeated, worked
from app.model.criteria import Category
from app.model.figures import figure_beside
from app.model.text import listed

_NO_SIL = "This method has no model of the SIF, so it gives no SIL."
_COLLECTIVE = "The collective criterion lets room under one severity's limit make up for excess over another's."


class SeverityResult(Result, arbitrary_types_allowed=True):
    probabilities: dict[str, float] | None = None
    """Of each severity in one event, over all its sizes."""
    frequencies: dict[str, float] | None = None
    expected_consequence: float | None = None
    risk: float | None = None
    tolerable_risk: float | None = None
    """These three need a weight for every severity."""
    tolerable: bool | None = None
    exceeded: list[str] = []
    """The severities that are over their own limits, whichever the criterion."""

    limits: list[Limit] = Field(default=[], exclude=True)
    """Those of the criterion."""
    severity_limits: list[Limit] = Field(default=[], exclude=True)

    @property
    def is_intolerable(self) -> bool:
        return self.tolerable is False


def evaluate(case: Case[SeverityProbabilities]) -> SeverityResult:
    """The frequency of each severity, and the risk, from the team's probabilities.

    Equation, where w is the event's frequency and c is a severity's weight:
        Pr(severity) = Σ share × Pr(severity, given the size), over the sizes of the event
        frequency of a severity = w × Pr(severity)
        risk = w × Σ Pr(severity) × c
        tolerable risk = Σ limit × c

    It is tolerable if each severity is within its limit or, by the collective criterion, if the risk is.

    Units: frequencies are per year. Weights are in any one unit, and a risk is in that unit per year.

    Source: H. Jahanian, "PFD or PDF: Rethinking the Probability of Failure in Mitigation Safety Functions", equation
    5. The source names the sizes as "the fourth element", and gives no equation for them.

    Example, by hand: a tunnel has 0.01 fires a year, and a fatality is tolerated 1e-5 times a year. Nine fires in ten
    are of cars, and kill with a probability of 1e-4. The rest are of lorries, and kill with 0.02. So a fatality has
    a frequency of 0.01 × (0.9 × 1e-4 + 0.1 × 0.02) = 2.09e-5 a year.

    >>> from app.exchange.examples.worked import small_case
    >>> sizes = [{"tag": "Car", "share": 0.9}, {"tag": "Lorry", "share": 0.1}]
    >>> hazard = {"mitigation": {"frequency": 0.01, "category": "Safety", "sizes": sizes}}
    >>> car = {"Safety": {"severities": {"Fatality": 1e-4}, "no_harm": 0.9999}}
    >>> lorry = {"Safety": {"severities": {"Fatality": 0.02}, "no_harm": 0.98}}
    >>> result = evaluate(small_case("severity-probabilities", hazard, sizes={"Car": car, "Lorry": lorry}))
    >>> result.frequencies, result.verdict
    ({'Fatality': 2.09e-05}, 'Not tolerable')
    """
    mitigation, is_collective = case.hazard.mitigation, case.assessment.criterion == COLLECTIVE
    category = case.criteria.category(mitigation.category)
    findings = [*credit_findings(case), *limit_findings(case.criteria, [mitigation.category])]
    if (missing := list(_gaps(case))) or not category:
        return SeverityResult.incomplete(missing, findings=findings)
    events, probabilities = mitigation.frequency.known, chances(case)
    limits = {row.name: row.tolerable_frequency.known for row in category.severities}
    exceeded = [name for name in category.worst_first if events * probabilities[name] > limits[name]]
    each = [Limit(name, {name: 1.0}, as_float(limit)) for name, limit in limits.items()]
    result = SeverityResult(
        probabilities={name: as_float(chance) for name, chance in probabilities.items()},
        frequencies={name: as_float(events * chance) for name, chance in probabilities.items()},
        demand_rate=as_float(events),
        tolerable=not exceeded,
        exceeded=exceeded,
        limits=each,
        severity_limits=each,
        findings=findings,
        working=list(_frequency_steps(events, probabilities, case.assessment.columns(mitigation))),
    )
    if not any(criteria_gaps(category, weighted=True)):
        result = _with_risk(result, category, events, probabilities, is_collective)
    verdict = "Tolerable" if result.tolerable else "Not tolerable"
    return result.model_copy(update={"verdict": verdict, "summary": f"{_standing(result, is_collective)} {_NO_SIL}"})


def chances(case: Case[SeverityProbabilities]) -> dict[str, Fraction]:
    """Of each severity in one event. Its inputs must be complete."""
    mitigation = case.hazard.mitigation
    category, columns = case.criteria.category(mitigation.category), case.assessment.columns(mitigation)
    return {row.name: paired(_terms(columns, row.name)) for row in (category.severities if category else ())}


def _terms(columns: list[Column], severity: str) -> list[Fraction]:
    return [term for row in columns for term in (row.share, row.estimate.probability(severity).exact or Fraction(0))]


def _frequency_steps(events: Fraction, probabilities: dict[str, Fraction], columns: list[Column]) -> Iterator[Step]:
    for name, chance in probabilities.items():
        if columns[0].size:
            pattern = repeated("{} × {}", "+", len(columns))
            yield worked(f"Probability of {name}, over the sizes", pattern, _terms(columns, name), paired)
        yield worked(f"Frequency of {name}", "{} × {}", [events, chance], multiplied, " a year")


def _with_risk(
    result: SeverityResult,
    category: Category,
    events: Fraction,
    probabilities: dict[str, Fraction],
    is_collective: bool,
) -> SeverityResult:
    rows, pattern = category.severities, repeated("{} × {}", "+", len(category.severities))
    terms = [term for row in rows for term in (probabilities[row.name], row.weight.known)]
    allowed = [term.known for row in rows for term in (row.tolerable_frequency, row.weight)]
    expected, limit = paired(terms), category.collective_limit
    update: dict[str, object] = {
        "expected_consequence": as_float(expected),
        "risk": as_float(events * expected),
        "tolerable_risk": as_float(limit),
        "working": [
            *result.working,
            worked("Expected consequence: Σ probability × weight", pattern, terms, paired),
            worked("Risk", "{} × {}", [events, expected], multiplied, " a year"),
            worked("Tolerable risk: Σ limit × weight", pattern, allowed, paired, " a year"),
        ],
    }
    if is_collective:
        weights = {row.name: as_float(row.weight.known) for row in rows}
        update["limits"] = [Limit(COLLECTIVE, weights, as_float(limit), is_collective=True)]
        update |= {"tolerable": events * expected <= limit, "convention": _COLLECTIVE}
        if update["tolerable"] and result.exceeded:
            message = (
                f"The collective risk is tolerable, but the limit of {listed(result.exceeded)} is exceeded. Check that "
                "the risk criteria allow one severity to make up for another."
            )
            update["findings"] = [*result.findings, Finding(code="collective-hides-excess", message=message)]
    return result.model_copy(update=update)


def _standing(result: SeverityResult, is_collective: bool) -> str:
    if is_collective:
        risk, limit, side = result.risk or 0, result.tolerable_risk or 0, "within" if result.tolerable else "over"
        return f"The risk is {figure_beside(risk, limit)} a year, {side} the tolerable {figure_beside(limit, risk)}."
    if not result.exceeded:
        return "Every severity is within its limit."
    return f"{listed(result.exceeded)} {'is over its limit' if len(result.exceeded) == 1 else 'are over their limits'}."


def _gaps(case: Case[SeverityProbabilities]) -> Iterator[str]:
    mitigation = case.hazard.mitigation
    category = case.criteria.category(mitigation.category)
    yield from dict.fromkeys(cause_gaps(case))
    yield from frequency_gaps(mitigation)
    yield from size_gaps(mitigation)
    if not category:
        yield "Choose the consequence category."
    elif not category.severities:
        yield f"In the risk criteria, give {category.name} its severities."
    else:
        yield from criteria_gaps(category, weighted=case.assessment.criterion == COLLECTIVE)
        for column in case.assessment.columns(mitigation):
            yield from sums_to_one(column.estimate.total, f"the probabilities{column.for_size}")


def basis(case: Case[SeverityProbabilities]) -> object:
    mitigation, criterion = case.hazard.mitigation, case.assessment.criterion
    category = case.criteria.category(mitigation.category)
    if any(_gaps(case)) or not category:
        return None
    columns = sorted(case.assessment.columns(mitigation), key=lambda column: column.share)
    severities = [
        (row.tolerable_frequency, row.weight if criterion == COLLECTIVE else None, _terms(columns, row.name))
        for row in category.severities
    ]
    return mitigation.frequency, criterion, severities
