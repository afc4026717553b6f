"""For the pages that answer a worksheet's questions."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.charts.insight import MOST_BARS
from app.methods.insight.cheapest import Cheapest
from app.methods.insight.questions import SolvedCase
from app.methods.insight.reasons import CutSets, Driver, Reasons
from app.methods.insight.sensitivity import Sensitivity, Swing
from app.model.figures import figure


def shown_outcome(outcomes: Sequence[Reasons], asked: str | None) -> Reasons | None:
    """The one that the address asks for, or else the one that governs, or else the first."""
    named = [reasons for reasons in outcomes if reasons.outcome == asked]
    governing = [reasons for reasons in outcomes if reasons.governs]
    return next(iter([*named, *governing, *outcomes]), None)


def cut_sets_caption(cut_sets: CutSets) -> str:
    if not cut_sets.count:
        return "The least failures that lead there."
    listed = len(cut_sets.likeliest)
    first = f"{listed} likeliest" if cut_sets.count > listed else "likeliest"
    return f"The least failures that lead there: {figure(cut_sets.count)} in all, the {first} first."


@dataclass(frozen=True)
class ImportanceTable:
    drivers: list[Driver]
    has_birnbaum: bool
    later_heading: str
    """Of the column of `part_at_target`. Blank if there is no such column."""


def importance_table(reasons: Reasons | None) -> ImportanceTable | None:
    """None if the chart already shows all that the table would."""
    if not (reasons and reasons.drivers):
        return None
    has_birnbaum = reasons.drivers[0].birnbaum is not None
    if not has_birnbaum and len(reasons.drivers) <= MOST_BARS:
        return None
    has_later = reasons.drivers[0].part_at_target is not None
    heading = f"Part, {reasons.later[:1].lower()}{reasons.later[1:]}" if has_later else ""
    return ImportanceTable(reasons.drivers, has_birnbaum, heading)


def swings_beyond_chart(answer: Sensitivity | None) -> list[Swing]:
    return answer.swings[MOST_BARS:] if answer else []


def allocation_edit(solved_case: SolvedCase, answer: Cheapest) -> dict[str, object]:
    """What the button that applies the cheapest allocation sends."""
    case = solved_case.case
    return {
        "op": "allocate",
        "assessment": case.assessment.id,
        "fingerprint": case.fingerprint,
        "changes": answer.changes,
    }
