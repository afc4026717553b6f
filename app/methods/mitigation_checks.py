"""Checks that both methods on the F matrix make."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from app.methods.lopa.paths import link_gaps
from app.methods.method import Case
from app.methods.result import Finding
from app.model.criteria import Category
from app.model.figures import figure_beside
from app.model.mitigation import Mitigation
from app.model.quantities import total
from app.model.text import listed
from app.model.votes import Vote

# Three shares of 0.3333333333333333 were meant as thirds.
_SUM_TOLERANCE = 1e-9


def sums_to_one(total: Fraction, what: str) -> Iterator[str]:
    if abs(total - 1) > _SUM_TOLERANCE:
        yield f"Make {what} sum to 100%. They sum to {figure_beside(total * 100, 100)}%."


def frequency_gaps(mitigation: Mitigation) -> Iterator[str]:
    if not mitigation.frequency.filled:
        yield (
            "Enter the frequency of the hazardous event."
            if mitigation.frequency_from == "typed"
            else "The event's frequency follows from its causes. Complete them in a LOPA of this hazard, or type it."
        )


def structure_gaps(mitigation: Mitigation) -> Iterator[str]:
    for function in (row for row in mitigation.functions if (row.at_least or 0) > len(row.needs)):
        yield (
            f"{function.tag} asks for at least {function.at_least} of its needs, but has only {len(function.needs)}. "
            "Tick more, or lower the number."
        )


def size_gaps(mitigation: Mitigation) -> Iterator[str]:
    if blank := [row.tag for row in mitigation.sizes if not row.share.filled]:
        yield f"Enter the share of the events that are {listed(blank)}."
    elif mitigation.sizes:
        yield from sums_to_one(total(row.share for row in mitigation.sizes), "the shares of the sizes")


def cause_gaps(case: Case[Any]) -> Iterator[str]:
    """What only the study can settle about the SIFs on the causes of a model's event."""
    if case.hazard.mitigation.frequency_from == "causes":
        yield from link_gaps(case)
        for layer in (layer for cause in case.hazard.causes for layer in cause.credited(case.before_the_event)):
            if layer.sif and not layer.pfd.filled:
                yield f"Enter the PFD claimed for {layer.tag}."


def criteria_gaps(category: Category | None, weighted: bool) -> Iterator[str]:
    if category is None:
        return
    if blank := [row.name for row in category.severities if not row.tolerable_frequency.filled]:
        yield f"In the risk criteria, enter a tolerable frequency for {listed(blank)}."
    if weighted and (blank := [row.name for row in category.severities if not row.weight.filled]):
        yield f"In the risk criteria, enter a weight for {listed(blank)}."
    elif weighted and not any(row.weight.exact for row in category.severities):
        yield "In the risk criteria, give at least one severity a weight above zero."


def matrix_findings(mitigation: Mitigation) -> Iterator[Finding]:
    needed = mitigation.needed
    for subsystem in mitigation.subsystems:
        if subsystem.tag not in needed:
            message = f"No function needs {subsystem.tag}, so it has no effect. Tick it, or remove it."
            yield Finding.about([subsystem], "unused-subsystem", message)
        elif subsystem.vote and Vote.of(subsystem.vote).channels > 1 and not subsystem.beta.filled:
            message = (
                f"{subsystem.tag} votes {subsystem.vote} but has no β, so its channels count as never failing "
                "together. Enter the part of a channel's failures that has a common cause."
            )
            yield Finding.about([subsystem], "vote-without-beta", message, subsystem.vote)
    for function in mitigation.functions:
        if not (function.needs or function.effectiveness.filled):
            message = f"{function.tag} needs no subsystem, so it is counted as never failing. Tick what it needs."
            yield Finding.about([function], "function-needs-nothing", message)
