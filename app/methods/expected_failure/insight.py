"""The expected degree of failure for many values at once: its model, its drivers and its costing."""

from collections.abc import Callable, Mapping
from fractions import Fraction

import numpy as np

from app.methods.expected_failure.analysis import FailureResult, degree_column
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.expected_failure.network import Network
from app.methods.expected_failure.scaling import HALVINGS, OneFunction
from app.methods.insight.allocation import Allocation, Changes, Lever, retyped
from app.methods.insight.model import INCOMPLETE, NONE, SLACK, UNREACHABLE, Flags, Floats, Inputs, Model, Targets
from app.methods.insight.reasons import Driver, Reasons
from app.methods.insight.rows import event_frequency, severity_row, size_row
from app.methods.method import Case
from app.model.figures import against_limit, part_of
from app.model.mitigation import Subsystem
from app.model.parts import Row
from app.model.votes import Vote

_RISK = "Tolerable risk"
Formula = Callable[[Floats], Floats]


def _model_row(inputs: Inputs, case: Case[ExpectedFailure], row: Row, field: str, words: str) -> int:
    """An input that belongs to the hazard's subsystems or functions."""
    path = ("mitigation", f"{row.noun}s", row.id, field)
    return inputs.row(f"{words} {row.label}", getattr(row, field), case.hazard, *path)


def _ceilings(inputs: Inputs, case: Case[ExpectedFailure], network: Network) -> Formula:
    rows = {
        at: _model_row(inputs, case, row, "coverage", "the coverage of")
        for at, row in enumerate(network.subsystems)
        if row.coverage.filled
    }
    for at, function in enumerate(network.limited, len(network.subsystems)):
        rows[at] = _model_row(inputs, case, function, "effectiveness", "the effectiveness of")

    def ceilings(values: Floats) -> Floats:
        found = np.ones((len(network.ceilings), values.shape[1]))
        found[list(rows)] = values[list(rows.values())]
        return found

    return ceilings


class _Consequences:
    """The rows of the least and the greatest consequence of each size, and of the sizes' shares."""

    def __init__(self, inputs: Inputs, case: Case[ExpectedFailure]) -> None:
        own, mitigation = case.assessment, case.hazard.mitigation
        sizes = [span.size for span in own.spans(mitigation)]

        def row(size: str, field: str, words: str) -> int:
            if (given := getattr(own.size(size), field)).filled:
                return inputs.row(f"{words} of {size}", given, own, "sizes", size, field)
            return inputs.row(words, getattr(own, field), own, field)

        self.least = [row(size, "consequence_min", "the least consequence") for size in sizes]
        self.greatest = [row(size, "consequence_max", "the greatest consequence") for size in sizes]
        self.shares = [size_row(inputs, case, size) for size in mitigation.sizes] if len(sizes) > 1 else []

    def are_reversed(self, values: Floats) -> Flags:
        return np.asarray((values[self.least] >= values[self.greatest]).any(axis=0))

    def ends(self, values: Floats) -> tuple[Floats, Floats]:
        shares = values[self.shares] / values[self.shares].sum(axis=0) if self.shares else 1
        return (shares * values[self.least]).sum(axis=0), (shares * values[self.greatest]).sum(axis=0)


