"""The same sums for many values at once."""

import numpy as np

from app.methods.insight.model import SLACK, Floats, Inputs, Model, Targets
from app.methods.insight.rows import event_frequency, severity_row, size_row
from app.methods.method import Case
from app.methods.severity_probabilities.analysis import SeverityResult
from app.methods.severity_probabilities.inputs import SeverityProbabilities
from app.methods.state_analysis.outcome import COLLECTIVE


def model(case: Case[SeverityProbabilities], result: SeverityResult) -> Model:
    inputs, own, mitigation = Inputs(), case.assessment, case.hazard.mitigation
    category = case.criteria.category(mitigation.category)
    assert category
    events, severities = event_frequency(inputs, case), category.severities
    terms: list[tuple[int, list[int]]] = []
    """A severity's place, and the rows whose product adds to its probability."""
    for column in own.columns(mitigation):
        whole = f"probabilities{column.for_size}"
        share = [size_row(inputs, case, column.size)] if column.size and len(mitigation.sizes) > 1 else []
        for at, name in enumerate(row.name for row in severities):
            if (given := column.estimate.probability(name)).filled:
                label, path = f"the probability of {name}{column.for_size}", (*column.path, "severities", name)
                terms.append((at, [*share, inputs.row(label, given, own, *path, whole=whole)]))
        if column.estimate.no_harm.filled:
            label = f"the probability of no harm{column.for_size}"
            inputs.row(label, column.estimate.no_harm, own, *column.path, "no_harm", whole=whole)
    limits = [severity_row(inputs, case, category, row, "tolerable_frequency") for row in severities]
    weighted = severities if own.criterion == COLLECTIVE else []
    weights = [severity_row(inputs, case, category, row, "weight") for row in weighted]

    def ratios(values: Floats) -> Floats:
        frequencies = np.zeros((len(severities), values.shape[1]))
        for at, rows in terms:
            frequencies[at] += values[rows].prod(axis=0)
        frequencies *= events(values)
        if not weights:
            return frequencies / values[limits]
        risk, tolerable = ((values[weights] * levels).sum(axis=0) for levels in (frequencies, values[limits]))
        return np.asarray(risk / tolerable)[None]

    return Model(
        inputs,
        lambda values: Targets.of_verdict(ratios(values).max(axis=0) <= SLACK),
        [limit.label for limit in result.limits],
        lambda values: {"As entered": ratios(values)},
        effort=len(terms),
    )
