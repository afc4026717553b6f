"""The hazards that were studied, the team and its meetings."""

from collections.abc import Iterator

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