def _degree(inputs: Inputs, case: Case[ExpectedFailure], row: Subsystem) -> Formula:
    degree, path = case.assessment.degree(row.tag), ("degrees", row.tag)
    if case.assessment.votes(row):
        channel = _model_row(inputs, case, row, "pfd", "the PFD of one channel of")
        beta = _model_row(inputs, case, row, "beta", "the β of") if row.beta.filled else None
        return lambda values: np.asarray(Vote.of(row.vote).pfd(values[channel], 0 if beta is None else values[beta]))
    if degree.kind == "pfd":
        at = _model_row(inputs, case, row, "pfd", "the PFD of")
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
    inputs, own, network = Inputs(), case.assessment, Network(case.hazard.mitigation, case.assessment)
    events, functions = event_frequency(inputs, case), network.functions
    modifiers = [
        inputs.row(f"the probability of {name}", modifier.probability, own, "modifiers", modifier.id, "probability")
        for number, modifier in enumerate(own.modifiers, 1)
        for name in [f"“{modifier.name}”" if modifier.name else f"modifier {number}"]
    ]
    consequences = _Consequences(inputs, case)
    tolerable, degrees = _tolerable_risk(inputs, case), [_degree(inputs, case, row) for row in network.subsystems]
    ceilings = _ceilings(inputs, case, network)
    weights = [
        inputs.row(
            f"the contribution of {tag}", own.contribution(tag), own, "contributions", tag, whole="contributions"
        )
        for tag in (function.tag for function in functions)
    ]
    gives_sil = len(functions) == 1 and case.hazard.mitigation.function(own.function) in (None, functions[0])

    def allowed(values: Floats) -> Floats:
        return np.asarray(tolerable(values) / (events(values) * values[modifiers].prod(axis=0)))

    def means(values: Floats) -> Floats:
        return np.array([degree(values) for degree in degrees]).reshape(len(degrees), values.shape[1])

    def unmitigated(values: Floats, given: Floats) -> Floats:
        return network.unmitigated(network.losses(given, ceilings(values)), values[weights])

    def ratio(values: Floats, left: Floats) -> Floats:
        least, greatest = consequences.ends(values)
        return np.asarray((least + (greatest - least) * left) / allowed(values))

    def targets(values: Floats) -> Targets:
        (least, greatest), given = consequences.ends(values), means(values)
        room = (allowed(values) - least) / (greatest - least)
        if gives_sil:
            pfds = OneFunction(network, given, ceilings(values)).pfd_for(room)
            found = Targets.banded(pfds, False, case.criteria.band_edge).but(room * SLACK >= 1, NONE)
        else:
            found = Targets.of_verdict(ratio(values, unmitigated(values, given)) <= SLACK)
        floor = least + (greatest - least) * unmitigated(values, np.zeros_like(given))
        found = found.but((allowed(values) <= floor * SLACK) & (room * SLACK < 1), UNREACHABLE)
        return found.but(consequences.are_reversed(values), INCOMPLETE)

    def ratios(values: Floats) -> dict[str, Floats]:
        found = {"With the degrees as entered": ratio(values, unmitigated(values, means(values)))[None]}
        if result.target_pfd:
            left = OneFunction(network, means(values), ceilings(values)).unmitigated_at(result.target_pfd)
            found["With the SIF at its target"] = ratio(values, left)[None]
        return found

    is_searched = gives_sil and OneFunction.needs_search(network)
    caveat = ""
    if gives_sil and not is_searched and result.risk and result.tolerable_risk:
        caveat = (
            "The SIL is what the function must achieve, so its degrees of failure do not move it. "
            f"As entered, they put the risk at {against_limit(result.risk / result.tolerable_risk)}."
        )
    return Model(
        inputs,
        targets,
        [_RISK],
        ratios,
        effort=network.effort * (2 * HALVINGS if is_searched else 1),
        names={"incomplete": "Least above greatest"},
        caveat=caveat,
    )


def reasons(case: Case[ExpectedFailure], result: FailureResult) -> list[Reasons]:
    network = Network(case.hazard.mitigation, case.assessment)
    low, high = map(float, case.assessment.consequences(case.hazard.mitigation))
    names = [f"{tag} coverage" for tag in result.degrees] + [f"{row.tag} effectiveness" for row in network.limited]
    short = [at for at, ceiling in enumerate(network.ceilings) if ceiling < 1]
    tags, count = [*result.degrees, *(names[at] for at in short)], len(result.degrees)
    # Each column makes one thing perfect, and the last leaves all as entered.
    degrees = degree_column(result) * (1 - np.eye(count, len(tags) + 1))
    ceilings = np.repeat(network.float_ceilings, len(tags) + 1, axis=1)
    ceilings[short, range(count, len(tags))] = 1
    *perfect, entered = (low + (high - low) * network.unmitigated(network.losses(degrees, ceilings))).tolist()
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
    own, network = case.assessment, Network(case.hazard.mitigation, case.assessment)
    rows, (low, high) = network.subsystems, map(float, own.consequences(case.hazard.mitigation))
    allowed = np.inf if result.tolerable_consequence is None else result.tolerable_consequence

    def ratios(degrees: Floats) -> Floats:
        return (low + (high - low) * network.unmitigated(network.losses(degrees)))[None] / max(allowed, 1e-200)

    def edits(row: Subsystem, value: Fraction) -> Changes:
        degree, path = own.degree(row.tag), ("assessment", own.id, "degrees", row.tag)
        match degree.kind:
            case "pfd":
                # A lever is the whole subsystem, but with a vote the PFD that is typed is one channel's.
                value = row.pfd_to_type(value)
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
