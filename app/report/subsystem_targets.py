"""The chapter for the designers: the strictest budget of each subsystem."""

from collections.abc import Iterator, Sequence

from app.model.figures import at_most
from app.model.project import Project
from app.report.blocks import Block, Cell, Heading, Paragraph, Rows, table
from app.study.sif_status import SifStatus
from app.study.subsystem_targets import subsystem_targets


def chapter(project: Project, statuses: Sequence[SifStatus]) -> Iterator[Block]:
    if not (targets := subsystem_targets(project, statuses)):
        return
    yield Heading("Subsystem targets", 1)
    yield Paragraph(
        "Each subsystem must meet the strictest budget that any SIF gives it. A budget is the PFD of the whole "
        "subsystem, with its vote and before its coverage.",
        leads_on=True,
    )
    rows: Rows = (
        [
            *(Cell(row.tag, bold=True), Cell(row.name, small=" ".join(row.remarks))),
            Cell(at_most(row.pfd), bold=True, small="adopted" if row.is_adopted else "proposed"),
            "" if row.channel_pfd is None else Cell(at_most(row.channel_pfd), small=f"in {row.vote}"),
            *(", ".join(row.sifs), ", ".join(row.hazards)),
        ]
        for row in targets
    )
    yield from table(
        {"Subsystem": 1.5, "Name": 3, "PFD at most": 1.3, "One channel": 1.3, "Set by": 2, "In": 1.2}, rows
    )
