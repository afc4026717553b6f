"""The summary: every target, the verdict of the proof, and what is still open."""

from collections import Counter
from collections.abc import Iterator, Sequence

from app.model.project import Project
from app.model.sif import MODES
from app.model.sil import Sil
from app.model.text import counted, listed
from app.report import nodes
from app.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Rows,
    level,
    marked,
    table,
)
from app.report.sifs import shown_target
from app.store.history.imports import Imported, Record
from app.study.proof import Proof
from app.study.sif_status import FLAGS, SifStatus


def summary(project: Project, statuses: Sequence[SifStatus], proof: Proof, imported: Imported) -> Iterator[Block]:
    yield Heading("Summary", 1, new_page=True)
    counts = Counter(status.target.sil for status in statuses if status.target)
    tally = [f"{counts[sil]} × {sil.label}" for sil in reversed(Sil) if counts[sil]]
    hazards = counted(len(project.hazards), "hazard")
    said = [f"This study covers {hazards} and {counted(len(statuses), 'safety instrumented function')} (SIF)."]
    said += [f"The required safety integrity levels (SIL) are: {listed(tally)}."] if tally else []
    if no_sil := [status.sif.tag for status in statuses if status.verdicts]:
        said.append(
            f"The assessment of {listed(no_sil)} is finished, by a method that gives no safety integrity level. "
            "The result and any design requirements are under “Safety instrumented functions”."
        )
    if waiting := [status.sif.tag for status in statuses if not (status.target or status.verdicts)]:
        said.append(f"There is no target yet for {listed(waiting)}.")
    yield Paragraph(" ".join(said))
    yield Paragraph(f"{proof.sentence} The next chapter shows it.", f"{proof.title}.")
    if attention := [status.sif.tag for status in statuses if status.open_flags]:
        words = f"target of {listed(attention)} is" if len(attention) == 1 else f"targets of {listed(attention)} are"
        words = f"The {words} not yet settled."
        yield Paragraph(f"{words} The last column says why. A target that is not adopted is only proposed.", "Open.")
    if revised := [sif.tag for sif in project.sifs if sif.look_again]:
        words = f"The team has still to look again at {listed(revised)}, because a document has a new revision."
        yield Paragraph(f"{words} See “Scope and team”.", "Open.")
    for node, members in nodes.sifs_by_node(project, statuses):
        yield from _targets(members, imported, nodes.caption("Targets", node, project))
    decisions = (finding.accepted or finding.lapsed for status in statuses for _, finding in status.findings)
    printed = (note for note in project.notes if note.type != "comment")
    records: list[Record | None] = [*project.sifs, *decisions, *printed, *project.meetings]
    if any(record in imported for record in records):
        yield Paragraph(
            "What is marked “imported” came from a file. Silroom did not see who decided or wrote it, or when."
        )
    yield Paragraph(_open_findings(statuses))
    actions = [note for note in project.notes if note.type == "action" and note.status == "open"]
    yield from table(
        {"Action": 1, "What": 5.5, "Owner": 1.8, "Due": 1.4},
        ([marked(action.tag, action in imported), action.text, action.owner, action.due] for action in actions),
        "Open actions",
    ) or [Paragraph("No action is open.")]


def _targets(statuses: Sequence[SifStatus], imported: Imported, caption: str) -> Iterator[Block]:
    rows: Rows = (
        [
            *(Cell(status.sif.tag, bold=True), status.sif.name, level(target), target.requirement if target else ""),
            MODES.get(status.mode, ""),
            ", ".join(
                ([marked("Adopted", status.sif in imported)] if status.adopted else [])
                + [FLAGS[flag] for flag in status.flags]
            ),
        ]
        for status in statuses
        for target in [shown_target(status)]
    )
    yield from table(
        {"SIF": 1.7, "Name": 2.7, "Target": 1.4, "Requirement": 1.7, "Mode": 1.3, "Standing": 1.4}, rows, caption
    )


def _open_findings(statuses: Sequence[SifStatus]) -> str:
    found = [finding for status in statuses for _, finding in status.findings]
    unsettled = sum(not finding.accepted for finding in found)
    said = f"{counted(unsettled, 'finding is', 'findings are')} open" if unsettled else "No finding is open"
    said += f", and {len(found) - unsettled:,} accepted" if len(found) > unsettled else ""
    return f"{said}." + (" See “Findings, assumptions and actions”." if found else "")
