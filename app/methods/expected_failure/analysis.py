"""Expected consequence against tolerable risk, and the subsystem targets that follow."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from pydantic import BaseModel, Field

from app.methods.expected_failure.distribution import Spread, spread
from app.methods.expected_failure.findings import input_findings
from app.methods.expected_failure.gaps import gaps
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.expected_failure.network import Network
from app.methods.expected_failure.scaling import OneFunction, largest_scales
from app.methods.expected_failure.steps import Mitigating, size_steps, subsystem_steps
from app.methods.insight.model import Floats
from app.methods.method import Case
from app.methods.result import Finding, Result, Step, as_float
from app.methods.working import carried, divided, multiplied, paired, repeated, worked
from app.model.criteria import Category
from app.model.figures import at_least, at_most, figure, figure_beside, rounded_down
from app.model.mitigation import Function, Subsystem
from app.model.sil import Sil, sil_for_pfd
from app.model.text import listed

_INDICATIVE = "The expected degree of failure is no probability, so the SIL read from its risk reduction is indicative."


class Requirement(BaseModel, defer_build=True):
    degree: float
    """The largest expected degree of failure."""
    requirement: str
    channel_pfd: float | None = None
    """For a subsystem that votes, the PFD of one channel that meets it."""


class FailureResult(Result):
    expected_consequence: float | None = None
    tolerable_consequence: float | None = None
    risk: float | None = None
    tolerable_risk: float | None = None
    tolerable: bool | None = None
    rrf: float | None = None
    degrees: dict[str, float] = {}
    """With their votes, and before their coverage."""
    floor_consequence: float | None = None
    """The expected consequence with no subsystem failing, where coverage or effectiveness keeps it above the least."""
    scale: float | None = None
    """How far the degrees of the function's subsystems may be multiplied together."""
    requirements: dict[str, Requirement] = {}
    spread: Spread | None = Field(default=None, exclude=True)

    @property
    def is_intolerable(self) -> bool:
        return self.tolerable is False and not self.sil


