"""What an expected degree of failure still lacks, in words that say what to do."""

from collections.abc import Iterator

from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.expected_failure.network import Network
from app.methods.method import Case
from app.methods.mitigation_checks import (
    cause_gaps,
    criteria_gaps,
    frequency_gaps,
    size_gaps,
    structure_gaps,
    sums_to_one,
)
from app.methods.result import blanks
from app.model.mitigation import Mitigation
from app.model.quantities import total


def gaps(case: Case[ExpectedFailure], network: Network) -> Iterator[str]:
    inputs, mitigation = case.assessment, case.hazard.mitigation
    yield from dict.fromkeys(cause_gaps(case))
    yield from frequency_gaps(mitigation)
    yield from size_gaps(mitigation)
    yield from _consequence_gaps(inputs, mitigation)
    if not inputs.tolerable_risk.filled:
        category = case.criteria.category(mitigation.category)
        yield from (
            criteria_gaps(category, weighted=True) if category else ["Enter the tolerable risk, or choose a category."]
        )
    if not mitigation.functions:
        yield "Add the mitigation functions and the subsystems that they need."
    else:
        yield from sums_to_one(inputs.contribution_total, "the contributions")
    yield from structure_gaps(mitigation)
    for tag in (tag for tag, whole in network.with_alternatives.items() if whole.is_too_tangled):
        yield f"{tag} is too tangled for its success to be worked out. Split it into functions that share less."
    for row in inputs.modifiers:
        yield from blanks({f"the probability of {row.name or 'the modifier'}": row.probability})
    for subsystem in network.subsystems:
        degree = inputs.degree(subsystem.tag)
        if blank := blanks(degree.needed(subsystem)):
            yield from blank
        elif degree.kind == "distribution":
            yield from sums_to_one(
                total(point.probability for point in degree.points), f"the probabilities of {subsystem.tag}"
            )
        elif degree.kind == "response-time" and not 0 < degree.maximum.known >= degree.expected.known:
            yield f"Give {subsystem.tag} a longest useful time above zero, and no shorter than its expected time."


def _consequence_gaps(inputs: ExpectedFailure, mitigation: Mitigation) -> Iterator[str]:
    for span in inputs.spans(mitigation):
        of = f" of {span.size}" if span.size else ""
        yield from blanks({f"the least consequence{of}": span.least, f"the greatest consequence{of}": span.greatest})
        if span.least.filled and span.greatest.filled and span.least.known >= span.greatest.known:
            yield f"Make the greatest consequence{of} larger than the least."
