"""Doubts about a mitigation model."""

from collections.abc import Iterator

from app.methods.method import Case
from app.methods.result import Finding
from app.methods.state_analysis import diagram as diagrams
from app.methods.state_analysis.conditions import NEVER
from app.methods.state_analysis.diagram import FALSE, Diagram
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.logic import Logic
from app.model.criteria import Category
from app.model.hazard import Hazard
from app.model.mitigation import Mitigation
from app.model.text import listed


def share_findings(case: Case[StateAnalysis]) -> Iterator[Finding]:
    function, shares = case.hazard.mitigation.function(case.assessment.function), case.assessment.exact_shares
    if function and shares and (unshared := [tag for tag in function.needs if tag not in shares]):
        message = (
            f"{function.tag} also needs {listed(unshared)}, without a share. "
            "The target covers the shared subsystems only; the rest must keep the PFD entered."
        )
        yield Finding(code="needs-without-share", message=message)
    if perfect := [tag for tag, share in shares.items() if share == 0]:
        message = (
            f"A share of 0 counts {listed(perfect)} as never failing, which relaxes the target. "
            "To keep the PFD entered, leave the share blank."
        )
        yield Finding(code="share-of-zero", message=message)


def logic_findings(mitigation: Mitigation, category: Category, logic: Logic, diagram: Diagram) -> Iterator[Finding]:
    rules = mitigation.rules
    if diagram.unclassified != FALSE:
        example = _state_in_words(mitigation, logic, diagram.example(diagram.unclassified))
        message = f"No rule takes some states, such as when {example}. Add a rule, or end with “otherwise”."
        yield Finding(code="unclassified-states", message=message)
    for index in diagram.idle_rules:
        if logic.clauses[index].condition != NEVER:
            message = (
                f"Rule {index + 1} ({rules[index].severity}) takes no state: "
                "it cannot hold, or earlier rules take all that it would."
            )
            yield Finding(code="rule-never-reached", message=message, row=rules[index].id)
    for first, later in diagram.overlaps:
        if _is_milder(category, rules[first].severity, rules[later].severity):
            message = (
                f"Rule {first + 1} ({rules[first].severity}) takes states that the worse rule {later + 1} "
                f"({rules[later].severity}) would. Put the worse rule first, unless this is meant."
            )
            yield Finding(code="rule-order-matters", message=message, row=rules[first].id)


def too_large(hazard: Hazard) -> Finding:
    message = (
        f"The mitigation model of {hazard.tag} is too tangled to sum exactly: its decision diagram passes the "
        f"limit of {diagrams.MAX_NODES:,} nodes. Undo the last change, simplify the rules, or split the hazard."
    )
    return Finding(code="model-too-large", message=message)


def _state_in_words(mitigation: Mitigation, logic: Logic, failed: list[int]) -> str:
    if not failed:
        return "every subsystem works"
    works, _ = logic.outcome(failed)
    down = listed((mitigation.subsystems[index].tag for index in failed), most=len(failed))
    lost = listed(function.tag for function, fine in zip(mitigation.functions, works, strict=True) if not fine)
    return f"only {down} {'fails' if len(failed) == 1 else 'fail'} (losing {lost})"


def _is_milder(category: Category, one: str, other: str) -> bool:
    """The milder severity is tolerated more often. Failing that, it is the one listed later."""
    limits = {row.name: row.tolerable_frequency.exact for row in category.severities}
    mine, theirs = limits[one], limits[other]
    if mine and theirs and mine != theirs:
        return mine > theirs
    return list(limits).index(one) > list(limits).index(other)
