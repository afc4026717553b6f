"""The chapters after the SIFs: findings, minutes, changes and the trail."""

from collections.abc import Iterator, Mapping, Sequence

from app.methods.result import Target
from app.model.project import Project
from app.model.text import listed
from app.report.blocks import Block, Cell, Heading, Paragraph, Rows, table, when
from app.report.report_inputs import ReportInputs
from app.report.review import action_table, subject
from app.report.sifs import decision
from app.store.history.comparisons import Comparison, compare
from app.store.history.imports import Imported
from app.store.history.trail import CHANGING
from app.store.review.revisions import Revision
from app.study.sif_status import SifStatus


def findings_and_minutes(project: Project, statuses: Sequence[SifStatus], imported: Imported) -> Iterator[Block]:
    yield Heading("Findings, assumptions and actions", 1)
    found = (
        [status.sif.tag, row.tag if row else "The whole study", finding.message, decision(finding, imported) or "Open"]
        for status in statuses
        for row, finding in status.findings
    )
    columns = {"SIF": 1.1, "Assessment": 1.3, "Finding": 5, "Standing": 2.8}
    tables = {"findings": table(columns, found, "Findings")}
    tables |= {"assumptions": [], "actions": action_table(project.notes, imported)}
    for kind, title in (("assumption", "Assumptions"), ("parked", "Parking lot")):
        rows: Rows = (
            [
                Cell(note.tag, bold=True, small="imported" if note in imported else ""),
                subject(note),
                note.text,
                note.owner,
                note.due,
                note.status.capitalize(),
            ]
            for note in project.notes
            if note.type == kind
        )
        columns = {"Tag": 1, "About": 1.1, "Text": 4.6, "Owner": 1.4, "Due": 1.25, "Status": 0.85}
        tables[title.lower()] = table(columns, rows, title)
    # First, so that it never stands alone on the last page.
    if absent := [name for name in ("findings", "assumptions", "actions") if not tables[name]]:
        yield Paragraph(f"There are {listed(f'no {name}' for name in absent)}.")
    for blocks in tables.values():
        yield from blocks


def changes(report: ReportInputs, targets: Mapping[str, Target]) -> Iterator[Block]:
    for revision, old in report.baselines:
        if report.snapshot:
            yield from _changes_since(revision, compare(old.snapshot, report.snapshot, old.all_targets, targets))


def _changes_since(revision: Revision, comparison: Comparison) -> Iterator[Block]:
    yield Heading(f"Changes since revision {revision.label}", 1)
    moves = (
        [move.label, *(target.words if target else "none" for target in (move.before, move.after))]
        for move in comparison.moves
    )
    yield from table({"Target": 3, "Was": 3, "Is": 3}, moves, "Targets that moved") or [Paragraph("No target moved.")]
    lines = (
        [changed.title if at == 0 else "", line]
        for changed in comparison.changes
        for at, line in enumerate(changed.lines)
    )
    yield from table({"Item": 2, "Change": 7}, lines, "Inputs") or [Paragraph("No input changed.")]


def audit_trail(report: ReportInputs) -> Iterator[Block]:
    if not report.trail:
        return
    yield Heading("Audit trail", 1, new_page=True)
    if (first := report.trail[0].number) > 1:
        yield Paragraph(
            f"The entries before number {first:,} are left out for length. The project's history holds them all."
        )
    rows: Rows = (
        [
            *(str(entry.number), str(entry.version) if entry.action in CHANGING else "", when(entry.at), entry.author),
            entry.summary + (f"\nReason: {entry.reason}" if entry.reason else ""),
        ]
        for entry in report.trail
    )
    yield from table({"Entry": 0.7, "Version": 0.85, "Time": 2.2, "Who": 1.4, "What": 5}, rows)