def evaluate(case: Case[ExpectedFailure]) -> FailureResult:
    """The expected consequence of an event whose mitigation can fail in part, against the tolerable one.

    Equation, where q is a subsystem's expected degree of failure and u is a function's contribution:
        expected consequence = max − (max − min) × Σ u × Π (1 − q), over the functions and the subsystems each needs
        risk = frequency × modifiers × expected consequence
        tolerable consequence = tolerable risk / (frequency × modifiers)
        RRF = (max − min) / (tolerable consequence − min), which gives an indicative SIL if there is one function

    A coverage makes q into 1 − coverage × (1 − q), and an effectiveness multiplies a function's success. Where a
    function has alternatives, Π (1 − q) becomes the probability that it works, with each q read as a probability.
    With sizes of event, min and max are weighted by the sizes' shares. These three are Silroom's own.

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
    inputs, mitigation = case.assessment, case.hazard.mitigation
    network, findings = Network(mitigation, inputs), list(input_findings(case))
    if missing := list(gaps(case, network)):
        return FailureResult.incomplete(missing, findings=findings)
    low, high = inputs.consequences(mitigation)
    degrees = {row.tag: inputs.degree(row.tag).mean(row) for row in network.subsystems}
    perfect = dict.fromkeys(degrees, Fraction(0))
    expected, floor = (low + (high - low) * network.exact_unmitigated(given) for given in (degrees, perfect))
    mitigating = Mitigating(low, high, network)
    factors = [case.hazard.mitigation.frequency.known, *(row.probability.known for row in inputs.modifiers)]
    frequency, limit = multiplied(factors), _tolerable_risk(case)
    allowed = limit / frequency if frequency else None
    working = [*size_steps(inputs, mitigation), *subsystem_steps(inputs, network, degrees), *mitigating.steps(degrees)]
    if floor > low:
        working.append(mitigating.consequence("Expected consequence if no subsystem fails", perfect))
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
        floor_consequence=as_float(floor) if floor > low else None,
        spread=spread(inputs, network),
        findings=findings,
        working=working,
    )
    if allowed is not None and allowed <= low:
        summary = (
            f"Even perfect mitigation leaves a consequence of {figure(low)}, and only {figure(allowed)} is tolerable."
        )
        return result.model_copy(update={"status": "unreachable", "summary": summary})
    if allowed is not None and allowed <= floor and allowed < high:
        summary = _why_unreachable(mitigating, floor, allowed)
        return result.model_copy(update={"status": "unreachable", "summary": summary})
    return _with_targets(case, result, mitigating, degrees, expected, high if allowed is None else allowed)


def _why_unreachable(mitigating: Mitigating, floor: Fraction, allowed: Fraction) -> str:
    low, high, network = mitigating
    names = [f"the coverage of {row.tag}" for row in network.subsystems]
    names += [f"the effectiveness of {row.tag}" for row in network.limited]
    ranked = sorted(zip(network.ceilings, names, strict=True), key=lambda pair: pair[0])
    causes = listed([f"{name} ({carried(ceiling * 100)}%)" for ceiling, name in ranked if ceiling < 1], 3)
    cap, needed = (high - low) / (floor - low), (high - low) / (allowed - low)
    return (
        f"Even if no subsystem fails, the expected consequence is {figure_beside(floor, allowed)}, and only "
        f"{figure_beside(allowed, floor)} is tolerable. With {causes}, the RRF stays under "
        f"{figure_beside(cap, needed)}, and {figure_beside(needed, cap)} is needed. A better PFD cannot close this gap."
    )


def _with_targets(
    case: Case[ExpectedFailure],
    result: FailureResult,
    mitigating: Mitigating,
    degrees: dict[str, Fraction],
    expected: Fraction,
    allowed: Fraction,
) -> FailureResult:
    inputs, (low, high, network) = case.assessment, mitigating
    rrf, functions = (high - low) / (allowed - low), network.functions
    own = case.hazard.mitigation.function(inputs.function) or (functions[0] if len(functions) == 1 else None)
    limit = figure_beside(allowed, expected)
    standing = "within" if result.tolerable else "over"
    summary = f"The expected consequence is {figure_beside(expected, allowed)}, {standing} the tolerable {limit}."
    update: dict[str, object] = {"verdict": "Tolerable as entered" if result.tolerable else "Not tolerable as entered"}
    findings, working = list(result.findings), list(result.working)
    if functions == [own]:
        update = {"sil": Sil.NONE, "rrf": as_float(rrf), "mode": "low", "convention": _INDICATIVE}
        label = "RRF: (greatest − least) / (tolerable − least)"
        working.append(worked(label, "{} / {}", [high - low, allowed - low], divided, show=at_least))
        summary += " The SIL is indicative."
        if rrf > 1:
            pfd, steps = _indicative_pfd(network, result, rrf)
            update |= {"sil": sil_for_pfd(pfd, case.criteria.band_edge), "target_pfd": as_float(pfd)}
            working += steps
            if pfd < 1 / rrf:
                summary += (
                    f" The function needs an RRF of {at_least(rrf)}. Coverage and effectiveness use up part of that "
                    "margin, so its equipment must do better."
                )
        if case.hazard.mitigation.frequency.known > 1:
            message = "There is more than one event a year, but this method reads its SIL from the low demand bands."
            message += " Check the target with a state analysis, which gives a PFH."
            findings.append(Finding(code="high-demand-not-covered", message=message))
    else:
        summary += " With several functions, the targets belong to subsystems and there is no SIL."
    if own and own in network.every_function and rrf > 1:
        scale = _largest_scale(network, own, result, 1 / rrf)
        if scale == 0:
            message = f"Even a perfect {own.tag} leaves the risk too high. Other functions must improve too."
            findings.append(Finding(code="function-cannot-close-gap", message=message))
        elif scale:
            rows = [network.subsystems[at] for at in sorted(network.subsystems_of(own))]
            requirements = {row.tag: _requirement(inputs, row, scale) for row in rows}
            update |= {"scale": scale, "requirements": requirements}
            working += mitigating.scaling(own, degrees, scale, allowed)
    return result.model_copy(update=update | {"summary": summary, "findings": findings, "working": working})


def _indicative_pfd(network: Network, result: FailureResult, rrf: Fraction) -> tuple[Fraction, list[Step]]:
    """Of the equipment. A designer's PFD leaves out coverage and effectiveness, so the target must allow for them."""
    if all(ceiling == 1 for ceiling in network.ceilings):
        return 1 / rrf, [worked("Indicative PFD", "{} / {}", [Fraction(1), rrf], divided, show=at_most)]
    if OneFunction.needs_search(network):
        pfd = Fraction(f"{OneFunction(network, degree_column(result)).pfd_for(float(1 / rrf))[0]:.12g}")
        words = "its chance of failing with the degrees scaled to the limit, leaving out coverage and effectiveness"
        return pfd, [Step("Indicative PFD", words, at_most(pfd))]
    floor = network.exact_unmitigated(dict.fromkeys(result.degrees, Fraction(0)))
    label = "Indicative PFD: (1 / RRF − floor) / (1 − floor)"
    return _beyond_floor([1 / rrf, floor, 1 - floor]), [
        Step("Floor", "the function's degree of failure if no subsystem fails", carried(floor)),
        worked(label, "({} − {}) / {}", [1 / rrf, floor, 1 - floor], _beyond_floor, show=at_most),
    ]


