"""The answers to a worksheet's questions, and the bow-tie. Ranges and costs appear only where the team gave some."""

from collections.abc import Callable, Iterator
from typing import Any

from app.charts import insight as charts
from app.charts.bow_tie import in_parts
from app.methods import registry
from app.methods.bow_tie import bow_tie
from app.methods.insight.cheapest import cheapest
from app.methods.insight.questions import QUESTIONS, SolvedCase
from app.methods.insight.sensitivity import sensitivity
from app.methods.insight.uncertainty import SEED, uncertainty
from app.methods.method import Case
from app.methods.result import Result
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.working import carried
from app.model.figures import at_most, figure, part_of
from app.model.text import capitalised
from app.report.blocks import Block, Cell, Paragraph, Rows, grounds, grouped, optional, pictures, table, value

_TALLEST = 1100
_NEAREST = 8
_CUT_SETS = 12
_BOW_TIE = "Bow-tie."

ACCOUNTS = {
    _BOW_TIE: "A cause shows its frequency, then → what is left after its enablers and layers. A layer's box has its "
    "PFD, and a dashed box a probability. A number in a mitigation function's box is its whole PFD as entered: "
    "1 − Π(1 − PFD) over what it needs. ✓ is within the limit and ✗ is over it.",
    QUESTIONS["why"].title: "The part of an outcome that a cause or subsystem “is behind” is 1 − (the outcome without "
    "that cause, or with that subsystem perfect) / the outcome. Subsystems' parts overlap, so they need not sum to "
    "100%.",
    QUESTIONS["sensitivity"].title: "Each input is moved alone until the level changes: ▲ to a stricter one, ▼ to a "
    "laxer one. When a share or a contribution moves, the others give way in proportion.",
    QUESTIONS["uncertainty"].title: "Inputs with a range are drawn independently from a two-piece lognormal. The value "
    "is the median, and each side has its own spread: σ = ln(value / low) / 1.645 below, and ln(high / value) / 1.645 "
    "above. So low and high are the 5% and 95% points. An error factor F means low = value / F and high = value × F. "
    "A probability stops at 1, and shares are scaled to sum to 1.",
    QUESTIONS["cheapest"].title: "Cost = Σ cost of a tenfold gain × log10(value as entered / new value), over the "
    "subsystems that improve. The current allocation is costed in the same way, before it is rounded.",
}
"""How to read each part, by the words that lead it. The methods chapter gives those that the report has."""


def whole(case: Case[Any]) -> Iterator[Block]:
    tie = bow_tie(case.hazard, case.layers, case.criteria, registry.evaluate, [case], case.context)
    if not tie.is_empty:
        yield Paragraph(tie.sentence, _BOW_TIE, leads_on=True)
        parts = in_parts(tie, _TALLEST)
        for number, svg in enumerate(parts, 1):
            yield from pictures(
                (svg, f"Bow-tie of {case.hazard.tag}" + (f", part {number} of {len(parts)}" if len(parts) > 1 else ""))
            )


def answers(case: Case[Any], result: Result, held_fixed: str) -> Iterator[Block]:
    keys = [key for key in _WRITERS if result.status != "incomplete" and QUESTIONS[key].suits(case.assessment.method)]
    if keys and held_fixed:
        yield Paragraph(held_fixed, "What follows.", leads_on=True)
    for key in keys:
        yield from _WRITERS[key](SolvedCase(case, result), QUESTIONS[key].title)


def _why(solved_case: SolvedCase, title: str) -> Iterator[Block]:
    for reason in sorted(solved_case.reasons, key=lambda reasons: not reasons.governs)[:1]:
        yield Paragraph(reason.sentence, title, leads_on=True)
        if len(reason.drivers) > 1:
            yield from pictures((charts.drivers(reason), f"What drives {reason.outcome}"))
        if reason.cut_sets and reason.cut_sets.count:
            shown = reason.cut_sets.likeliest[:_CUT_SETS]
            rows: Rows = (
                [
                    " + ".join(row.failed) or "None",
                    ("Single point of failure" if len(row.failed) == 1 else ""),
                    figure(row.frequency),
                ]
                for row in shown
            )
            caption = f"Minimal cut sets of {reason.outcome} or worse"
            if reason.cut_sets.count > len(shown):
                caption += f": the likeliest {len(shown)} of {figure(reason.cut_sets.count)}"
            yield from table({"Failed together": 5, "Remark": 2.2, "A year, as entered": 1.8}, rows, caption)


