"""One section for each SIF: its target and why, what the designer needs, and every assessment."""

from collections.abc import Iterator
from typing import Any

from app.methods.method import Case
from app.methods.registry import METHODS
from app.methods.result import Finding, Result, Target
from app.model.figures import at_most
from app.model.quantities import Quantity
from app.model.sif import MODES
from app.report import insight, nodes
from app.report.blocks import (
    Block,
    Cell,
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
from app.report.sections import section
from app.store.history.imports import Imported
from app.study.held_fixed import held_fixed
from app.study.sif_status import FLAGS, SifStatus
from app.study.whole import Study


def sif_section(status: SifStatus, study: Study, drawn: set[str], imported: Imported) -> Iterator[Block]:
    """`study` is by today's engine. `drawn` collects the hazards whose bow-tie has been shown."""
    sif = status.sif
    yield Heading(f"{sif.tag} {sif.name}", 2)
    title = (
        marked("Adopted target", sif in imported)
        if sif.adopted
        else "Proposed target, not adopted"
        if status.target
        else "No assessment gives a SIL"
        if status.verdicts or not status.assessed
        else "No target"
    )
    yield _verdict(title, shown_target(status), _why(status, imported))
    today = study.sifs[sif.tag]
    if status.solved and status.solved.shown.words != today.shown.words:
        yield Paragraph(f"That is as issued. By today's engine, the study gives {today.shown.words}.", "Note.")
    budgets: Rows = (
        [hazard, Cell(tag, bold=True), at_most(pfd)]
        for hazard, own in status.budgets.items()
        for tag, pfd in own.items()
    )
    yield from table({"Hazard": 2, "Subsystem": 3, "PFD at most": 2}, budgets, "Budgets, which are part of the target")
    for finding in status.solved.findings if status.solved else ():
        yield Paragraph(f"{finding.message} {decision(finding, imported)}".strip(), "Finding.")
    yield from (Paragraph(caution, "Caution.") for caution in status.cautions)
    if revised := nodes.cited(study.project, sif.look_again):
        yield Paragraph(f"The team has still to look at this SIF again, because of {revised}.", "Open.")
    texts = {"Safe state": sif.safe_state, "Trip point": sif.trip_point, "Sensors": sif.sensors}
    texts |= {
        "Logic solver": sif.logic_solver,
        "Final elements": sif.final_elements,
        "Equipment": ", ".join(sif.equipment),
    }
    texts |= {"Process safety time": _time(sif.process_safety_time), "Response time": _time(sif.response_time)}
    texts |= {
        "Proof test interval": _time(sif.proof_test_hours),
        "Mode": MODES.get(status.mode, ""),
        "Documents": nodes.cited(study.project, sif.documents),
        "Notes": sif.notes,
    }
    yield from facts(texts, "Requirements")
    if len(status.assessed) > 1:
        rows: Rows = (
            [
                f"{assessed_row.tag} {assessed_row.name}",
                METHODS[assessed_row.method].title,
                assessed_row.hazard,
                level(assessed_row.target),
                assessed_row.target.requirement,
            ]
            for assessed_row in status.assessed
            if assessed_row.target
        )
        yield from table(
            {"Assessment": 2.6, "Method": 2, "Hazard": 1, "Result": 1.5, "Requirement": 2.6}, rows, "Assessments"
        )
        yield Paragraph(" ".join(status.conventions))
    for assessed_row in status.assessed:
        (case, result), method = study.by_id[assessed_row.id], METHODS[assessed_row.method]
        yield from _assessment(case, result, assessed_row.target, imported)
        if assessed_row.hazard_id not in drawn and (method.uses_causes or method.uses_mitigation):
            drawn.add(assessed_row.hazard_id)
            yield from insight.whole(case)
        yield from insight.answers(case, result, held_fixed(case, result, today))


def shown_target(status: SifStatus) -> Target | None:
    """Finished work that gives no SIL is not work with no target."""
    if status.verdicts:
        return Target(verdict="; ".join(status.verdicts))
    is_stuck = status.solved and status.solved.status in ("unreachable", "intolerable")
    return status.target or (status.solved.shown if status.solved and is_stuck else None)


def _why(status: SifStatus, imported: Imported) -> list[str]:
    adoption, lines = status.sif.adopted, status.grounds
    if adoption and adoption.reason:
        lines.append(f"Reason: {adoption.reason}")
    if adoption and adoption.by:
        lines.append(marked(f"Adopted by {adoption.by}, {when(adoption.at)}", status.sif in imported) + ".")
    flags = [FLAGS[flag].lower() for flag in status.open_flags if flag != "unadopted"]
    return lines + ([f"Still open: {', '.join(flags)}."] if flags else [])


def _verdict(title: str, target: Target | None, lines: list[str]) -> Verdict:
    figures = ", ".join(filter(None, [target.requirement, target.reduction])) if target else ""
    return Verdict(title, level(target), figures, lines)


def _time(quantity: Quantity) -> str:
    shown = grouped(quantity.text) + ("" if quantity.reading else quantity.unit) if quantity.filled else ""
    return shown + (f" ({grounds(quantity)})" if shown and grounds(quantity) else "")


def _assessment(case: Case[Any], result: Result, issued: Target | None, imported: Imported) -> Iterator[Block]:
    assessment, target = case.assessment, issued or result
    yield Heading(f"{assessment.tag}: {METHODS[assessment.method].title} of {case.hazard.tag} {case.hazard.name}", 3)
    yield _verdict(
        assessment.name or "Result", target, [target.summary, *result.missing, *filter(None, [result.study_asks_more])]
    )
    if target.words != result.words:
        yield Paragraph(
            f"That is the result as issued. The working below is today's engine's, which gives {result.words}.", "Note."
        )
    hazop = [f"Node {case.hazard.node}."] if case.hazard.node else []
    hazop += [f"Reference {case.hazard.hazop_reference}."] if case.hazard.hazop_reference else []
    if hazop:
        yield Paragraph(" ".join(hazop), "HAZOP.")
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
