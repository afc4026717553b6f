"""Doubts about a mitigation model."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from app.methods.basis import basis_hash
from app.methods.method import Case
from app.methods.result import Finding
from app.methods.state_analysis import diagram as diagrams
from app.methods.state_analysis import ends
from app.methods.state_analysis.conditions import NEVER, truth
from app.methods.state_analysis.diagram import FALSE, Diagram
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import Logic, circumstances
from app.methods.state_analysis.outcome import COLLECTIVE, StateResult
from app.methods.state_analysis.variables import variables
from app.model.criteria import Category
from app.model.figures import figure, figure_beside
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation
from app.model.rule_words import words
from app.model.sil import PFH_EDGES, sil_for_pfh, snapped
from app.model.text import fold, listed
from app.model.typed_numbers import HOURS_PER_YEAR


def share_findings(case: Case[StateAnalysis]) -> Iterator[Finding]:
    function, shares = case.hazard.mitigation.function(case.assessment.function), case.assessment.exact_shares
    subsystems = case.hazard.mitigation.subsystems
    needed = case.hazard.mitigation.subsystems_under(function.tag) if function and shares else []
    order = {tag: at for at, tag in enumerate(function.needs)} if function else {}
    needed.sort(key=lambda row: order.get(row.tag, len(order)))
    if function and (unshared := [row.tag for row in needed if row.tag not in shares]):
        message = (
            f"{function.tag} also needs {listed(unshared)}, without a share. "
            "The target covers only the subsystems with a share. Give the rest one, or keep them at the PFD entered."
        )
        rows = [row for row in subsystems if row.tag in unshared]
        yield Finding.about(rows, "needs-without-share", message, [row.pfd for row in rows])
    if perfect := [tag for tag, share in shares.items() if share == 0]:
        message = (
            f"A share of 0 counts {listed(perfect)} as never failing, which relaxes the target. "
            "To keep the PFD entered, leave the share blank."
        )
        yield Finding.about([row for row in subsystems if row.tag in perfect], "share-of-zero", message)


def logic_findings(
    mitigation: Mitigation, categories: list[Category], logic: Logic, diagram: Diagram
) -> Iterator[Finding]:
    rules, keys = mitigation.rules, [clause.severity for clause in logic.clauses]
    worst_first = [key for category in categories for key in ends.worst_first(mitigation, category)]

    def about_rule(index: int, code: str, message: str, subject: str) -> Finding:
        """It rests on the logic, and on none of the numbers."""
        basis = basis_hash([code, subject, logic.outline(worst_first)])
        return Finding(code=code, message=message, subject=subject, basis=basis, rows=(rules[index].id,))

    if diagram.unclassified != FALSE:
        failed = diagram.example(diagram.unclassified)
        taken = {mitigation.category_of(rules[index]) for index in logic.outcome(failed)[1]}
        which = f" of {next(row.name for row in categories if row.name not in taken)}" if len(categories) > 1 else ""
        example = _state_in_words(mitigation, logic, failed)
        message = f"No rule{which} takes some states, such as when {example}. Add a rule, or end with “otherwise”."
        yield Finding(code="unclassified-states", message=message)
    for index in diagram.idle_rules:
        if logic.clauses[index].condition != NEVER:
            message = (
                f"Rule {index + 1} ({rules[index].severity}) takes no state: "
                "it cannot hold, or earlier rules take all that it would. Correct it, move it up or remove it."
            )
            yield about_rule(index, "rule-never-reached", message, f"rule {index + 1}")
    for first, later in diagram.overlaps:
        if worst_first.index(keys[first]) > worst_first.index(keys[later]):
            message = (
                f"Rule {first + 1} ({rules[first].severity}) takes states that the worse rule {later + 1} "
                f"({rules[later].severity}) would. Put the worse rule first, unless this is meant."
            )
            yield about_rule(first, "rule-order-matters", message, f"rules {first + 1} and {later + 1}")


def function_findings(case: Case[StateAnalysis], diagram: Diagram) -> Iterator[Finding]:
    mitigation = case.hazard.mitigation
    rules = [rule for index, rule in enumerate(mitigation.rules) if index not in diagram.idle_rules]
    named = {fold(word.text) for rule in rules for word in words(rule.when) if word.kind == "NAME"}
    reached = mitigation.functions_under(row.tag for row in mitigation.functions if fold(row.tag) in named)
    if rules and (function := mitigation.function(case.assessment.function)) and function not in reached:
        message = (
            f"No rule depends on {function.tag}, so its failure changes nothing. "
            "Use it in the consequence logic, or choose another function for the SIF."
        )
        yield Finding.about([function], "function-in-no-rule", message)


def size_findings(mitigation: Mitigation) -> Iterator[Finding]:
    """One size may be left to the rules that name none. A second one was probably added after they were written."""
    for category in mitigation.categories if len(mitigation.sizes) > 2 else ():
        rules = (rule for rule in mitigation.rules if mitigation.category_of(rule) == category)
        named = {fold(word.text) for rule in rules for word in words(rule.when) if word.kind == "NAME"}
        unnamed = [row for row in mitigation.sizes if fold(row.tag) not in named]
        if 1 < len(unnamed) < len(mitigation.sizes):
            message = (
                f"The rules of {category} ask about the size, but name none of {listed(row.tag for row in unnamed)}. "
                "So these sizes all end alike. Check that in the event tree."
            )
            finding = Finding.about(unnamed, "sizes-end-alike", message, category)
            yield finding.model_copy(update={"subject": f"{category}: {finding.subject}"})


def target_findings(case: Case[StateAnalysis], result: StateResult) -> Iterator[Finding]:
    passed = result.frequencies_at_target or (result.frequencies if result.tolerable else None)
    for limit in result.severity_limits if passed and case.assessment.criterion == COLLECTIVE else ():
        if passed and limit.broken_by(passed):
            message = (
                f"The collective criterion is met, but {limit.name} is at "
                f"{figure_beside(limit.level(passed), limit.tolerable)} a year against its own limit of "
                f"{figure(limit.tolerable)}. Check that the owner accepts this."
            )
            yield Finding(code="collective-hides-excess", subject=limit.name, message=message)
    hours = case.sif.proof_test_hours.exact
    if hours and result.sil and result.required_pfh and result.target_pfd:
        pfh = snapped(2 * Fraction(result.target_pfd) / HOURS_PER_YEAR, PFH_EDGES)
        if (yearly := sil_for_pfh(pfh, case.criteria.band_edge)).rank > result.sil.rank:
            message = (
                f"The result is {result.sil.label} only because the SIF is tested every {figure(hours)} hours. "
                f"With a yearly test it would be {yearly.label}. Make sure that this test will be done."
            )
            yield Finding(code="high-demand-relies-on-testing", message=message)


def too_large(hazard: Hazard) -> Finding:
    message = (
        f"The mitigation model of {hazard.tag} is too tangled to sum exactly: its decision diagram passes the "
        f"limit of {diagrams.MAX_NODES:,} nodes. Undo the last change, simplify the rules, or split the hazard."
    )
    return Finding(code="model-too-large", message=message)


def _state_in_words(mitigation: Mitigation, logic: Logic, failed: list[int]) -> str:
    known = variables(mitigation)
    down = [known[index].label for index in failed if known[index].is_failure]
    works, _ = logic.outcome(failed)
    holding = [
        row.tag for row in circumstances(mitigation) if truth(row.holds, list(map(np.bool_, works)), {}, np.True_)
    ]
    given = f", with {listed(holding)}" if holding else ""
    if not down:
        return f"every subsystem works{given}"
    lost = listed(function.tag for function, fine in zip(mitigation.functions, works, strict=False) if not fine)
    losing = f" (losing {lost})" if lost else ""
    return f"only {listed(down, most=len(down))} {'fails' if len(down) == 1 else 'fail'}{losing}{given}"
