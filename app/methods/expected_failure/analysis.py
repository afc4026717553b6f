"""Expected consequence against tolerable risk, and the subsystem targets that follow."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from pydantic import BaseModel, Field

from app.methods.expected_failure.distribution import Spread, spread
from app.methods.expected_failure.inputs import Degree, ExpectedFailure
from app.methods.expected_failure.steps import Mitigating
from app.methods.lopa.findings import credit_findings
from app.methods.method import Case
from app.methods.mitigation_checks import cause_gaps, criteria_gaps, frequency_gaps, matrix_findings, sums_to_one
from app.methods.result import Finding, Result, Step, as_float, blanks
from app.methods.working import carried, divided, multiplied, paired, repeated, worked
from app.model.criteria import Category
from app.model.figures import at_least, at_most, figure, figure_beside, rounded_down
from app.model.mitigation import Function, Subsystem
from app.model.quantities import total
from app.model.sil import Sil, sil_for_pfd

_INDICATIVE = "The expected degree of failure is no probability, so the SIL read from its risk reduction is indicative."


class Requirement(BaseModel, defer_build=True):
    degree: float
    """The largest expected degree of failure."""
    requirement: str


class FailureResult(Result):
    expected_consequence: float | None = None
    tolerable_consequence: float | None = None
    risk: float | None = None
    tolerable_risk: float | None = None
    tolerable: bool | None = None
    rrf: float | None = None
    degrees: dict[str, float] = {}
    scale: float | None = None
    """How far the degrees of the function's subsystems may be multiplied together."""
    requirements: dict[str, Requirement] = {}
    spread: Spread | None = Field(default=None, exclude=True)


def evaluate(case: Case[ExpectedFailure]) -> FailureResult:
    """The expected consequence of an event whose mitigation can fail in part, against the tolerable one.

    Equation, where q is a subsystem's expected degree of failure and u is a function's contribution:
        expected consequence = max − (max − min) × Σ u × Π (1 − q), over the functions and the subsystems each needs
        risk = frequency × modifiers × expected consequence
        tolerable consequence = tolerable risk / (frequency × modifiers)
        RRF = (max − min) / (tolerable consequence − min), which gives an indicative SIL if there is one function

    Units: the frequency is per year. Consequences are in any one unit, and a risk is in that unit per year. q and u
    are numbers from 0 to 1.

    Source: H. Jahanian, "PFD or PDF: Rethinking the Probability of Failure in Mitigation Safety Functions", equations
    19, 21 and 22.

    Example, from the source: gas leaks 0.1 times a year, and ignites with a probability of 0.1. The loss is from 0 to
    $250M, and $0.1M a year is tolerable. So the tolerable consequence is 0.1 / (0.1 × 0.1) = $10M, and the RRF is 25.
    The four subsystems leave 250 × (1 − 0.966 × 0.9999 × 0.998 × 0.996) = $9.97M.

    >>> from app.exchange.examples.worked import example_case
    >>> result = evaluate(example_case("gas-ventilation"))
    >>> round(result.expected_consequence, 2), result.tolerable_consequence, result.rrf, result.sil.label
    (9.97, 10.0, 25.0, 'SIL 1')
    """
    inputs, findings = case.assessment, [*matrix_findings(case.hazard.mitigation), *credit_findings(case)]
    if missing := list(_gaps(case)):
        return FailureResult.incomplete(missing, findings=findings)
    low, high = inputs.consequence_min.known, inputs.consequence_max.known
    degrees = {row.tag: inputs.degree(row.tag).mean(row) for row in relied_on(case)}
    successes = {
        function.tag: math.prod((1 - degrees[tag] for tag in function.needs), start=Fraction(1))
        for function in contributing(case)
    }
    mitigated = sum((_weight(inputs, tag) * success for tag, success in successes.items()), Fraction(0))
    expected = high - (high - low) * mitigated
    factors = [case.hazard.mitigation.frequency.known, *(row.probability.known for row in inputs.modifiers)]
    frequency, limit = multiplied(factors), _tolerable_risk(case)
    allowed = limit / frequency if frequency else None
    working = list(_mitigating(case).steps(degrees))
    if inputs.modifiers:
        pattern = repeated("{}", "×", len(factors))
        working.append(worked("Frequency, with the modifiers", pattern, factors, multiplied, " a year"))
    working += [worked("Risk", "{} × {}", [frequency, expected], multiplied, " a year"), _tolerable_risk_step(case)]
    if allowed:
        working.append(worked("Tolerable consequence", "{} / {}", [limit, frequency], divided))
    result = FailureResult(
        expected_consequence=as_float(expected),
        tolerable_consequence=None if allowed is None else as_float(allowed),
        risk=as_float(frequency * expected),
        tolerable_risk=as_float(limit),
        tolerable=frequency * expected <= limit,
        demand_rate=as_float(factors[0]),
        degrees={tag: as_float(degree) for tag, degree in degrees.items()},
        spread=spread(inputs, relied_on(case), contributing(case)),
        findings=findings,
        working=working,
    )
    if allowed is not None and allowed <= low:
        summary = (
            f"Even perfect mitigation leaves a consequence of {figure(low)}, and only {figure(allowed)} is tolerable."
        )
        return result.model_copy(update={"status": "unreachable", "summary": summary})
    return _with_targets(case, result, degrees, expected, high if allowed is None else allowed)


