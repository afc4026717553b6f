"""What a state analysis still lacks, in words that say what to do."""

from collections.abc import Iterator, Mapping

from app.methods.method import Case
from app.methods.mitigation_checks import frequency_gaps, size_gaps, structure_gaps, sums_to_one
from app.methods.state_analysis.budgets import is_hourly
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.rules import RuleError
from app.methods.state_analysis.whole_function import WholeFunction
from app.model.mitigation import Branch, Mitigation
from app.model.rule_words import words
from app.model.text import fold, listed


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
    yield from chance_gaps(mitigation)


def chance_gaps(mitigation: Mitigation) -> Iterator[str]:
    needed = mitigation.needed
    if blank := [row.tag for row in mitigation.subsystems if row.tag in needed and row.pfd.exact is None]:
        yield f"Enter a PFD for {listed(blank)}."
    yield from structure_gaps(mitigation)
    if blank := [row.tag for row in branches_in_rules(mitigation) if not row.probability.filled]:
        yield f"Enter the probability of {listed(blank)}."
    yield from size_gaps(mitigation)


def branches_in_rules(mitigation: Mitigation) -> list[Branch]:
    rules = mitigation.rules if mitigation.branches else []
    named = {fold(word.text) for rule in rules for word in words(rule.when) if word.kind == "NAME"}
    return [row for row in mitigation.branches if fold(row.tag) in named]


def share_gaps(case: Case[StateAnalysis]) -> Iterator[str]:
    assessment, mitigation = case.assessment, case.hazard.mitigation
    whole = WholeFunction.of(mitigation, assessment.function) if mitigation.function(assessment.function) else None
    if whole and whole.is_too_tangled:
        yield f"{assessment.function} is too tangled for its PFD to be worked out. Choose another function for the SIF."
        return
    if not (shares := assessment.exact_shares):
        return
    if whole is None:
        yield "Choose the function that the SIF performs."
    elif strays := [tag for tag in shares if tag not in set(whole.subsystems)]:
        yield f"Clear the share of {listed(strays)}, which {assessment.function} does not need."
    elif whole.has_alternatives and not whole.target({tag: 1.0 for tag, share in shares.items() if share}):
        yield (
            f"Give shares to more of the alternatives of {assessment.function}. It cannot fail through "
            f"{listed(shares)} alone, so their budgets come to no target."
        )
    yield from sums_to_one(assessment.share_total, "the shares")
    if is_hourly(case) and case.sif.proof_test_hours.exact is None:
        yield f"Enter the proof test interval of {case.sif.tag}: outside low demand, the target is a PFH."
