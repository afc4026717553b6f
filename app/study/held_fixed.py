"""What the answers to a worksheet's questions leave as it is, since they vary one assessment and not the study."""

from typing import Any

from app.methods.method import Case
from app.methods.result import Result
from app.model.figures import at_most, figure
from app.model.text import listed
from app.study.targets import SifTarget


def held_fixed(case: Case[Any], result: Result, solved: SifTarget) -> str:
    """Blank where the assessment's result is the study's target, and nothing else bears on it."""
    context, layers = case.context, case.layers
    blank = {case.sif_of(layers[tag]) for tag in case.hazard.listed_layers if not layers[tag].pfd.filled}
    fixed = [f"{sif} at its target of {at_most(float(pfd))}" for sif, pfd in context.pfds.items() if sif in blank]
    fixed += [f"{sif} at its target" for sif in context.hourly if sif in blank]
    fixed += [f"{tag} at another SIF's budget of {at_most(float(pfd))}" for tag, pfd in context.budgets.items()]
    if context.demand_elsewhere:
        fixed.append(f"the {figure(context.demand_elsewhere)} demands a year from the rest of the study")
    said = [f"It holds fixed {listed(fixed, 4)}."] if fixed else []
    if solved.differs_from(result):
        said.append(f"The study's target for {case.sif.tag} is {solved.shown.words}, and may move differently.")
    elif solved.has_other_bounds:
        said.append(f"Other limits or claims also bear on {case.sif.tag}, so its target may not get as lax as shown.")
    return " ".join([f"This is about the result of {case.assessment.tag} alone.", *said]) if said else ""
