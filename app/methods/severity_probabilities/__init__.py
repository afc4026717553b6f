"""A hazard judged from the team's probability for each severity, with no model of the system.

H. Jahanian, "PFD or PDF: Rethinking the Probability of Failure in Mitigation Safety Functions", equation 5 and "the
fourth element" of section 7.
"""

from app.methods.bow_tie_part import BowTiePart, Risk
from app.methods.method import Method
from app.methods.severity_probabilities import insight
from app.methods.severity_probabilities.analysis import SeverityResult, basis, chances, evaluate
from app.methods.severity_probabilities.inputs import SeverityProbabilities


def _in_bow_tie(assessment: SeverityProbabilities, result: SeverityResult | None) -> BowTiePart:
    if not (result and result.frequencies):
        return BowTiePart()
    own = [] if result.limits == result.severity_limits else result.severity_limits
    risks = [
        Risk(f"{row.label} ({assessment.tag})", row.level(result.frequencies), None if row in own else row.tolerable)
        for row in (*own, *result.limits)
    ]
    return BowTiePart(risks=risks)


METHOD = Method(
    key="severity-probabilities",
    title="Severity probabilities",
    purpose="Judges a hazard from the team's probability for each severity, with no model of the system. Gives no SIL.",
    inputs=SeverityProbabilities,
    result=SeverityResult,
    evaluate=evaluate,
    basis=basis,
    uses_mitigation=True,
    severity_chances=chances,
    in_bow_tie=_in_bow_tie,
    model=insight.model,
)
