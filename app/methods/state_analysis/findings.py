"""Doubts about a mitigation model."""

from collections.abc import Iterator

from app.methods.basis import basis_hash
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
    subsystems = case.hazard.mitigation.subsystems
    if function and shares and (unshared := [tag for tag in function.needs if tag not in shares]):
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


def logic_findings(mitigation: Mitigation, category: Category, logic: Logic, diagram: Diagram) -> Iterator[Finding]:
    rules, worst_first = mitigation.rules, category.worst_first

    def about_rule(index: int, code: str, message: str, subject: str) -> Finding:
        """It rests on the logic, and on none of the numbers."""
        basis = basis_hash([code, subject, logic.outline(worst_first)])
        return Finding(code=code, message=message, subject=subject, basis=basis, rows=(rules[index].id,))

    if diagram.unclassified != FALSE:
        example = _state_in_words(mitigation, logic, diagram.example(diagram.unclassified))
        message = f"No rule takes some states, such as when {example}. Add a rule, or end with “otherwise”."
        yield Finding(code="unclassified-states", message=message)
    for index in diagram.idle_rules:
        if logic.clauses[index].condition != NEVER:
            message = (
                f"Rule {index + 1} ({rules[index].severity}) takes no state: "
                "it cannot hold, or earlier rules take all that it would. Correct it, move it up or remove it."
            )
            yield about_rule(index, "rule-never-reached", message, f"rule {index + 1}")
    for first, later in diagram.overlaps:
        if worst_first.index(rules[first].severity) > worst_first.index(rules[later].severity):
            message = (
                f"Rule {first + 1} ({rules[first].severity}) takes states that the worse rule {later + 1} "
                f"({rules[later].severity}) would. Put the worse rule first, unless this is meant."
            )
            yield about_rule(first, "rule-order-matters", message, f"rules {first + 1} and {later + 1}")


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