def _beyond_floor(terms: Sequence[Fraction]) -> Fraction:
    return (terms[0] - terms[1]) / terms[2]


def degree_column(result: FailureResult) -> Floats:
    return np.array(list(result.degrees.values()), dtype=float)[:, None]


def consequence_at(case: Case[ExpectedFailure], result: FailureResult, pfd: float) -> float:
    """The expected consequence with the one function's equipment built to this PFD."""
    low, high = map(float, case.assessment.consequences(case.hazard.mitigation))
    function = OneFunction(Network(case.hazard.mitigation, case.assessment), degree_column(result))
    return low + (high - low) * float(function.unmitigated_at(pfd)[0])


def _largest_scale(network: Network, own: Function, result: FailureResult, limit: Fraction) -> float | None:
    """The largest k at which Σ u·(1 − s) is within `limit`, with the function's degrees times k."""
    degrees, rows = degree_column(result), network.subsystems_of(own)
    if not degrees[rows].any():
        return None
    top = 1 / degrees[rows].max(axis=0)
    [scale] = largest_scales(lambda some: network.unmitigated(network.losses(some)), degrees, rows, float(limit), top)
    return float(scale)


def _requirement(inputs: ExpectedFailure, row: Subsystem, scale: float) -> Requirement:
    degree = inputs.degree(row.tag)
    target = min(float(degree.mean(row)) * scale, 1.0)
    if inputs.votes(row):
        channel = row.channel_pfd(target)
        words = f"PFD ≤ {at_most(target)} as {row.vote}; one channel ≤ {at_most(channel)}"
        return Requirement(degree=target, requirement=words, channel_pfd=channel)
    if degree.kind == "response-time":
        words = f"Expected response time ≤ {rounded_down(target * float(degree.maximum.known))} s"
    else:
        measure = {"pfd": "PFD", "modules": "PFD of one module"}.get(degree.kind, "Expected degree of failure")
        words = f"{measure} ≤ {at_most(target)}"
    return Requirement(degree=target, requirement=words)


def contributing(case: Case[ExpectedFailure]) -> list[Function]:
    return Network(case.hazard.mitigation, case.assessment).functions


def relied_on(case: Case[ExpectedFailure]) -> list[Subsystem]:
    return Network(case.hazard.mitigation, case.assessment).subsystems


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


def basis(case: Case[ExpectedFailure]) -> object:
    inputs, mitigation = case.assessment, case.hazard.mitigation
    network = Network(mitigation, inputs)
    if any(gaps(case, network)):
        return None
    numbers = [_numbers(inputs, row) for row in network.subsystems]
    functions = sorted(
        (str(weight), function.tag == inputs.function, sorted(numbers[at] for at in network.subsystems_of(function)))
        for function, weight in zip(network.functions, network.weights, strict=True)
    )
    modifiers = sorted(row.probability.known for row in inputs.modifiers)
    sizes = sorted(
        [str(number.exact) for number in (row.share, own.consequence_min, own.consequence_max)]
        for row in mitigation.sizes
        for own in [inputs.size(row.tag)]
    )
    # What a plain model lacks adds nothing, so that the targets adopted for one keep their basis.
    return (
        mitigation.frequency,
        inputs.consequence_min,
        inputs.consequence_max,
        _tolerable_risk(case),
        modifiers,
        functions,
        *sizes,
        *_structure(inputs, network, numbers),
    )


def _numbers(inputs: ExpectedFailure, row: Subsystem) -> list[str]:
    found = [str(number.exact) for number in inputs.degree(row.tag).needed(row).values()]
    found += [f"{row.vote} {row.beta.exact}"] if inputs.votes(row) else []
    return found + ([f"coverage {row.coverage.exact}"] if row.coverage.filled else [])


def _structure(inputs: ExpectedFailure, network: Network, numbers: list[list[str]]) -> list[object]:
    """Places stand in for names, so that a rename moves nothing."""
    rows, within = network.every_function, network.mitigation.functions_within
    if not any(row.at_least or row.effectiveness.filled or row.tag in within for row in rows):
        return []
    places = {row.tag: f"function {at}" for at, row in enumerate(rows)}
    places |= {row.tag: f"subsystem {at}" for at, row in enumerate(network.subsystems)}
    return [
        numbers,
        [(row.at_least, row.effectiveness, sorted(places[tag] for tag in row.needs)) for row in rows],
        [(inputs.contribution(row.tag), row.tag == inputs.function) for row in rows],
    ]
