"""The hazards that were studied, the team and its meetings."""

from collections.abc import Iterator

from app.model.node import Node, by_node
from app.report import nodes
from app.report.blocks import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Rows,
    marked,
    table,
)
from app.report.report_inputs import ReportInputs


def scope(report: ReportInputs) -> Iterator[Block]:
    project = report.project
    yield Heading("Scope and team", 1)
    if project.details.description:
        yield Paragraph(project.details.description)
    users: dict[str, dict[str, None]] = {}
    for assessment in project.assessments:
        users.setdefault(assessment.hazard, {})[assessment.sif] = None
    yield from nodes.node_table(project)
    columns = {"Hazard": 1, "Name": 3.4, "HAZOP": 1.1, "SIFs": 1.6, "Documents": 1.9, "Notes": 3.6}
    for node, members in by_node(project.all(Node), project.hazards, lambda hazard: [hazard.node]):
        hazards: Rows = (
            [
                *(Cell(hazard.tag, bold=True), hazard.name, hazard.hazop_reference),
                ", ".join(users.get(hazard.tag, ["not assessed"])),
                *(nodes.cited(project, hazard.documents), hazard.notes),
            ]
            for hazard in members
        )
        yield from table(columns, hazards, nodes.caption("Hazards", node, project))
    yield from nodes.document_list(project)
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
