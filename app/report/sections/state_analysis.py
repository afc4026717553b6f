from collections.abc import Iterator

from app.charts.event_tree import event_tree
from app.charts.state_analysis import limit_bars, pfd_curve
from app.methods.method import Case
from app.methods.state_analysis.ends import categories_of
from app.methods.state_analysis.event_tree import NoTreeError
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import StateResult
from app.methods.state_analysis.tree_lines import TreeLines
from app.methods.working import carried
from app.model.figures import at_most, figure
from app.model.mitigation import Subsystem
from app.model.text import listed
from app.report.blocks import Block, Cell, Paragraph, Rows, facts, grounds, inputs, optional, pictures, table, value
from app.report.f_matrix import branches, f_matrix, sizes

ACCOUNT = [
    "Subsystems fail independently, and a function works when all that it needs are available. Rules, tried in "
    "order, give each state of the subsystems a severity. A state's frequency is the event's frequency, times the "
    "PFD of each failed subsystem, times 1 − PFD of each working one. A severity's frequency is the sum over its "
    "states.",
    "Each subsystem with a share is then given share × p as its PFD, and the others keep the PFD entered. So a "
    "function that needs one of those others has a whole PFD, 1 − Π(1 − PFD), that can be above p. The target is the "
    "largest p up to which "
    "every severity is within its limit or, with the collective criterion, Σ frequency × weight is within Σ limit × "
    "weight. With a proof test every τ hours, PFH = 2p/τ; above one event a year that is the target. The method is "
    "H. Jahanian's, from “SIL Allocation for Mitigation Safety Functions” (arXiv:2506.02309).",
    "A voted subsystem's channels all fail together with probability β × PFD, and otherwise each fails alone with "
    "(1 − β) × PFD. Its budget is for the whole subsystem. Coverage and effectiveness are further chances of failure "
    "that no budget changes. Where a function has spares, its target is the probability that it fails with the "
    "subsystems that have a share at their budgets, and all else perfect.",
    "A minimal cut set is a set of subsystems whose failing together leads to a severity or worse, with none to "
    "spare. Its frequency is the event's times their PFDs, and the chance of any branches that it takes. Cut sets "
    "overlap, so their frequencies do not add up. "
    "In the chart of severities, ✗ marks a limit that is broken. ▲ marks a severity over its own limit, which the "
    "collective criterion allows.",
]


def blocks(case: Case[StateAnalysis], result: StateResult) -> Iterator[Block]:
    mitigation, assessment, allocated = case.hazard.mitigation, case.assessment, result.pfds_at_target or {}
    others = {tag: f"{at_most(pfd)}, by another SIF" for tag, pfd in result.other_budgets.items()}
    criterion = "Collective risk" if assessment.criterion == "collective" else "Each severity against its limit"
    yield from facts(
        {"Function of the SIF": assessment.function, "Category": listed(mitigation.categories), "Criterion": criterion}
    )
    yield from inputs({"Events a year": mitigation.frequency})
    yield from table(
        {"Subsystem": 1.3, "Name": 2.6, "PFD": 1.1, "Share": 0.9, "PFD at target": 1.3, "Source and rationale": 2.6},
        (
            [
                *(Cell(row.tag, bold=True), row.name if row.name != row.tag else "", value(row.pfd), share.text),
                others.get(row.tag) or _budget(row, result),
                " Share: ".join(filter(None, [grounds(row.pfd), grounds(share)])),
            ]
            for row in mitigation.subsystems
            for share in [assessment.share(row.tag)]
        ),
        "Subsystems",
    )
    named: Rows = (
        [Cell(function.tag, bold=True), function.name]
        for function in mitigation.functions
        if function.name not in ("", function.tag)
    )
    yield from table({"Function": 1.3, "Name": 7}, named, "Functions")
    yield from f_matrix(mitigation)
    yield from (*branches(mitigation), *sizes(mitigation))
    is_one = len(mitigation.categories) < 2
    rules = (
        [str(number), "" if is_one else mitigation.category_of(rule), rule.severity, rule.when]
        for number, rule in enumerate(mitigation.rules, 1)
    )
    caption = f"Consequence logic: {'' if is_one else 'in each category, '}the first rule that holds wins"
    yield from table({"Rule": 0.6, "Category": 1.6, "Severity": 1.6, "When": 7}, rules, caption)
    if not result.frequencies:
        return
    yield from _event_trees(case, result)
    later = result.frequencies_at_target or result.floor
    yield from table(
        {"Severity": 2, "Limit": 1, "As entered": 1, "With a perfect SIF" if result.floor else "At target": 1},
        (
            [
                Cell(limit.label, bold=limit.name in result.limiting),
                figure(limit.tolerable, 5),
                *(
                    optional(limit.level(at), 5) + (" (over)" if limit.broken_by(at) else "") if at else ""
                    for at in (result.frequencies, later)
                ),
            ]
            for limit in result.shown_limits
        ),
        "Frequencies a year",
    )
    whole = f"{optional(result.function_pfd)} as entered, {optional(result.function_pfd_at_target)} at the target"
    if unshared := [row.tag for row in mitigation.subsystems_under(assessment.function) if row.tag not in allocated]:
        whole += f". Unlike p, this includes {listed(unshared)}"
    yield from facts(
        {
            "Largest tolerable p": optional(result.p, 6),
            "PFD at those budgets, all else perfect": optional(result.target_pfd, 6) if result.has_alternatives else "",
            "As a PFH, 2p/τ": f"{at_most(result.target_pfh)}/h, for τ = {carried(case.sif.proof_test_hours.known)} h"
            if result.target_pfh
            else "",
            "PFD of the whole function": whole if result.function_pfd_at_target else "",
        }
    )
    curve = pfd_curve(result) if result.curves else None
    yield from pictures(
        (limit_bars(result), "Each severity against its limit"), (curve, "Frequency against the SIF's PFD")
    )


def _event_trees(case: Case[StateAnalysis], result: StateResult) -> Iterator[Block]:
    mitigation = case.hazard.mitigation
    for category in categories_of(mitigation, case.criteria):
        try:
            tree = TreeLines.of(mitigation, category, result)
        except NoTreeError:
            yield Paragraph(f"The rules of {category.name} make an event tree that is too large to print.")
        else:
            yield from pictures((event_tree(tree), f"Event tree for {category.name}, with frequencies a year"))


def _budget(row: Subsystem, result: StateResult) -> Cell | str:
    if (budget := (result.pfds_at_target or {}).get(row.tag)) is None:
        return ""
    channel = result.channel_pfds_at_target.get(row.tag)
    return at_most(budget) if channel is None else Cell(at_most(budget), small=f"each channel {at_most(channel)}")