def _with_targets(
    case: Case[ExpectedFailure],
    result: FailureResult,
    degrees: dict[str, Fraction],
    expected: Fraction,
    allowed: Fraction,
) -> FailureResult:
    inputs, functions = case.assessment, contributing(case)
    low, high = inputs.consequence_min.known, inputs.consequence_max.known
    rrf = (high - low) / (allowed - low)
    own = case.hazard.mitigation.function(inputs.function) or (functions[0] if len(functions) == 1 else None)
    limit = figure_beside(allowed, expected)
    standing = "within" if result.tolerable else "over"
    summary = f"The expected consequence is {figure_beside(expected, allowed)}, {standing} the tolerable {limit}."
    update: dict[str, object] = {"verdict": "Tolerable as entered" if result.tolerable else "Not tolerable as entered"}
    findings, working = list(result.findings), list(result.working)
    if functions == [own]:
        sil = sil_for_pfd(1 / rrf, case.criteria.band_edge) if rrf > 1 else Sil.NONE
        update = {"sil": sil, "rrf": as_float(rrf), "mode": "low", "convention": _INDICATIVE}
        update["target_pfd"] = as_float(1 / rrf) if rrf > 1 else None
        label = "RRF: (greatest − least) / (tolerable − least)"
        working.append(worked(label, "{} / {}", [high - low, allowed - low], divided, show=at_least))
        if rrf > 1:
            working.append(worked("Indicative PFD", "{} / {}", [Fraction(1), rrf], divided, show=at_most))
        summary += " The SIL is indicative."
        if case.hazard.mitigation.frequency.known > 1:
            message = "There is more than one event a year, but this method reads its SIL from the low demand bands."
            message += " Check the target with a state analysis, which gives a PFH."
            findings.append(Finding(code="high-demand-not-covered", message=message))
    else:
        summary += " With several functions, the targets belong to subsystems and there is no SIL."
    if own and own in functions and rrf > 1:
        scale = _largest_scale(inputs, functions, own, degrees, 1 / rrf)
        if scale == 0:
            message = f"Even a perfect {own.tag} leaves the risk too high. Other functions must improve too."
            findings.append(Finding(code="function-cannot-close-gap", message=message))
        elif scale:
            rows = [row for row in relied_on(case) if row.tag in own.needs]
            requirements = {row.tag: _requirement(inputs.degree(row.tag), degrees[row.tag], scale) for row in rows}
            update |= {"scale": scale, "requirements": requirements}
            working += _mitigating(case).scaling(own, degrees, scale, allowed)
    return result.model_copy(update=update | {"summary": summary, "findings": findings, "working": working})


def _mitigating(case: Case[ExpectedFailure]) -> Mitigating:
    inputs = case.assessment
    functions = [(function, _weight(inputs, function.tag)) for function in contributing(case)]
    return Mitigating(inputs.consequence_min.known, inputs.consequence_max.known, functions)


def _largest_scale(
    inputs: ExpectedFailure, functions: list[Function], own: Function, degrees: Mapping[str, Fraction], limit: Fraction
) -> float | None:
    """The largest k at which Σ u·(1 − s) is within `limit`, with the function's degrees times k. It only rises."""
    plain, weights = (
        {tag: float(q) for tag, q in degrees.items()},
        [float(_weight(inputs, function.tag)) for function in functions],
    )
    if not (largest := max((plain[tag] for tag in own.needs), default=0)):
        return None

    def holds(scale: float) -> bool:
        scaled = plain | {tag: plain[tag] * scale for tag in own.needs}
        logs = [
            sum(math.log1p(-scaled[tag]) if scaled[tag] < 1 else -math.inf for tag in function.needs)
            for function in functions
        ]
        return sum(-weight * math.expm1(log) for weight, log in zip(weights, logs, strict=True)) <= limit

    good, bad = 0.0, 1 / largest
    if holds(bad) or not holds(good):
        return bad if holds(bad) else good
    while good < (middle := (good + bad) / 2) < bad:
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def _requirement(degree: Degree, entered: Fraction, scale: float) -> Requirement:
    target = min(float(entered) * scale, 1.0)
    if degree.kind == "response-time":
        words = f"Expected response time ≤ {rounded_down(target * float(degree.maximum.known))} s"
    else:
        measure = {"pfd": "PFD", "modules": "PFD of one module"}.get(degree.kind, "Expected degree of failure")
        words = f"{measure} ≤ {at_most(target)}"
    return Requirement(degree=target, requirement=words)


