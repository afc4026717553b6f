"""What a state analysis still lacks, in words that say what to do."""

from collections.abc import Iterator, Mapping

from app.methods.method import Case
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.rules import RuleError
from app.model.criteria import Category
from app.model.figures import figure_beside
from app.model.mitigation import Mitigation
from app.model.text import listed

# Three shares of 0.3333333333333333 were meant as thirds.
_SHARE_TOLERANCE = 1e-9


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
    if mitigation.frequency.exact is None:
        yield "Enter the frequency of the hazardous event."
    needed = mitigation.needed
    if blank := [row.tag for row in mitigation.subsystems if row.tag in needed and row.pfd.exact is None]:
        yield f"Enter a PFD for {listed(blank)}."


def criteria_gaps(category: Category | None, weighted: bool) -> Iterator[str]:
    if category is None:
        return
    if blank := [row.name for row in category.severities if row.tolerable_frequency.exact is None]:
        yield f"In the risk criteria, enter a tolerable frequency for {listed(blank)}."
    if weighted and (blank := [row.name for row in category.severities if row.weight.exact is None]):
        yield f"In the risk criteria, enter a weight for {listed(blank)}."
    elif weighted and not any(row.weight.exact for row in category.severities):
        yield "In the risk criteria, give at least one severity a weight above zero."


def share_gaps(case: Case[StateAnalysis]) -> Iterator[str]:
    assessment, mitigation = case.assessment, case.hazard.mitigation
    if not assessment.exact_shares:
        return
    function = mitigation.function(assessment.function)
    if function is None:
        yield "Choose the function that the SIF performs."
    elif strays := [tag for tag in assessment.exact_shares if tag not in function.needs]:
        yield f"Clear the share of {listed(strays)}, which {function.tag} does not need."
    if abs(assessment.share_total - 1) > _SHARE_TOLERANCE:
        yield f"Make the shares sum to 100%. They sum to {figure_beside(assessment.share_total * 100, 100)}%."
    if (mitigation.frequency.exact or 0) > 1 and case.sif.proof_test_hours.exact is None:
        yield f"Enter the proof test interval of {case.sif.tag}: above one demand a year, the target is a PFH."