def _sensitivity(solved_case: SolvedCase, title: str) -> Iterator[Block]:
    answer = sensitivity(solved_case.model)
    yield Paragraph(answer.sentence, title, leads_on=True)
    caption = "The inputs nearest to moving it" if len(answer.swings) > _NEAREST else "Where each input moves it"
    yield from pictures((charts.tornado(answer, _NEAREST), caption))


def _uncertainty(solved_case: SolvedCase, title: str) -> Iterator[Block]:
    model = solved_case.model
    if not (ranged := [given for given in model.inputs if given.quantity.has_range]):
        return
    answer = uncertainty(model)
    yield Paragraph(answer.sentence, title, leads_on=True)
    caption = f"Ranges: two-piece lognormal, with low and high at 5% and 95% (seed {SEED})"
    rows: Rows = (
        [capitalised(given.label), value(given.quantity, given.quantity.unit), grouped(given.quantity.range_text)]
        for given in ranged
    )
    yield from table({"Input": 5, "Value": 1.5, "Range": 2.5}, rows, caption)
    if answer.missing:
        return
    yield from pictures((charts.chances(answer), "The chance of each result"))
    rows = ([f"{percentile.percent}%", percentile.name, percentile.requirement] for percentile in answer.percentiles)
    yield from table({"Strictest first": 2, "Level": 2, "Requirement": 2}, rows, "Percentiles of the target")
    yield Paragraph(answer.about_percentiles)
    met = ([name, *map(part_of, chances)] for name, chances in answer.by_limit)
    yield from table(dict.fromkeys(["Limit", *answer.limits], 2), met, "Chance that each limit is met")


def _cheapest(solved_case: SolvedCase, title: str) -> Iterator[Block]:
    allocation = solved_case.allocation
    if not any(lever.subsystem.cost_per_decade.filled for lever in allocation.levers):
        return
    answer = cheapest(solved_case.case, allocation)
    unapplied = f"It has not been applied; it would give {answer.target.words}." if answer.target else ""
    if shares := answer.new_shares:
        unapplied += " That is with the new shares below, which are in proportion to the new PFDs."
    yield Paragraph(f"{answer.sentence} {answer.caveat} {unapplied}".strip(), title)
    assessment = solved_case.case.assessment
    with_share = assessment.exact_shares if isinstance(assessment, StateAnalysis) else {}
    found = {line.tag: line.cheapest for line in answer.lines if line.cost}
    rows: Rows = (
        [
            *(Cell(row.tag, bold=True), grouped(row.cost_per_decade.text), row.best.text, carried(lever.entered)),
            *("" if lever.allocated is None else at_most(lever.allocated), optional(found.get(row.tag), 6)),
            shares.get(row.tag, "unchanged" if shares and row.tag in with_share else ""),
            grounds(row.cost_per_decade),
        ]
        for lever in allocation.levers
        for row in [lever.subsystem]
        if row.cost_per_decade.filled or lever.allocated is not None or row.tag in with_share
    )
    columns = {"Subsystem": 1.3, "Cost of a tenfold gain": 1.3, "Best achievable": 1.3, "As entered": 1.1}
    yield from table(
        columns | {"Current allocation": 1.3, "Cheapest": 1.1, "New share": 1.2, "Source": 2}, rows, "Costs"
    )
    yield from pictures(
        (charts.allocations(answer) if found else None, "The cheapest values beside the current allocation")
    )


_WRITERS: dict[str, Callable[[SolvedCase, str], Iterator[Block]]] = {
    "why": _why,
    "sensitivity": _sensitivity,
    "uncertainty": _uncertainty,
    "cheapest": _cheapest,
}
