"""What a state analysis still lacks, in words that say what to do."""

from collections.abc import Iterator, Mapping

from app.methods.method import Case
from app.methods.mitigation_checks import frequency_gaps, sums_to_one
from app.methods.state_analysis.budgets import is_hourly
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.rules import RuleError
from app.model.mitigation import Mitigation
from app.model.text import listed


def logic_gaps(mitigation: Mitigation, errors: Mapping[str, RuleError]) -> Iterator[str]:
    if not mitigation.category:
        yield "Choose the consequence category."
    if not mitigation.functions:
        yield "Add the mitigation functions and the subsystems that they need."
    for number, rule in enumerate(mitigation.rules, 1):
        if not rule.severity:
            yield f"Choose a severity for rule {number}."
        if rule.id in errors:
            yield f"Rule {number} cannot be read at character {errors[rule.id].start + 1}: {errors[rule.id]}"


def number_gaps(mitigation: Mitigation) -> Iterator[str]:
    yield from frequency_gaps(mitigation)
    needed = mitigation.needed
    if blank := [row.tag for row in mitigation.subsystems if row.tag in needed and row.pfd.exact is None]:
        yield f"Enter a PFD for {listed(blank)}."


def share_gaps(case: Case[StateAnalysis]) -> Iterator[str]:
    assessment, mitigation = case.assessment, case.hazard.mitigation
    if not assessment.exact_shares:
        return
    function = mitigation.function(assessment.function)
    if function is None:
        yield "Choose the function that the SIF performs."
    elif strays := [tag for tag in assessment.exact_shares if tag not in function.needs]:
        yield f"Clear the share of {listed(strays)}, which {function.tag} does not need."
    yield from sums_to_one(assessment.share_total, "the shares")
    if is_hourly(case) and case.sif.proof_test_hours.exact is None:
        yield f"Enter the proof test interval of {case.sif.tag}: outside low demand, the target is a PFH."
