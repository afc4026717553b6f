"""An expected risk in the bow-tie. It stands among frequencies, so a remark says what it is."""

from app.methods.bow_tie_part import BowTiePart, Risk
from app.methods.expected_failure.analysis import FailureResult
from app.methods.expected_failure.inputs import ExpectedFailure
from app.model.figures import figure


def in_bow_tie(assessment: ExpectedFailure, result: FailureResult | None) -> BowTiePart:
    if result is None:
        return BowTiePart()
    remarks = []
    if result.risk and result.expected_consequence:
        events, consequence = figure(result.risk / result.expected_consequence), figure(result.expected_consequence)
        remarks.append(
            f"{assessment.tag}'s expected risk is not a frequency: it is {events} a year, after any modifiers, "
            f"× the expected consequence of {consequence} that mitigation leaves"
        )
    risk = Risk(f"Expected risk ({assessment.tag})", result.risk, result.tolerable_risk)
    return BowTiePart(judges="degrees", risks=[risk], remarks=remarks)