def _weight(inputs: ExpectedFailure, function: str) -> Fraction:
    return inputs.contribution(function).known / inputs.contribution_total


def contributing(case: Case[ExpectedFailure]) -> list[Function]:
    return [
        function for function in case.hazard.mitigation.functions if case.assessment.contribution(function.tag).exact
    ]


def relied_on(case: Case[ExpectedFailure]) -> list[Subsystem]:
    needed = {tag for function in contributing(case) for tag in function.needs}
    return [row for row in case.hazard.mitigation.subsystems if row.tag in needed]


def _limiting_category(case: Case[ExpectedFailure]) -> Category | None:
    """The one whose limits make up the tolerable risk. None if that is given."""
    return None if case.assessment.tolerable_risk.filled else case.criteria.category(case.hazard.mitigation.category)


def _tolerable_risk(case: Case[ExpectedFailure]) -> Fraction:
    category = _limiting_category(case)
    return category.collective_limit if category else case.assessment.tolerable_risk.known


def _tolerable_risk_step(case: Case[ExpectedFailure]) -> Step:
    if not (category := _limiting_category(case)):
        return Step("Tolerable risk", "as given", f"{carried(_tolerable_risk(case))} a year")
    terms = [number.known for row in category.severities for number in (row.tolerable_frequency, row.weight)]
    pattern = repeated("{} × {}", "+", len(category.severities))
    return worked(f"Tolerable risk: Σ limit × weight over {category.name}", pattern, terms, paired, " a year")


def _gaps(case: Case[ExpectedFailure]) -> Iterator[str]:
    inputs, mitigation = case.assessment, case.hazard.mitigation
    low, high = inputs.consequence_min, inputs.consequence_max
    yield from dict.fromkeys(cause_gaps(case))
    yield from frequency_gaps(mitigation)
    yield from blanks({"the least consequence": low, "the greatest consequence": high})
    if low.filled and high.filled and low.known >= high.known:
        yield "Make the greatest consequence larger than the least."
    if not inputs.tolerable_risk.filled:
        category = case.criteria.category(mitigation.category)
        yield from (
            criteria_gaps(category, weighted=True) if category else ["Enter the tolerable risk, or choose a category."]
        )
    if not mitigation.functions:
        yield "Add the mitigation functions and the subsystems that they need."
    else:
        yield from sums_to_one(inputs.contribution_total, "the contributions")
    for row in inputs.modifiers:
        yield from blanks({f"the probability of {row.name or 'the modifier'}": row.probability})
    for subsystem in relied_on(case):
        degree = inputs.degree(subsystem.tag)
        if blank := blanks(degree.needed(subsystem)):
            yield from blank
        elif degree.kind == "distribution":
            yield from sums_to_one(
                total(point.probability for point in degree.points), f"the probabilities of {subsystem.tag}"
            )
        elif degree.kind == "response-time" and not 0 < degree.maximum.known >= degree.expected.known:
            yield f"Give {subsystem.tag} a longest useful time above zero, and no shorter than its expected time."


def basis(case: Case[ExpectedFailure]) -> object:
    inputs, mitigation = case.assessment, case.hazard.mitigation
    if any(_gaps(case)):
        return None
    numbers = {
        row.tag: [str(number.exact) for number in inputs.degree(row.tag).needed(row).values()]
        for row in relied_on(case)
    }
    functions = sorted(
        (
            str(_weight(inputs, function.tag)),
            function.tag == inputs.function,
            sorted(numbers[tag] for tag in function.needs),
        )
        for function in contributing(case)
    )
    modifiers = sorted(row.probability.known for row in inputs.modifiers)
    return (
        mitigation.frequency,
        inputs.consequence_min,
        inputs.consequence_max,
        _tolerable_risk(case),
        modifiers,
        functions,
    )
