"""The answers to a worksheet's questions, and the bow-tie. Ranges and costs appear only where the team gave some."""

from collections.abc import Callable, Iterator
from typing import Any

from app.charts import insight as charts
from app.charts.bow_tie import in_parts
from app.exchange.report.blocks import Block, Cell, Paragraph, Rows, grounds, optional, pictures, table, value
from app.methods import registry
from app.methods.bow_tie import bow_tie
from app.methods.insight.cheapest import cheapest
from app.methods.insight.questions import QUESTIONS, Asking
from app.methods.insight.sensitivity import sensitivity
from app.methods.insight.uncertainty import SEED, uncertainty
from app.methods.method import Case
from app.methods.result import Result
from app.model.figures import at_most, figure, part_of
from app.model.text import capitalised

_TALLEST = 1100
_NEAREST = 8
_CUT_SETS = 12


def whole(case: Case[Any]) -> Iterator[Block]:
    tie = bow_tie(case.hazard, case.layers, case.criteria, registry.evaluate, [case])
    if not tie.is_empty:
        yield Paragraph(tie.sentence, "Bow-tie.", leads_on=True)
        parts = in_parts(tie, _TALLEST)
        for number, svg in enumerate(parts, 1):
            yield from pictures(
                (svg, f"Bow-tie of {case.hazard.tag}" + f", part {number} of {len(parts)}" * (len(parts) > 1))
            )


def answers(case: Case[Any], result: Result) -> Iterator[Block]:
    for key, write in _WRITERS.items():
        if result.status != "incomplete" and QUESTIONS[key].suits(case.assessment.method):
            yield from write(Asking(case, result), QUESTIONS[key].title)


def _why(asking: Asking, title: str) -> Iterator[Block]:
    for one in sorted(asking.reasons, key=lambda one: not one.governs)[:1]:
        yield Paragraph(one.sentence, title, leads_on=True)
        if len(one.drivers) > 1:
            yield from pictures((charts.drivers(one), f"What drives {one.outcome}"))
        if one.cut_sets and one.cut_sets.count:
            shown = one.cut_sets.likeliest[:_CUT_SETS]
            rows: Rows = (
                [
                    " + ".join(row.failed) or "None",
                    "Single point of failure" * (len(row.failed) == 1),
                    figure(row.frequency),
                ]
                for row in shown
            )
            caption = f"Minimal cut sets of {one.outcome} or worse"
            if one.cut_sets.count > len(shown):
                caption += f": the likeliest {len(shown)} of {figure(one.cut_sets.count)}"
            yield from table({"Failed together": 5, "Remark": 2.2, "A year, as entered": 1.8}, rows, caption)


def _sensitivity(asking: Asking, title: str) -> Iterator[Block]:
    answer = sensitivity(asking.model)
    yield Paragraph(answer.sentence, title, leads_on=True)
    caption = (
        f"The {_NEAREST} inputs nearest to moving it" if len(answer.swings) > _NEAREST else "Where each input moves it"
    )
    yield from pictures((charts.tornado(answer, _NEAREST), caption))


def _uncertainty(asking: Asking, title: str) -> Iterator[Block]:
    model = asking.model
    if not (ranged := [one for one in model.inputs if one.quantity.has_range]):
        return
    answer = uncertainty(model)
    yield Paragraph(answer.sentence, title, leads_on=True)
    caption = f"Ranges: lognormal about the value, from the 5th to the 95th percentile (seed {SEED})"
    rows: Rows = ([capitalised(one.label), value(one.quantity), one.quantity.range_text] for one in ranged)
    yield from table({"Input": 5, "Value": 1.5, "Range": 2.5}, rows, caption)
    if answer.missing:
        return
    yield from pictures((charts.chances(answer), "The chance of each result"))
    rows = ([f"{one.percent}%", one.name, one.requirement] for one in answer.percentiles)
    yield from table({"Strictest first": 2, "Level": 2, "Requirement": 2}, rows, "Percentiles of the target")
    yield Paragraph(answer.about_percentiles * bool(answer.percentiles))
    met = ([name, *map(part_of, chances)] for name, chances in answer.by_limit)
    yield from table(dict.fromkeys(["Limit", *answer.limits], 2), met, "Chance that each limit is met")


def _cheapest(asking: Asking, title: str) -> Iterator[Block]:
    allocation = asking.allocation
    if not any(lever.subsystem.cost_per_decade.filled for lever in allocation.levers):
        return
    answer = cheapest(asking.case, allocation)
    unapplied = f"It has not been applied; it would give {answer.target.words}." if answer.target else ""
    yield Paragraph(f"{answer.sentence} {answer.caveat} {unapplied}".strip(), title)
    found = {line.tag: line.cheapest for line in answer.lines if line.cost}
    rows: Rows = (
        [
            *(Cell(row.tag, bold=True), row.cost_per_decade.text, row.best.text, figure(lever.entered)),
            *("" if lever.allocated is None else at_most(lever.allocated), optional(found.get(row.tag), 6)),
            grounds(row.cost_per_decade),
        ]
        for lever in allocation.levers
        for row in [lever.subsystem]
        if row.cost_per_decade.filled or lever.allocated is not None
    )
    columns = {"Subsystem": 1.3, "Cost of a tenfold gain": 1.3, "Best achievable": 1.3, "As entered": 1.1}
    yield from table(columns | {"Current allocation": 1.3, "Cheapest": 1.1, "Source": 2}, rows, "Costs")
    yield from pictures(
        (charts.allocations(answer) if found else None, "The cheapest values beside the current allocation")
    )


_WRITERS: dict[str, Callable[[Asking, str], Iterator[Block]]] = {
    "why": _why,
    "sensitivity": _sensitivity,
    "uncertainty": _uncertainty,
    "cheapest": _cheapest,
}
