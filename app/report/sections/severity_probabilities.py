from collections.abc import Iterator

from app.charts.severity_probabilities import frequencies
from app.methods.method import Case
from app.methods.severity_probabilities.analysis import SeverityResult
from app.methods.severity_probabilities.inputs import SeverityProbabilities
from app.methods.state_analysis.outcome import COLLECTIVE
from app.report.blocks import Block, facts, grounds, inputs, pictures, working
from app.report.f_matrix import sizes

ACCOUNT = [
    "The team gives the probability that one event ends in each severity, with the mitigation in place. Where the "
    "event starts in several sizes, each size has its own probabilities, which are weighted by its share of the "
    "events. A severity's frequency is the event's frequency × its probability. The risk is Σ frequency × weight, and "
    "the tolerable risk is Σ limit × weight. Either each severity must be within its limit, or the risk must be.",
    "There is no model of the SIF, so this gives a verdict and no SIL. The method is equation 5 of H. Jahanian's "
    "“PFD or PDF: Rethinking the Probability of Failure in Mitigation Safety Functions”.",
]


def blocks(case: Case[SeverityProbabilities], result: SeverityResult) -> Iterator[Block]:
    mitigation, assessment = case.hazard.mitigation, case.assessment
    category = case.criteria.category(mitigation.category)
    criterion = "Collective risk" if assessment.criterion == COLLECTIVE else "Each severity"
    yield from facts({"Category": mitigation.category, "Criterion": criterion})
    yield from inputs({"Events a year": mitigation.frequency})
    yield from sizes(mitigation)
    for column in assessment.columns(mitigation):
        given = {row.name: column.estimate.probability(row.name) for row in (category.severities if category else ())}
        given["None of these"] = column.estimate.no_harm
        filled = {name: number for name, number in given.items() if number.filled or grounds(number)}
        yield from inputs(filled, f"Probability of each severity{column.for_size}. One that is not listed is 0")
    yield from working(result.working)
    yield from pictures((frequencies(result), "Each severity against its limit"))
