"""The expected degree of failure for many values at once: its model, its drivers and its costing."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import numpy as np

from app.methods.expected_failure.analysis import FailureResult, contributing, relied_on
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.insight.allocation import Allocation, Changes, Lever, retyped
from app.methods.insight.model import INCOMPLETE, NONE, SLACK, UNREACHABLE, Floats, Inputs, Model, Targets
from app.methods.insight.reasons import Driver, Reasons
from app.methods.insight.rows import event_frequency, severity_row
from app.methods.method import Case
from app.model.figures import against_limit, part_of
from app.model.mitigation import Subsystem

_RISK = "Tolerable risk"
Formula = Callable[[Floats], Floats]


def _unmitigated(case: Case[ExpectedFailure], degrees: Floats, weights: Floats | None = None) -> Floats:
    """Σ u·(1 − s), from a row of degrees for each subsystem."""
    functions, place = contributing(case), {row.tag: at for at, row in enumerate(relied_on(case))}
    if weights is None:
        weights = np.array([[float(case.assessment.contribution(function.tag).known)] for function in functions])
    with np.errstate(divide="ignore"):
        logs = np.log1p(-np.minimum(degrees, 1))
    fails = [-np.expm1(logs[[place[tag] for tag in function.needs]].sum(axis=0)) for function in functions]
    return np.asarray((weights * fails).sum(axis=0) / weights.sum(axis=0))


def _degree(inputs: Inputs, case: Case[ExpectedFailure], row: Subsystem) -> Formula:
    degree, path = case.assessment.degree(row.tag), ("degrees", row.tag)
    if degree.kind == "pfd":
        at = inputs.row(f"the PFD of {row.tag}", row.pfd, case.hazard, "mitigation", "subsystems", row.id, "pfd")
        return lambda values: values[at]
    if degree.kind == "distribution":
        degrees, chances = (
            [
                inputs.row(
                    f"the {field} of point {number} of {row.tag}",
                    getattr(point, field),
                    case.assessment,
                    *(*path, "points", point.id, field),
                    whole=(f"points of {row.tag}" if field == "probability" else ""),
                )
                for number, point in enumerate(degree.points, 1)
            ]
            for field in ("degree", "probability")
        )
        return lambda values: (values[degrees] * values[chances]).sum(axis=0)
    fields = {"number": ["degree"], "modules": ["pfd"], "response-time": ["expected", "maximum"]}[degree.kind]
    first, *rest = (
        inputs.row(
            f"the {type(degree).model_fields[name].title} of {row.tag}",
            getattr(degree, name),
            case.assessment,
            *path,
            name,
        )
        for name in fields
    )
    return lambda values: values[first] / values[rest].prod(axis=0)


def _tolerable_risk(inputs: Inputs, case: Case[ExpectedFailure]) -> Formula:
    given, category = case.assessment.tolerable_risk, case.criteria.category(case.hazard.mitigation.category)
    if given.filled or category is None:
        at = inputs.row("the tolerable risk", given, case.assessment, "tolerable_risk")
        return lambda values: values[at]
    limits, weights = (
        [severity_row(inputs, case, category, row, field) for row in category.severities]
        for field in ("tolerable_frequency", "weight")
    )
    return lambda values: (values[limits] * values[weights]).sum(axis=0)


def model(case: Case[ExpectedFailure], result: FailureResult) -> Model:
    inputs, own, functions = Inputs(), case.assessment, contributing(case)
    events = event_frequency(inputs, case)
    modifiers = [
        inputs.row(f"the probability of {name}", modifier.probability, own, "modifiers", modifier.id, "probability")
        for number, modifier in enumerate(own.modifiers, 1)
        for name in [f"“{modifier.name}”" if modifier.name else f"modifier {number}"]
    ]
    least = inputs.row("the least consequence", own.consequence_min, own, "consequence_min")
    greatest = inputs.row("the greatest consequence", own.consequence_max, own, "consequence_max")
    tolerable, degrees = _tolerable_risk(inputs, case), [_degree(inputs, case, row) for row in relied_on(case)]
    weights = [
        inputs.row(
            f"the contribution of {tag}", own.contribution(tag), own, "contributions", tag, whole="contributions"
        )
        for tag in (function.tag for function in functions)
    ]
    gives_sil = len(functions) == 1 and case.hazard.mitigation.function(own.function) in (None, functions[0])

    def allowed(values: Floats) -> Floats:
        return np.asarray(tolerable(values) / (events(values) * values[modifiers].prod(axis=0)))

    def ratio(values: Floats, unmitigated: Floats | float | None = None) -> Floats:
        if unmitigated is None:
            means = np.array([degree(values) for degree in degrees]).reshape(len(degrees), values.shape[1])
            unmitigated = _unmitigated(case, means, values[weights])
        return np.asarray((values[least] + (values[greatest] - values[least]) * unmitigated) / allowed(values))

    def targets(values: Floats) -> Targets:
        room = (allowed(values) - values[least]) / (values[greatest] - values[least])
        found = Targets.of_verdict(ratio(values) <= SLACK)
        if gives_sil:
            found = Targets.banded(room, False, case.criteria.band_edge).but(room * SLACK >= 1, NONE)
        found = found.but(allowed(values) <= values[least] * SLACK, UNREACHABLE)
        return found.but(values[least] >= values[greatest], INCOMPLETE)

    def ratios(values: Floats) -> dict[str, Floats]:
        found = {"With the degrees as entered": ratio(values)[None]}
        return found | (
            {"With the SIF at its target": ratio(values, result.target_pfd)[None]} if result.target_pfd else {}
        )

    caveat = ""
    if gives_sil and result.risk and result.tolerable_risk:
        caveat = (
            "The SIL is what the function must achieve, so its degrees of failure do not move it. "
            f"As entered, they put the risk at {against_limit(result.risk / result.tolerable_risk)}."
        )
    return Model(
        inputs,
        targets,
        [_RISK],
        ratios,
        effort=sum(len(function.needs) for function in functions),
        names={"incomplete": "Least above greatest"},
        caveat=caveat,
    )


def reasons(case: Case[ExpectedFailure], result: FailureResult) -> list[Reasons]:
    tags, low, high = (
        list(result.degrees),
        *map(float, (case.assessment.consequence_min.known, case.assessment.consequence_max.known)),
    )
    degrees = np.array(list(result.degrees.values()))[:, None] * (1 - np.eye(len(tags), len(tags) + 1))
    *perfect, entered = (low + (high - low) * _unmitigated(case, degrees)).tolist()
    drivers = [
        Driver(label=tag, part=1 - gain / entered if entered else 0) for tag, gain in zip(tags, perfect, strict=True)
    ]
    drivers.sort(key=lambda driver: -driver.part)
    sentence = "No subsystem's failure adds to the expected consequence."
    if drivers and drivers[0].part > 0:
        tag, part = drivers[0].label, part_of(drivers[0].part)
        sentence = f"A perfect {tag} would remove {part} of the expected consequence, the most of any."
    return [Reasons(outcome="Expected consequence", governs=True, sentence=sentence, drivers=drivers)]


def allocation(case: Case[ExpectedFailure], result: FailureResult) -> Allocation:
    own, rows = case.assessment, relied_on(case)
    low, high = float(own.consequence_min.known), float(own.consequence_max.known)
    allowed = np.inf if result.tolerable_consequence is None else result.tolerable_consequence

    def ratios(degrees: Floats) -> Floats:
        return (low + (high - low) * _unmitigated(case, degrees))[None] / max(allowed, 1e-200)

    def edits(row: Subsystem, value: Fraction) -> Changes:
        degree, path = own.degree(row.tag), ("assessment", own.id, "degrees", row.tag)
        match degree.kind:
            case "pfd":
                return retyped(("hazard", case.hazard.id, "mitigation", "subsystems", row.id, "pfd"), row.pfd, value)
            case "modules":
                return retyped((*path, "pfd"), degree.pfd, value)
            case "response-time":
                return retyped((*path, "expected"), degree.expected, value * degree.maximum.known)
        # A distribution has no one number to change. Its points are kept under the other kind.
        return {(*path, "kind"): "number"} | retyped((*path, "degree"), degree.degree, value)

    def changes(values: Mapping[str, Fraction]) -> Changes:
        return {path: text for row in rows if row.tag in values for path, text in edits(row, values[row.tag]).items()}

    required = {tag: requirement.degree for tag, requirement in result.requirements.items()}
    levers = [Lever(row, own.degree(row.tag).mean(row), required.get(row.tag)) for row in rows]
    return Allocation("Degree of failure", levers, [_RISK], ratios, lambda least, most: ratios(least), changes)
