"""Targets for mitigation functions that can fail by degrees.

H. Jahanian, "PFD or PDF: Rethinking the Probability of Failure in Mitigation Safety Functions", sections 5 and 6.
"""

from app.methods.expected_failure import insight
from app.methods.expected_failure.analysis import FailureResult, basis, evaluate
from app.methods.expected_failure.bow_tie import in_bow_tie
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.method import Method

METHOD = Method(
    key="expected-failure",
    title="Expected degree of failure",
    purpose="For mitigation that can partly work, such as a slow detector or a damper of many modules.",
    inputs=ExpectedFailure,
    result=FailureResult,
    evaluate=evaluate,
    basis=basis,
    uses_mitigation=True,
    in_bow_tie=in_bow_tie,
    has_own_limit=lambda assessment: assessment.tolerable_risk.filled,
    model=insight.model,
    reasons=insight.reasons,
    allocation=insight.allocation,
)
