"""The chapters before the SIFs: document control, summary, scope, criteria and methods."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from app.charts.risk_graph import tree
from app.methods.expected_failure.inputs import ExpectedFailure
from app.methods.registry import METHODS
from app.methods.risk_matrix.grid import grid_of
from app.model.assessment import Assessment
from app.model.criteria import LIMIT_BASES, Criteria
from app.model.hazard import Hazard
from app.model.project import Project
from app.model.risk_graph import PARAMETERS, RiskGraph, graph_name
from app.model.risk_matrix import RiskMatrix, matrix_name
from app.model.sif import MODES
from app.model.sil import Sil
from app.model.text import counted, listed
from app.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Rows,
    grounds,
    inputs,
    level,
    marked,
    pictures,
    table,
    value,
    when,
    working,
)
from app.report.insight import ACCOUNTS
from app.report.report_inputs import ReportInputs
from app.report.sections import section
from app.report.sections.risk_matrix import drawn
from app.report.sifs import shown_target
from app.store.history.imports import Imported, Record
from app.study.proof import Proof
from app.study.sif_status import FLAGS, SifStatus

_WHOLE_STUDY = (
    "A SIF's target comes from every hazard that assesses or lists it. A PFD typed on a layer that is a SIF is a "
    "claim: other assessments use it, and that SIF's target is never laxer. SIFs without a claim are loosened together "
    "from perfect, and each stops at the first limit that it bears on. So two SIFs on one path share its gap equally. "
    "A SIF's demands add up over its hazards, and above one a year it is in high demand on all of them. Each "
    "assessment below also has a result of its own, with the other SIFs at their claims or targets."
)
_CALIBRATION = {
    "top_frequency": "Top frequency, events a year",
    "top_consequence": "Top consequence, fatalities in one event",
    "individual_risk": "Individual risk of death, a year",
    "site_fatality_rate": "Site's tolerable fatalities a year",
    "process_share": "Share of that risk for process hazards",
    "hazards_per_worker": "Hazards per worker",
    "workers": "Workers",
}


def control(report: ReportInputs) -> Iterator[Block]:
    """For the back of the cover."""
    issued: Rows = (
        [
            Cell(revision.label, bold=True),
            when(revision.issued_at),
            revision.purpose,
            revision.issuer,
            revision.status.label,
        ]
        for revision in report.revisions
    )
    yield from table(
        {"Revision": 1, "Issued": 2.3, "Purpose": 2.6, "By": 1.9, "Status": 1.8}, issued, "Revision history"
    )
    for altered in (revision for revision in report.revisions if revision.is_altered):
        yield Paragraph(f"Revision {altered.label} has been altered, so nothing here is compared with it.", "Warning.")
    if not report.revision:
        yield Paragraph("This draft has not been issued for review, and nobody has signed it.")
        return
    rows = [[report.revision.issuer, "Facilitator", "Issued", when(report.revision.issued_at), ""]]
    for user_id, name in report.revision.reviewers.items():
        own_signature = report.revision.signature_of(user_id)
        signed = (
            [
                own_signature.name,
                own_signature.role.capitalize(),
                own_signature.meaning.replace("-", " ").capitalize(),
                when(own_signature.at),
                own_signature.comment,
            ]
            if own_signature
            else None
        )
        rows.append(signed or [name, "Reviewer", "Not signed", "", ""])
    yield from table({"Name": 2, "Role": 1.3, "Meaning": 1.7, "Time": 2.3, "Comment": 2.7}, rows, "Signatures")
    yield Paragraph(
        "Each reviewer signed by giving their password again, against the revision hash at the foot of this page."
    )
    for signature in report.revision.signatures:
        if reset := signature.after_reset:
            words = f"{signature.name} signed after a password reset by {reset.by}, {when(reset.at)}."
            yield Paragraph(f"{words} Whoever resets a password can sign in to that account.", "Note.")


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
        {"SIF": 1.1, "Name": 2.9, "Target": 1.5, "Requirement": 1.9, "Mode": 1.4, "Standing": 1.4}, rows, "Targets"
    )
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


def _open_findings(statuses: Sequence[SifStatus]) -> str:
    found = [finding for status in statuses for _, finding in status.findings]
    unsettled = sum(not finding.accepted for finding in found)
    said = f"{counted(unsettled, 'finding is', 'findings are')} open" if unsettled else "No finding is open"
    said += f", and {len(found) - unsettled:,} accepted" if len(found) > unsettled else ""
    return f"{said}." + (" See “Findings, assumptions and actions”." if found else "")


def scope(report: ReportInputs) -> Iterator[Block]:
    project = report.project
    yield Heading("Scope and team", 1)
    if project.details.description:
        yield Paragraph(project.details.description)
    users: dict[str, dict[str, None]] = {}
    for assessment in project.assessments:
        users.setdefault(assessment.hazard, {})[assessment.sif] = None
    hazards: Rows = (
        [Cell(hazard.tag, bold=True), hazard.name, ", ".join(users.get(hazard.tag, ["not assessed"])), hazard.notes]
        for hazard in project.hazards
    )
    yield from table({"Hazard": 1, "Name": 3.4, "SIFs": 1.6, "Notes": 3.6}, hazards, "Hazards")
    yield from table({"Name": 3, "Role": 4}, ([name, role.capitalize()] for name, role in report.team), "Team")
    meetings = (
        [
            marked(meeting.tag, meeting in report.imported),
            meeting.date,
            meeting.name,
            ", ".join(meeting.attendance),
            meeting.notes,
        ]
        for meeting in project.meetings
    )
    yield from table({"Meeting": 0.9, "Date": 1.3, "Subject": 2, "Attendance": 3.4, "Notes": 2.6}, meetings, "Meetings")


def criteria(project: Project) -> Iterator[Block]:
    given = project.criteria
    yield Heading("Risk criteria", 1)
    if given.notes:
        yield Paragraph(given.notes)
    hazards = {hazard.tag: hazard for hazard in project.hazards}
    limited = {
        assessment.tag: _categories_limiting(assessment, hazards[assessment.hazard])
        for assessment in project.assessments
    }
    if given.categories and (apart := [tag for tag, names in limited.items() if names is None]):
        yield Paragraph(
            f"The tolerable frequencies below play no part in {listed(apart)}. What is tolerable there is set by a "
            "graph, a matrix or its calibration, or the assessment's own inputs."
        )
    in_use = {name for names in limited.values() for name in names or ()} | {row.category for row in given.totals}
    unassessed = hazards.keys() - {row.hazard for row in project.assessments}
    in_use |= {row.category for tag in unassessed for row in hazards[tag].consequences}
    for category in given.categories:
        rows: Rows = (
            [
                Cell(row.name, bold=True),
                row.description,
                value(row.tolerable_frequency),
                row.weight.text,
                grounds(row.tolerable_frequency),
            ]
            for row in category.severities
        )
        yield from table(
            {"Severity": 1.6, "Meaning": 3.6, "Tolerable a year": 1.5, "Weight": 0.9, "Source": 2.2},
            rows,
            category.name + (": no result uses these frequencies" if category.name not in in_use else ""),
        )
    yield Paragraph(LIMIT_BASES[given.limit_basis][1], "Basis of the limits.")
    totals: Rows = (
        [
            *(Cell(row.name, bold=True), f"{row.category}: {row.severity} or worse", value(row.tolerable_frequency)),
            *(", ".join(row.hazards) or "All", grounds(row.tolerable_frequency)),
        ]
        for row in given.totals
    )
    yield from table({"Total": 2, "Counts": 2.4, "Tolerable a year": 1.5, "Hazards": 2, "Source": 2}, totals, "Totals")
    edge = "the higher" if given.band_edge == "conservative" else "the lower"
    yield Paragraph(
        "SIL n covers a probability of failure on demand (PFD) from 1e-(n+1) up to 1e-n, or a dangerous failure "
        f"rate (PFH) from 1e-(n+5) up to 1e-(n+4) an hour. A target exactly on an edge takes {edge} SIL. The risk "
        "reduction factor (RRF) is 1/PFD. Targets are rounded toward safety, and a design must meet the figure, "
        "not only its band.",
        "Bands.",
    )
    yield Paragraph(
        "“Below SIL 1” needs some reduction, but less than SIL 1 gives. “Redesign” is past SIL 4: a PFD under 1e-5, or "
        "a PFH under 1e-9 an hour. A graph or matrix can also give it directly. “Unreachable” means that even a "
        "perfect SIF would not meet the criteria. “Intolerable” means that a result is over its limit, with no target "
        "to solve for. Frequencies are a year unless marked, and a year is 8,760 hours."
    )
    used = {use.name for assessment in project.assessments for use in assessment.references()}
    for graph in given.graphs:
        if graph_name(graph.name) in used:
            yield from _graph(graph)
    for matrix in given.risk_matrices:
        if matrix_name(matrix.name) in used:
            yield from _matrix(given, matrix)


def _categories_limiting(assessment: Assessment, hazard: Hazard) -> set[str] | None:
    """Those whose tolerable frequencies it is judged against. None if it has a yardstick of its own."""
    method = METHODS[assessment.method]
    if method.uses_causes:
        return {row.category for row in hazard.consequences}
    is_given = isinstance(assessment, ExpectedFailure) and assessment.tolerable_risk.filled
    return {hazard.mitigation.category} if method.uses_mitigation and not is_given else None


def _graph(graph: RiskGraph) -> Iterator[Block]:
    yield Heading(f"Risk graph {graph.name}", 2)
    yield Paragraph(graph.description)
    rows: Rows = (
        [name, Cell(option.name, bold=True), option.description]
        for key, name in PARAMETERS.items()
        for option in graph.classes(key)
    )
    yield from table({"Parameter": 1.4, "Class": 1, "Meaning": 6}, rows)
    yield from pictures((tree(graph), f"Graph {graph.name}"))


def _matrix(given: Criteria, matrix: RiskMatrix) -> Iterator[Block]:
    grid, calibration = grid_of(matrix, given.band_edge), matrix.calibration
    yield Heading(f"Risk matrix {matrix.name}", 2)
    yield Paragraph(matrix.description)
    described = (
        [axis.capitalize(), option.name, option.description] for axis, option in matrix.classes if option.description
    )
    yield from table({"Axis": 1.4, "Class": 2, "Meaning": 5}, described)
    if calibration:
        numbers = {words: getattr(calibration, name) for name, words in _CALIBRATION.items()}
        yield from inputs({name: number for name, number in numbers.items() if number.filled}, "Calibration")
    yield from working(grid.working)
    yield drawn(grid, "Cells", set())


def methods(project: Project, leads: Collection[str]) -> Iterator[Block]:
    """`leads` are the words that lead the paragraphs of the SIFs' sections."""
    used = {assessment.method for assessment in project.assessments}
    if used:
        yield Heading("Methods", 1)
        yield Paragraph(_WHOLE_STUDY, "The study as a whole.")
    for key in (key for key in METHODS if key in used):
        first, *rest = section(key).ACCOUNT
        yield Paragraph(first, f"{METHODS[key].title}.")
        yield from map(Paragraph, rest)
    yield from (Paragraph(account, lead) for lead, account in ACCOUNTS.items() if lead in leads)
