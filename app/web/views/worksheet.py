"""For the frame that every method's worksheet shares."""

from typing import NamedTuple

from app.methods.insight.questions import QUESTIONS
from app.methods.registry import METHODS
from app.model.assessment import Assessment
from app.model.hazard import Hazard
from app.model.sif import Sif
from app.study.sif_status import SifStatus
from app.study.targets import SifTarget


class Tab(NamedTuple):
    path: str
    """What follows the worksheet's address."""
    words: str
    hint: str


def tabs(assessment: Assessment, hazard: Hazard) -> list[Tab]:
    """Empty where the inputs are all that there is to see."""
    method = METHODS[assessment.method]
    if not (method.model or hazard.causes or hazard.mitigation.functions):
        return []
    asked = [question for question in QUESTIONS.values() if question.suits(assessment.method)]
    return [
        Tab("", "Inputs", ""),
        *(Tab(*view) for view in method.views),
        *(Tab(f"/ask/{question.key}", question.tab, question.title) for question in asked),
        Tab("/bow-tie", "Bow-tie", "See it whole"),
    ]


def sif_status(sif: Sif, solved: SifTarget) -> SifStatus:
    """Enough to compare the adopted target with the study's, which needs none of the assessments."""
    return SifStatus(sif, [], solved)


def consequences_in_words(hazard: Hazard) -> str:
    """Each description once, whatever its case."""
    descriptions: dict[str, str] = {}
    for consequence in hazard.consequences:
        descriptions.setdefault(consequence.description.lower(), consequence.description)
    return "; ".join(filter(None, descriptions.values()))
