"""Credit that a LOPA should not take."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any

from app.methods.lopa.chains import Link, counted_causes, links
from app.methods.lopa.outcome import Lopa
from app.methods.method import Case
from app.methods.result import Finding
from app.model.figures import figure, figure_beside
from app.model.parts import Row
from app.model.prevention import Cause, Consequence, Layer
from app.model.quantities import Quantity
from app.model.sif import Sif
from app.model.text import fold, listed
from app.model.typed_numbers import HOURS_PER_YEAR


def findings(case: Case[Lopa], mode: str | None, demand: Fraction) -> list[Finding]:
    """`mode` is None while the result is incomplete."""
    found = [
        *(finding for cause in counted_causes(case) for finding in _control_loops(case, cause)),
        *_best_credit(case),
        *_dependence(case),
        *_too_much_credit(case, mode),
        *_test_interval(case, demand if mode == "low" else None),
        *_without_source(case),
    ]
    return list({(finding.basis, finding.rows, finding.message): finding for finding in found}.values())


def _rows(case: Case[Lopa]) -> list[Cause | Consequence]:
    return [*counted_causes(case), *case.hazard.consequences]


def _scenarios(case: Case[Lopa]) -> list[tuple[Cause, Consequence]]:
    consequences = case.hazard.consequences or [Consequence()]
    return [(cause, consequence) for cause in counted_causes(case) or [Cause()] for consequence in consequences]


def _control_loops(case: Case[Lopa], cause: Cause) -> Iterator[Finding]:
    limits, frequency, name = case.criteria.thresholds, cause.frequency.exact, cause.name or "A cause"
    least = limits.value("bpcs_failures_per_hour") * HOURS_PER_YEAR
    if cause.kind == "bpcs" and frequency is not None and frequency < least:
        claim = figure_beside(frequency, least)
        message = f"“{name}” is a control loop at {claim} a year. Claim no less than {figure(least)}."
        yield Finding.about([cause], "bpcs-frequency-too-low", message, frequency, least)
    allowed = limits.value("bpcs_layers") - (cause.kind == "bpcs")
    paths = [dict.fromkeys(cause.layers + row.layers) for row in case.hazard.consequences or [Consequence()]]
    loops = max(([tag for tag in path if case.layers[tag].kind == "bpcs"] for path in paths), key=len)
    if len(loops) > allowed:
        message = f"“{name}” credits the control loops {listed(loops)}. Credit at most {figure(allowed)}."
        credit = {tag: case.layers[tag].pfd for tag in loops}
        yield Finding.about([cause], "bpcs-layers-too-many", message, credit, allowed)


def _best_credit(case: Case[Lopa]) -> Iterator[Finding]:
    for layer in (case.layers[tag] for row in _rows(case) for tag in row.layers):
        if layer.kind in ("bpcs", "operator") and layer.pfd.filled:
            best, who = case.criteria.thresholds.value(f"{layer.kind}_pfd"), "a control loop"
            if layer.pfd.known < best:
                who, claim = who if layer.kind == "bpcs" else "an operator", figure_beside(layer.pfd.known, best)
                message = f"{layer.tag} claims a PFD of {claim}. Credit {who} with {figure(best)} at best."
                yield Finding.about([layer], f"{layer.kind}-credit-too-high", message, layer.pfd, best)


def _dependence(case: Case[Lopa]) -> Iterator[Finding]:
    for cause, consequence in _scenarios(case):
        for tag in (tag for tag in cause.layers if tag in consequence.layers):
            message = f"{tag} is listed for both a cause and its consequence. It is credited only once; keep one."
            yield Finding.about([case.layers[tag]], "layer-listed-twice", message)
        layers = [case.layers[tag] for tag in dict.fromkeys(cause.layers + consequence.layers)]
        parts: list[Cause | Sif | Layer] = [cause, case.sif, *sorted(layers, key=lambda layer: layer.tag)]
        for one, other in combinations([part for part in parts if part.equipment], 2):
            if shared := [name for name in one.equipment if fold(name) in map(fold, other.equipment)]:
                message = (
                    f"“{one.label or 'A cause'}” and “{other.label}” both rely on {listed(shared)}, so they are not "
                    "independent. Separate them, or take no credit for one."
                )
                credit = [part.pfd for part in (one, other) if isinstance(part, Layer)]
                yield Finding.about([one, other], "not-independent", message, sorted(map(fold, shared)), credit)


def _too_much_credit(case: Case[Lopa], mode: str | None) -> Iterator[Finding]:
    for cause, consequence in _scenarios(case):
        for layer in (case.layers[tag] for tag in consequence.layers):
            if mode in ("high", "continuous") and layer.acts_before:
                message = (
                    f"{layer.tag} acts before the SIF, so it should earn no credit in this mode, but under a "
                    "consequence it does. Move it to its causes, or set it to act after the SIF."
                )
                yield Finding.about([layer], "layer-before-sif-credited", message, layer.pfd)
        chain = {link.part.id: link for row in (cause, consequence) for link in links(row, case.layers)}.values()
        spellings = [_spellings(link) for link in chain]
        for link, own in zip(chain, spellings, strict=True):
            twins = [one for one, theirs in zip(chain, spellings, strict=True) if own & theirs]
            if len(twins) > 1 and link is twins[0]:
                names = listed(dict.fromkeys(f"“{one.label}”" for one in twins))
                message = f"One scenario credits what looks like the same thing twice: {names}. If it is, keep one."
                rows, credit = [one.part for one in twins], [one.probability for one in twins]
                yield Finding.about(rows, "same-name-credited-twice", message, credit)
            if link.probability.exact == 0:
                message = f"{link.label} is 0, so this scenario is taken to be impossible. Enter a real figure."
                yield Finding.about([link.part], "zero-probability", message)


def _spellings(link: Link) -> set[tuple[str, ...]]:
    """Its name and tag, in a form where PSV-1, psv 1 and PSV1 are alike, but PSV-1-1 and PSV-11 are not."""
    texts = [link.part.name, link.part.tag if isinstance(link.part, Layer) else ""]
    return {tuple(re.findall(r"\d+|[^\d\s_.\-–]+", fold(text))) for text in texts} - {()}


def _test_interval(case: Case[Lopa], low_demand: Fraction | None) -> Iterator[Finding]:
    limits, hours = case.criteria.thresholds, case.sif.proof_test_hours.exact
    most = limits.value("demands_per_test")
    if low_demand and hours and (demands := low_demand * hours / HOURS_PER_YEAR) > most:
        message = (
            f"There are {figure_beside(demands, most)} demands between proof tests, so the SIF "
            "behaves as in high demand. Test it more often, or set the mode to high."
        )
        yield Finding.about([case.sif], "long-test-interval", message, low_demand, hours, most)


def _without_source(case: Case[Lopa]) -> Iterator[Finding]:
    numbers: list[tuple[Row, str, Quantity]] = [
        *((cause, cause.name or "a cause", cause.frequency) for cause in counted_causes(case)),
        *((link.part, link.label, link.probability) for row in _rows(case) for link in links(row, case.layers)),
    ]
    if bare := {row.id: (row, label, one) for row, label, one in numbers if one.filled and not one.source}:
        rows, labels, values = zip(*bare.values(), strict=True)
        message = f"No source is given for {listed(dict.fromkeys(labels), most=5)}. Say where each number comes from."
        yield Finding.about(rows, "no-source", message, values).model_copy(update={"subject": ""})


def credit_findings(case: Case[Any]) -> list[Finding]:
    """For a mitigation model whose frequency follows from the causes, and so takes the same credit as a LOPA."""
    if case.hazard.mitigation.frequency_from == "typed":
        return []
    causes = [cause.model_copy(update={"modifiers": []}) for cause in case.hazard.causes]
    hazard = case.hazard.model_copy(update={"causes": causes, "consequences": []})
    lopa = Lopa(tag=case.assessment.tag, hazard=hazard.tag, sif=case.sif.tag, method="lopa")
    return findings(Case(lopa, hazard, case.sif, case.criteria, case.layers), None, Fraction(0))
