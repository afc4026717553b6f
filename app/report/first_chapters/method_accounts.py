"""How each method that the study uses works."""

from collections.abc import Collection, Iterator

from app.methods.registry import METHODS
from app.model.project import Project
from app.report.blocks import (
    Block,
    Heading,
    Paragraph,
)
from app.report.insight import ACCOUNTS
from app.report.sections import section

_WHOLE_STUDY = (
    "A SIF's target comes from every hazard that assesses or lists it. A PFD typed on a layer that is a SIF is a "
    "claim: other assessments use it, and that SIF's target is never laxer. SIFs without a claim are loosened together "
    "from perfect, and each stops at the first limit that it bears on. So two SIFs that one path lists "
    "share its gap equally. A SIF's demands add up over its hazards, and above one a year it is in high demand on "
    "all of them. Each assessment below also has a result of its own, with the other SIFs at their claims or "
    "targets."
)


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
