"""One section for each SIF: its target and why, what the designer needs, and every assessment."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.exchange.report import insight
from app.exchange.report.blocks import (
    Block,
    Heading,
    Paragraph,
    Rows,
    Verdict,
    facts,
    grounds,
    grouped,
    level,
    marked,
    table,
    when,
)
from app.exchange.report.sections import section
from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Finding, Result, Target
from app.methods.standing import FLAGS, Standing
from app.model.quantities import Quantity
from app.model.sif import MODES
from app.store.imports import Imported

Computed = Mapping[str, tuple[Case[Any], Result]]
"""By assessment id, with today's engine."""


def sif_section(standing: Standing, computed: Computed, drawn: set[str], imported: Imported) -> Iterator[Block]:
    """`drawn` collects the hazards whose bow-tie has been shown."""
    sif = standing.sif
    yield Heading(f"{sif.tag} {sif.name}", 2)
    title = (
        marked("Adopted target", sif in imported)
        if sif.adopted
        else "Proposed target, not adopted"
        if standing.target
        else "No assessment gives a SIL"
    )
    yield _verdict(title, shown_target(standing), _why(standing, imported))
    yield from (Paragraph(caution, "Caution.") for caution in standing.cautions)
    texts = {"Safe state": sif.safe_state, "Trip point": sif.trip_point, "Sensors": sif.sensors}
    texts |= {
        "Logic solver": sif.logic_solver,
        "Final elements": sif.final_elements,
        "Equipment": ", ".join(sif.equipment),
    }
    texts |= {"Process safety time": _time(sif.process_safety_time), "Response time": _time(sif.response_time)}
    texts |= {
        "Proof test interval": _time(sif.proof_test_hours),
        "Mode": MODES.get(standing.mode, ""),
        "Notes": sif.notes,
    }
    yield from facts(texts, "Requirements")
    if len(standing.assessed) > 1:
        rows: Rows = (
            [f"{one.tag} {one.name}", METHODS[one.method].title, one.hazard, level(one.target), one.target.requirement]
            for one in standing.assessed
            if one.target
        )
        yield from table(
            {"Assessment": 2.6, "Method": 2, "Hazard": 1, "Result": 1.5, "Requirement": 2.6}, rows, "Assessments"
        )
        yield Paragraph(" ".join(standing.conventions))
    for one in standing.assessed:
        (case, result), method = computed[one.id], METHODS[one.method]
        yield from _assessment(case, result, one.target, imported)
        if one.hazard_id not in drawn and (method.uses_causes or method.uses_mitigation):
            drawn.add(one.hazard_id)
            yield from insight.whole(case)
        yield from insight.answers(case, result)


def shown_target(standing: Standing) -> Target | None:
    """Finished work that gives no SIL is not work with no target."""
    return Target(verdict="; ".join(standing.verdicts)) if standing.verdicts else standing.target


def _why(standing: Standing, imported: Imported) -> list[str]:
    adoption, lines = standing.sif.adopted, []
    if standing.proposed:
        source = " and ".join(one.tag for one in standing.governing)
        is_same = standing.target == standing.proposed
        lines.append(
            f"It is the {'strictest result, from' if len(standing.assessed) > 1 else 'result of'} {source}."
            if is_same
            else f"The strictest result is {standing.proposed.words}, from {source}."
        )
    if adoption:
        lines += [f"Reason: {adoption.reason}"] * bool(adoption.reason)
        lines += [marked(f"Adopted by {adoption.by}, {when(adoption.at)}", standing.sif in imported) + "."] * bool(
            adoption.by
        )
    flags = [FLAGS[flag].lower() for flag in standing.open_flags if flag != "unadopted"]
    return lines + [f"Still open: {', '.join(flags)}."] * bool(flags)


def _verdict(title: str, target: Target | None, lines: list[str]) -> Verdict:
    figures = ", ".join(filter(None, [target.requirement, target.reduction])) if target else ""
    return Verdict(title, level(target), figures, lines)


def _time(quantity: Quantity) -> str:
    shown = grouped(quantity.text) + ("" if quantity.reading else quantity.unit) if quantity.filled else ""
    return shown + (f" ({grounds(quantity)})" if shown and grounds(quantity) else "")


def _assessment(case: Case[Any], result: Result, issued: Target | None, imported: Imported) -> Iterator[Block]:
    assessment, target = case.assessment, issued or result
    yield Heading(f"{assessment.tag}: {METHODS[assessment.method].title} of {case.hazard.tag} {case.hazard.name}", 3)
    yield _verdict(assessment.name or "Result", target, [target.summary, *result.missing])
    if target.words != result.words:
        yield Paragraph(
            f"That is the result as issued. The working below is today's engine's, which gives {result.words}.", "Note."
        )
    if assessment.rationale:
        yield Paragraph(assessment.rationale, "Rationale.")
    yield from section(assessment.method).blocks(case, result)
    yield from (
        Paragraph(f"{finding.message} {decision(finding, imported)}".strip(), "Finding.") for finding in result.findings
    )


def decision(finding: Finding, imported: Imported) -> str:
    if accepted := finding.accepted:
        who = ", ".join(filter(None, [accepted.by or "the team", when(accepted.at)]))
        return marked(f"Accepted by {who}: {accepted.reason}", accepted in imported)
    return (
        f"{marked('Its acceptance', finding.lapsed in imported)} lapsed when its inputs changed. "
        f"The reason was: {finding.lapsed.reason}"
        if finding.lapsed
        else ""
    )
